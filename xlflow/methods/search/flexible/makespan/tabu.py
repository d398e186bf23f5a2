"""Tabu search on a critical path, for makespan and maximum lateness.

A *block* is a run of the path on one machine. An operation moves to an end of its block, or from an end
inwards (the neighbourhood N7 of Zhang and others, 2007), or to another machine (Mastrolilli and Gambardella,
2000). A move is judged by the longest path through what it changes. It may not be undone for a while.
"""

from typing import Any, NamedTuple

import numpy as np

from xlflow.methods.search.flexible.makespan.graph import (
    BACKWARD,
    FORWARD,
    Graph,
    load_plan,
    may_lead_to,
    measure,
    move,
    new_graph,
)
from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, inner, kernel, record
from xlflow.methods.search.kernel.rng import below
from xlflow.shop.core.ticks import NEVER

#: How many operations a move may pass in its block.
FARTHEST = 30
#: The size of the hash table of forbidden arcs.
ARCS = 2**16
#: For how many steps, at least and at most, an arc and a machine that were given up stay forbidden.
ARC_TENURE, MACHINE_TENURE = (6, 14), (4, 15)


class Memory(NamedTuple):
    """What the search knows besides the graph."""

    state: Record
    #: The best move of this step so far.
    choice: Record
    rng: Array
    #: The step until which each is forbidden.
    arcs: Array
    assignments: Array
    path: Array
    #: By node: a number that only those of one block share.
    block: Array
    best: Array


class TabuSearch:
    """Improves a plan until it stalls."""

    def __init__(self, shop: Shop, rng: Array) -> None:
        self.shop, self.graph = shop, new_graph(shop)
        sizes = (
            ARCS,
            len(shop.assignments),
            len(shop.operations),
            len(self.graph.time),
            len(shop.operations),
        )
        self.memory = Memory(
            record(step=0, blocks=0, improved_at=0, cost=0),
            record(estimate=0, ties=0, side=0, operation=0, after=0, assignment=0),
            rng,
            *(np.zeros(size, np.int64) for size in sizes),
        )

    def start(self, plan: Array) -> None:
        load_plan(self.shop, self.graph, plan)
        state = self.memory.state
        state.step += 1000  # forgets what is forbidden
        state.cost, state.improved_at = NEVER, state.step

    def step(self, work: int = ITERATION) -> None:
        search_tabu(self.shop, self.graph, self.memory, work)

    @property
    def stalled_for(self) -> int:
        """The number of steps since the best plan."""
        return int(self.memory.state.step - self.memory.state.improved_at)

    def best(self) -> tuple[Array, int]:
        """The best plan since the start, and its cost."""
        return self.memory.best, self.memory.state.cost


@kernel
def search_tabu(shop: Shop, graph: Graph, memory: Memory, work: int) -> None:
    state, choice = memory.state, memory.choice
    for side in range(2 * (work > 0)):
        measure(graph, side, side * (len(graph.order) - 1))
    while work > 0:
        state.step += 1
        count = _trace_path(graph, memory, _critical_end(shop, graph, memory))
        choice.estimate, choice.operation = 2 * NEVER, NONE
        for operation in memory.path[:count]:
            for side in range(2):
                work -= 20 * _try_block_moves(graph, memory, side, operation)
            work -= 12 * _try_machines(shop, graph, memory, operation)
        if choice.operation != NONE:
            _forbid_undoing(graph, memory)
            graph.assignment[choice.operation] = choice.assignment
            graph.time[choice.operation] = shop.assignments[choice.assignment].time
            move(graph, choice.side, choice.operation, choice.after)
        work -= 200 + 8 * len(graph.order)


@inner
def _critical_end(shop: Shop, graph: Graph, memory: Memory) -> int:
    """A random one of the operations that end a longest path. Keeps the plan if it is the best."""
    ahead, behind, longest, ties, end = graph.nodes[FORWARD], graph.nodes[BACKWARD], -1, 0, 0
    for job in range(len(shop.jobs)):
        last = shop.jobs[job].end - 1
        length = ahead[last].length + behind[behind[last].route].length
        if length >= longest:
            ties = ties + 1 if length == longest else 1
            if ties == 1 or below(memory.rng, ties) == 0:
                longest, end = length, last
    if longest - graph.offset < memory.state.cost:
        memory.state.cost, memory.state.improved_at = longest - graph.offset, memory.state.step
        for position in range(len(graph.order)):
            memory.best[position] = graph.assignment[graph.order[position]]
    return end


