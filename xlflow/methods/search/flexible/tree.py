"""The exact search: depth-first branch and bound over all plans.

A plan has one earliest timetable, so the tree lists operations in the order in which they start, and meets
each plan once. Of the optimal plans, take one with the least sum of end times. Without setups or rules it has
no gap that a later operation would fit into, and uses the first free one of identical machines. Only then are
other branches cut: with changeovers, an operation in a gap may delay the next.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.search.flexible.evaluate import (
    Timing,
    append,
    arrival,
    new_timing,
    plan_cost,
    run_times,
    setup_after,
)
from xlflow.methods.search.flexible.relaxation import Relaxation, lower_bound, relax
from xlflow.methods.search.flexible.rules import may_come_next
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, inner, kernel, record
from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import LARGEST_COST, NEVER

#: A larger tree is never exhausted, so it gives only its root bound.
MOST_OPERATIONS = 120
#: The share of a run that the tree always gets. After that it goes on only while its end is in reach.
TRIAL_SHARE = 0.04
#: How much faster than so far it may yet go. The early branches are the large ones.
OPTIMISM = 30


class Tree(NamedTuple):
    """The path from the root to the current node."""

    state: Record
    plan: Array
    #: By depth: the node's children, its latest start and setups, and the queue that its child replaced.
    nodes: Array
    children: Array
    #: By machine: the first that is identical to it.
    twin: Array


class ExactSearch:
    """Proves small problems optimal, and bounds the root of any."""

    def __init__(self, run: Run, shop: Shop) -> None:
        self.run, self.shop = run, shop
        self.timing, self.relaxation = new_timing(shop), relax(shop)
        running, depths = np.flatnonzero(shop.assignments["is_running"]), len(shop.operations) + 1
        plan_cost(shop, self.timing, running)
        self.is_small = len(shop.operations) <= MOST_OPERATIONS
        self.tree = Tree(
            record(depth=len(running), root=len(running), cost=LARGEST_COST),
            np.append(running, np.zeros(depths - 1 - len(running), np.int64)),
            table(depths, count=NONE, tried=0, now=0, setups=0, free=0, open_until=0, kind=0, level=0),
            np.zeros((depths, len(shop.assignments) * self.is_small), np.int64),
            _twins(shop, run.problem.ticks.flexible) if self.is_small else np.arange(0),
        )

    def root_bound(self) -> int:
        """Also leaves the earliest starts and completions in `relaxation`."""
        return explore(self.shop, self.tree, self.timing, self.relaxation, 0)

    def search(self) -> Engine:
        run, tree = self.run, self.tree
        while self.is_small and self._is_in_reach():
            tree.state.cost = known = run.cost
            explore(self.shop, tree, self.timing, self.relaxation, ITERATION)
            if tree.state.cost < known:
                run.offer(tree.plan, tree.state.cost)
            if tree.state.depth < tree.state.root:
                run.raise_lower_bound(run.cost)
            yield

    def _is_in_reach(self) -> bool:
        used, done, size = 1 - self.run.share_left, 0.0, 1.0
        for count, tried in self.tree.nodes[["count", "tried"]][self.tree.state.root : self.tree.state.depth]:
            size /= count
            done += size * (tried - 1)
        return used < TRIAL_SHARE or done * OPTIMISM > used


def _twins(shop: Shop, routes: Routes) -> Array:
    firsts: dict[object, int] = {}
    twins = []
    for machine, (available, is_wait) in enumerate(shop.machines[["available", "is_wait"]].tolist()):
        work = shop.assignments[routes.machine == machine][["operation", "time", "setup"]].tolist()
        key = (available, is_wait, routes.hours[machine], shop.changeovers[machine].tobytes(), *work)
        twins.append(firsts.setdefault(key, machine))
    return np.array(twins)


@kernel
def explore(shop: Shop, tree: Tree, timing: Timing, relaxation: Relaxation, work: int) -> int:
    """Searches on for this much work, or until `plan` is a better one. Returns the last node's bound."""
    state, bound = tree.state, 0
    while state.depth >= state.root:
        node = tree.nodes[state.depth]
        if node.count == NONE:
            bound = lower_bound(shop, relaxation, timing, node.now, node.setups)
            if work <= 0:
                break
            work -= 12 * len(shop.assignments)
            node.count = node.tried = 0
            if bound < state.cost and state.depth == len(tree.plan):
                state.cost = bound
                break
            if bound < state.cost:
                _branch(shop, tree, timing, node)
        if node.tried < node.count:
            _descend(shop, tree, timing, node)
        else:
            _backtrack(shop, tree, timing)
    return bound


