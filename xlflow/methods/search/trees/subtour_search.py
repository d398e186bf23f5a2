"""Exact search for no-wait makespan: the assignment bound on the tour, and branching on its subtours.

Giving each job its cheapest follower, no two the same, costs no more than any tour. If that makes several
subtours, one of them must be broken: child k keeps its first k arcs and forbids the next (Carpaneto and Toth
1980). A child's assignment is one augmenting path from its parent's. The search is depth first.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.bounds.assignment import FREE, Assignment, assign, empty_assignment
from xlflow.methods.search.bounds.distances import DistanceMatrix
from xlflow.methods.search.kernel.evaluate import MAKESPAN, NO_WAIT, Shop
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel, record
from xlflow.methods.search.trees.forward_tree import ForwardTree
from xlflow.shop.core.ticks import LARGEST_COST, LATEST_TICK

MOST_JOBS_IN_TOUR = 1000
#: A node below this depth is dropped, which keeps the path under 50 MB.
DEEPEST = 1000
#: Added to the length of an arc that may not be used.
_FORBIDDEN = 2 * LATEST_TICK
_CLOSED = LARGEST_COST


class SubtourPath(NamedTuple):
    """The nodes from the root to the current one, by depth. In `at`:

    assigned: how many jobs the root's assignment has so far.
    depth: −1 before the root is opened, and once the tree is exhausted.
    bounded: how many children of the current node have a bound.
    dropped_bound: the least bound of any node dropped.
    """

    lengths: Array  # [job, next job]
    match: Assignment
    saved: Array  # [depth]: the node's `match.state`
    cost: Array
    subtour: Array  # [depth]: the jobs of the subtour to break whose follower is not yet fixed
    children: Array  # [depth]: how many such jobs
    bounds: Array  # [depth, child]
    taken: Array  # [depth]: the child on the path
    is_fixed: Array  # [job]
    is_seen: Array  # buffer, [job]
    best: Array  # [job]: its follower
    at: Record


def suits_subtours(shop: Shop) -> bool:
    """Whether the problem is a travelling-salesman problem of a size that this search takes."""
    is_tour = shop.flow == NO_WAIT and shop.objective == MAKESPAN and not shop.release.any()
    return is_tour and shop.jobs <= MOST_JOBS_IN_TOUR


class SubtourSearch:
    """Drives the subtour kernel, and reports its incumbent and lower bound to the run."""

    def __init__(self, shop: Shop, run: Run) -> None:
        self.run, self.matrix, size = run, DistanceMatrix(shop), shop.jobs + 1
        self.root_bound = ForwardTree(shop).root_bound
        match = empty_assignment(size)
        self.path = SubtourPath(
            np.zeros((size, size), np.int64),
            match,
            saved=np.zeros((DEEPEST, len(match.state)), np.int64),
            cost=np.zeros(DEEPEST, np.int64),
            subtour=np.zeros((DEEPEST, size), np.int64),
            children=np.zeros(DEEPEST, np.int64),
            bounds=np.zeros((DEEPEST, size), np.int64),
            taken=np.zeros(DEEPEST, np.int64),
            is_fixed=np.zeros(size, np.bool_),
            is_seen=np.zeros(size, np.bool_),
            best=np.zeros(size, np.int64),
            at=record(assigned=0, depth=-1, bounded=0, best_cost=0, dropped_bound=_CLOSED, effort=0),
        )

    def compile(self) -> None:
        self.matrix.compile()
        _advance(self.path, 0)

    def search(self) -> Engine:
        run, path, at = self.run, self.path, self.path.at
        yield from self.matrix.complete()
        path.lengths[:] = np.minimum(self.matrix.distances.between, _FORBIDDEN)
        while at.assigned < len(path.lengths) or at.depth >= 0:
            at.best_cost = known = min(run.cost, _FORBIDDEN)
            bound = _advance(path, ITERATION)
            if at.best_cost < known:
                run.offer(self._best_order(), at.best_cost)
            run.raise_lower_bound(bound)
            yield

    def _best_order(self) -> list[int]:
        follower = self.path.best.tolist()
        order = [follower[-1]]
        while len(order) < len(follower) - 1:
            order.append(follower[order[-1]])
        return order


@kernel
def _advance(path: SubtourPath, effort: int) -> int:
    """Searches for this much effort, and returns a lower bound on the optimum."""
    at, size = path.at, len(path.lengths)
    at.effort = 0
    while at.effort < effort and (at.assigned < size or at.depth >= 0):
        if at.assigned < size:
            _assign(path, at.assigned, LARGEST_COST)
            at.assigned += 1
            if at.assigned == size:
                _open(path, _length(path))
        elif at.bounded < path.children[at.depth]:
            path.bounds[at.depth, at.bounded] = _solve_child(path, at.bounded)
            _restrict(path, at.bounded, -1)
            at.bounded += 1
        else:
            _go_down_or_back(path)
    return _least_open(path) if at.assigned == size else 0


@kernel  # not inlined, so that it is compiled once
def _assign(path: SubtourPath, job: int, limit: int) -> bool:
    scanned = assign(path.lengths, path.match, job, limit)
    path.at.effort += 2 * (10 + abs(scanned)) * len(path.lengths)
    return scanned > 0


@inner
def _length(path: SubtourPath) -> int:
    length = 0
    for job in range(len(path.lengths)):
        length += path.lengths[job, path.match.column_of[job]]
    return length


@inner
def _restrict(path: SubtourPath, child: int, sign: int) -> None:
    """Impose the rules of a child of the current node, or with a `sign` of −1 lift them."""
    followers, subtour = path.saved[path.at.depth], path.subtour[path.at.depth]
    for job in subtour[:child]:
        path.is_fixed[job] = sign > 0
        lengths = path.lengths[job]
        for other in range(len(lengths)):
            lengths[other] += sign * _FORBIDDEN
        lengths[followers[job]] -= sign * _FORBIDDEN
    path.lengths[subtour[child], followers[subtour[child]]] += sign * _FORBIDDEN


@inner
def _solve_child(path: SubtourPath, child: int) -> int:
    """Solves a child's assignment into `match`, and returns its bound. Its rules stay imposed."""
    match, depth = path.match, path.at.depth
    _restrict(path, child, 1)
    copy(path.saved[depth], match.state)
    job = path.subtour[depth, child]
    match.row_of[match.column_of[job]] = FREE
    match.column_of[job] = FREE
    others = path.cost[depth] - match.row_price[job]
    return int(others + match.row_price[job]) if _assign(path, job, path.at.best_cost - others) else _CLOSED