@inner
def _trace_path(graph: Graph, memory: Memory, operation: int) -> int:
    """Lists a longest path back from its end and numbers its blocks. Returns its number of operations."""
    nodes, count = graph.nodes[FORWARD], 0
    memory.state.blocks += 1
    while operation < len(graph.order):
        memory.path[count], memory.block[operation] = operation, memory.state.blocks
        count += 1
        node = nodes[operation]
        lead = nodes[node.queue].length - nodes[node.route].length
        if lead > 0 or (lead == 0 and below(memory.rng, 2)):
            operation = node.queue
        else:
            operation = node.route
            memory.state.blocks += 1
    return count


@inner
def _arc(side: int, earlier: int, later: int) -> int:
    return (earlier * 2531 + later if side == FORWARD else later * 2531 + earlier) & (ARCS - 1)


@inner
def _try_block_moves(graph: Graph, memory: Memory, side: int, operation: int) -> int:
    """Tries the operation further on in its block, in the side's direction. Returns how many it passed."""
    ahead, behind, block = graph.nodes[side], graph.nodes[1 - side], memory.block
    arrives, successor = ahead[ahead[operation].route].length, behind[operation].route
    is_first = block[ahead[operation].queue] != block[operation]
    end, longest, is_tabu = ahead[ahead[operation].queue].length, 0, False
    passed, count = behind[operation].queue, 0
    while block[passed] == block[operation] and count < FARTHEST:
        if may_lead_to(ahead, behind, graph, successor, passed):
            break
        end = max(end, ahead[ahead[passed].route].length) + graph.time[passed]
        longest = max(longest, end + behind[behind[passed].route].length)
        is_tabu |= memory.arcs[_arc(side, passed, operation)] > memory.state.step
        following = behind[passed].queue
        if is_first or block[following] != block[operation]:
            tail = graph.time[operation] + max(behind[successor].length, behind[following].length)
            estimate = max(longest, max(end, arrives) + tail)
            candidate = (side, operation, np.int64(passed), graph.assignment[operation])
            _consider(graph, memory, estimate, is_tabu, candidate)
        passed, count = following, count + 1
    return count


@inner
def _try_machines(shop: Shop, graph: Graph, memory: Memory, operation: int) -> int:
    """Tries the operation's best place on each of its other machines. Returns how many places it saw."""
    ahead, behind, count = graph.nodes[FORWARD], graph.nodes[BACKWARD], 0
    predecessor, successor = ahead[operation].route, behind[operation].route
    arrives, tail = ahead[predecessor].length, behind[successor].length
    for row in range(shop.operations[operation].first, shop.operations[operation].end):
        if row == graph.assignment[operation]:
            continue
        ring = after = len(graph.order) + shop.assignments[row].machine
        least, best = NEVER, NONE
        while not may_lead_to(ahead, behind, graph, successor, after):
            before, count = behind[after].queue, count + 1
            if before == ring or ahead[before].length > arrives:
                length = max(arrives, ahead[after].length) + max(tail, behind[before].length)
                if length < least and not may_lead_to(ahead, behind, graph, before, predecessor):
                    least, best = length, after
                if behind[before].length <= tail:
                    break
            after = before
        if best != NONE:
            is_tabu = memory.assignments[row] > memory.state.step
            _consider(
                graph, memory, least + shop.assignments[row].time, is_tabu, (FORWARD, operation, best, row)
            )
    return count


@inner
def _consider(graph: Graph, memory: Memory, estimate: int, is_tabu: bool, candidate: tuple[Any, ...]) -> None:
    """A forbidden move counts if it promises a new best. Otherwise a random one is the last resort."""
    choice = memory.choice
    if is_tabu and estimate - graph.offset >= memory.state.cost:
        estimate = NEVER
    if estimate <= choice.estimate:
        choice.ties = choice.ties + 1 if estimate == choice.estimate else 1
        if choice.ties == 1 or below(memory.rng, choice.ties) == 0:
            choice.estimate = estimate
            choice.side, choice.operation, choice.after, choice.assignment = candidate


@inner
def _forbid_undoing(graph: Graph, memory: Memory) -> None:
    choice = memory.choice
    if choice.assignment != graph.assignment[choice.operation]:
        memory.assignments[graph.assignment[choice.operation]] = _expiry(memory, MACHINE_TENURE)
        return
    until, passed = _expiry(memory, ARC_TENURE), choice.operation
    while passed != choice.after:
        passed = graph.nodes[1 - choice.side, passed].queue
        memory.arcs[_arc(choice.side, choice.operation, passed)] = until


@inner
def _expiry(memory: Memory, tenure: tuple[int, int]) -> int:
    return int(memory.state.step + tenure[0] + below(memory.rng, tenure[1] - tenure[0] + 1))