@inner
def _branch(shop: Shop, tree: Tree, timing: Timing, node: Record) -> None:
    """Lists the assignments that may start next."""
    children, first_end = tree.children[tree.state.depth], NEVER
    for job in range(len(shop.jobs)):
        operation = shop.jobs[job].first
        while operation < shop.jobs[job].end and timing.slots[operation].machine != NONE:
            operation += 1
        if operation < shop.jobs[job].end:
            for row in range(shop.operations[operation].first, shop.operations[operation].end):
                children[node.count] = row
                node.count += 1
                first_end = min(first_end, _next_times(shop, timing, shop.assignments[row])[1])
    listed, node.count = node.count, 0
    for row in children[:listed]:
        if _is_child(shop, tree, timing, row, NEVER if shop.has_setups or shop.has_rules else first_end):
            children[node.count] = row
            node.count += 1


@inner
def _next_times(shop: Shop, timing: Timing, assignment: Record) -> tuple[int, int, int]:
    queue = timing.queues[assignment.machine]
    setup = setup_after(shop.changeovers, queue.kind, assignment)
    return run_times(shop, queue, assignment, arrival(shop, timing.slots, assignment.operation), setup)


@inner
def _is_child(shop: Shop, tree: Tree, timing: Timing, row: int, start_before: int) -> bool:
    assignment, depth = shop.assignments[row], tree.state.depth
    start, now = _next_times(shop, timing, assignment)[0], tree.nodes[depth].now
    if not now <= start < start_before:
        return False
    # Equal starts go by number, unless a job may start only just because its leader has.
    job = shop.jobs[assignment.job]
    if start == now and depth > tree.state.root and job.first_leader == job.end_leader:  # noqa: SIM102
        if row < tree.plan[depth - 1]:
            return False
    if shop.has_rules and not may_come_next(
        shop, timing.slots, timing.queues[assignment.machine].level, assignment
    ):
        return False
    return not _has_better_twin(shop, tree.twin, timing.queues, assignment)


@inner
def _has_better_twin(shop: Shop, twin: Array, queues: Array, assignment: Record) -> bool:
    """Whether an identical machine is free sooner; or, with setups or rules, is as unused as this one."""
    machine, operation = assignment.machine, shop.operations[assignment.operation]
    for row in range(operation.first, operation.end):
        other = shop.assignments[row].machine
        if twin[other] != twin[machine]:
            continue
        if shop.has_setups or shop.has_rules:
            if other < machine and queues[other].kind == queues[machine].kind == NONE:
                return True
        elif (queues[other].free, other) < (queues[machine].free, machine):
            return True
    return False


@inner
def _descend(shop: Shop, tree: Tree, timing: Timing, node: Record) -> None:
    state = tree.state
    tree.plan[state.depth] = row = tree.children[state.depth, node.tried]
    assignment = shop.assignments[row]
    queue, slot = timing.queues[assignment.machine], timing.slots[assignment.operation]
    node.free, node.open_until, node.kind, node.level = queue.free, queue.open_until, queue.kind, queue.level
    append(shop, timing, assignment)
    node.tried += 1
    state.depth += 1
    child = tree.nodes[state.depth]
    child.count, child.now, child.setups = NONE, slot.start, node.setups + slot.setup


@inner
def _backtrack(shop: Shop, tree: Tree, timing: Timing) -> None:
    state = tree.state
    state.depth -= 1
    if state.depth >= state.root:
        node, assignment = tree.nodes[state.depth], shop.assignments[tree.plan[state.depth]]
        queue, slot = timing.queues[assignment.machine], timing.slots[assignment.operation]
        queue.free, queue.open_until, queue.kind, queue.level = (
            node.free,
            node.open_until,
            node.kind,
            node.level,
        )
        slot.machine, slot.start = NONE, 0
