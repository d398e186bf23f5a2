"""A plan as a disjunctive graph, with every operation's longest paths from the start and to the end.

The graph is kept from both sides, so that one function serves both directions of time. After the operations
comes a node for each machine, which closes its queue to a ring, and one for each job, which closes its route.
Their lengths are the first free times, releases and due dates.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import MAX_LATENESS
from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.shop.core.ticks import NEVER

FORWARD, BACKWARD = 0, 1
#: The nodes before this one in its route and its queue, and the longest path that ends with it.
#: Unsigned indexes spare numba its test for negative ones.
NODE = np.dtype([("route", np.uint32), ("queue", np.uint32), ("length", np.int64)])


class Graph(NamedTuple):
    """The nodes from both sides, and an order of the operations in which every arc points forward."""

    nodes: Array  # [side, node]
    time: Array
    assignment: Array
    order: Array
    position: Array
    #: Buffers for mending the order.
    is_carried: Array
    carried: Array
    #: The longest path, less this, is the cost.
    offset: int


def new_graph(shop: Shop) -> Graph:
    count, jobs, operations = len(shop.operations), shop.jobs, shop.operations
    first_job, number = count + len(shop.machines), np.arange(count)
    nodes = np.zeros((2, first_job + len(jobs)), NODE)
    nodes["route"][FORWARD, :count] = np.where(
        operations["is_first"], first_job + operations["job"], number - 1
    )
    nodes["route"][BACKWARD, :count] = np.where(
        operations["is_last"], first_job + operations["job"], number + 1
    )
    nodes["length"][FORWARD, count:] = np.append(shop.machines["available"], jobs["release"])
    offset = 0
    if shop.objective == MAX_LATENESS:  # so late that a job with no due date is never the latest
        longest = np.maximum.reduceat(shop.assignments["time"], operations["first"]).sum()
        offset = int(jobs["due"][jobs["due"] != NEVER].max() + longest + nodes["length"].max())
        nodes["length"][BACKWARD, first_job:] = np.maximum(offset - jobs["due"], 0)
    time, assignment, position, is_carried = np.zeros((4, nodes.shape[1]), np.int64)
    order, carried = np.zeros((2, count), np.uint32)
    return Graph(nodes, time, assignment, order, position, is_carried, carried, offset)


def load_plan(shop: Shop, graph: Graph, plan: Array) -> None:
    """Links the queues of a plan. The lengths are not yet measured."""
    count, assignments = len(plan), shop.assignments[plan]
    operation, machine = assignments["operation"], assignments["machine"]
    graph.order[:], graph.position[operation] = operation, np.arange(count)
    graph.assignment[operation], graph.time[operation] = plan, assignments["time"]
    links = graph.nodes["queue"]
    links[:, operation] = count + machine
    for index in np.flatnonzero(shop.machines["is_wait"] == 0):
        ring = np.concatenate([[count + index], operation[machine == index], [count + index]])
        links[FORWARD, ring[1:]], links[BACKWARD, ring[:-1]] = ring[:-1], ring[1:]


@inner
def measure(graph: Graph, side: int, position: int) -> None:
    """Works out the lengths from this position on, in the side's direction."""
    nodes, order, time = graph.nodes[side], graph.order, graph.time
    step = 1 - 2 * side
    for _ in range(position + 1 if side == BACKWARD else len(order) - position):
        operation = order[np.uint64(position)]
        node = nodes[operation]
        node.length = max(nodes[node.route].length, nodes[node.queue].length) + time[operation]
        position += step


@inner
def may_lead_to(ahead: Array, behind: Array, graph: Graph, source: int, target: int) -> bool:
    """False only if there is surely no path from one operation to the other."""
    if max(source, target) >= len(graph.order):
        return False
    return bool(
        source == target
        or (
            ahead[source].length <= ahead[target].length - graph.time[target]
            and behind[target].length <= behind[source].length - graph.time[source]
        )
    )


@inner
def move(graph: Graph, side: int, operation: int, after: int) -> None:
    """Puts an operation behind this node of a queue, as seen from that side. It must close no cycle."""
    ahead, behind = graph.nodes[side], graph.nodes[1 - side]
    earlier, later = ahead[operation].queue, behind[operation].queue
    behind[earlier].queue, ahead[later].queue = later, earlier
    before = behind[after].queue
    ahead[operation].queue, behind[operation].queue = after, before
    behind[after].queue = ahead[before].queue = operation
    first = last = graph.position[operation]
    for each in range(2):
        neighbour = graph.nodes[each, operation].queue
        if neighbour < len(graph.order) and (graph.position[neighbour] > graph.position[operation]) != each:
            first, last = min(first, graph.position[neighbour]), max(last, graph.position[neighbour])
            _carry_past(graph, each, operation, graph.position[neighbour])
    for each in range(2):
        measure(graph, each, last if each == BACKWARD else first)


@inner
def _carry_past(graph: Graph, side: int, operation: int, end: int) -> None:
    """Mends the order: the operation, and all that follows from it, go behind the one at position `end`."""
    nodes, step, count = graph.nodes[side], 1 - 2 * side, 0
    target = graph.position[operation]
    for position in range(target, end + step, step):
        each = graph.order[position]
        if each == operation or graph.is_carried[nodes[each].route] or graph.is_carried[nodes[each].queue]:
            graph.is_carried[each], graph.carried[count] = True, each
            count += 1
        else:
            graph.order[target], graph.position[each] = each, target
            target += step
    for index in range(count):
        each = graph.carried[index]
        graph.order[target], graph.position[each], graph.is_carried[each] = each, target, False
        target += step