@inner
def _go_down_or_back(path: SubtourPath) -> None:
    at = path.at
    bounds, child = path.bounds[at.depth, : path.children[at.depth]], 0
    for other in range(len(bounds)):
        child = other if bounds[other] < bounds[child] else child
    if len(bounds) > 0 and bounds[child] < at.best_cost:
        bounds[child], path.taken[at.depth] = _CLOSED, child
        if _open(path, _solve_child(path, child)):
            return
    else:
        at.depth -= 1
    if at.depth >= 0:
        _restrict(path, path.taken[at.depth], -1)
        at.bounded = path.children[at.depth]


@inner
def _open(path: SubtourPath, cost: int) -> bool:
    """Add the current assignment to the path, unless it is a tour or too deep."""
    at, followers = path.at, path.match.column_of
    start, subtours = _subtour_to_break(path)
    if subtours == 1 and cost < at.best_cost:
        copy(followers, path.best)
        at.best_cost = cost
    if subtours == 1 or at.depth + 1 == len(path.cost):
        at.dropped_bound = min(at.dropped_bound, cost)
        return False
    at.depth += 1
    copy(path.match.state, path.saved[at.depth])
    job, count = start, 0
    while True:
        job = followers[job]
        if not path.is_fixed[job]:
            path.subtour[at.depth, count] = job
            count += 1
        if job == start:
            break
    path.cost[at.depth], path.children[at.depth], at.bounded = cost, count, 0
    return True


@inner
def _subtour_to_break(path: SubtourPath) -> tuple[int, int]:
    """A job of the subtour that has the fewest children, and the number of subtours."""
    size = len(path.lengths)
    for job in range(size):
        path.is_seen[job] = False
    chosen, fewest, subtours = 0, size + 1, 0
    for start in range(size):
        if not path.is_seen[start]:
            job, children = start, 0
            while not path.is_seen[job]:
                path.is_seen[job] = True
                children += not path.is_fixed[job]
                job = path.match.column_of[job]
            subtours += 1
            if children < fewest:
                chosen, fewest = start, children
    return chosen, subtours


@inner
def _least_open(path: SubtourPath) -> int:
    at = path.at
    least = min(at.dropped_bound, at.best_cost)
    for depth in range(at.depth + 1):
        if depth == at.depth and at.bounded < path.children[depth]:
            return int(min(least, path.cost[depth]))
        for child in range(path.children[depth]):
            least = min(least, path.bounds[depth, child])
    return int(least)
