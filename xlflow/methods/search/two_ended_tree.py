"""The tree for plain makespan: it fixes jobs at both ends, with a lane for each child.

A node's bound is the most, over the machines, of its front, its open work and its back. Each node branches
on the end that leaves fewer children (Gmys and others 2020), and the guides follow Libralesso and others
(2022). The back is the front of the mirrored line, so one piece of code serves both ends.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.jit import Array, apart, copy, inner, kernel
from xlflow.methods.search.lanes import (
    LANES,
    Lanes,
    bits,
    count_bits,
    floats,
    lane,
    lane_rows,
    least,
    load,
    lowest_bit,
    maximum,
    spread,
    store,
    total,
    where,
)
from xlflow.methods.search.offers import Offers, add, drop, has_room
from xlflow.methods.search.tree import UNGUIDED, altered

FRONT, BACK = 0, 1
OPEN = -1
#: The guides. The first suits many machines; the second suits many jobs, and proves.
BY_IDLE, BY_GAP = 0, 1


class Line(NamedTuple):
    """Machines are numbered from the end in question. Jobs come in blocks of `LANES`."""

    jobs: int
    machines: int
    times: Array  # [end, block, machine, lane]
    load: Array  # [end, machine]: all its work
    bounds: Array  # buffer, [end, block, lane]
    reserved: Array  # buffer, [end, machine]: its open work and the other end


class Nodes(NamedTuple):
    position: Array  # [node, job], or OPEN
    elapsed: Array  # [node, end, machine]
    worked: Array  # [node, end, machine]
    at_front: Array  # [node]: how many jobs


class TwoEndedTree:
    guides = (BY_IDLE, BY_GAP)

    def __init__(self, times: Array) -> None:
        """`times` come from `narrow_times`."""
        jobs, machines = times.shape
        blocks = -(-jobs // LANES)
        both = np.stack([times, times[:, ::-1]])
        padded = np.pad(both, ((0, 0), (0, blocks * LANES - jobs), (0, 0)))
        kind = times.dtype.type
        self.line = Line(
            jobs,
            machines,
            lane_rows((2, blocks, machines), kind),
            both.sum(axis=1, dtype=kind),
            lane_rows((2, blocks), kind),
            apart(np.zeros((2, machines), kind)),
        )
        self.line.times[:] = padded.reshape(2, blocks, LANES, machines).transpose(0, 1, 3, 2)
        self.earliest = (both.cumsum(axis=2) - both).min(axis=1)
        self.effort = np.full(jobs, 60 + (8 + 3 * blocks) * machines * times.itemsize // 2)

    def twin(self) -> Self:
        bounds = lane_rows(self.line.bounds.shape[:-1], self.line.bounds.dtype.type)
        return altered(self, line=self.line._replace(bounds=bounds, reserved=apart(self.line.reserved)))

    def root_bound(self) -> int:
        by_machine = self.earliest[FRONT] + self.line.load[FRONT] + self.earliest[BACK, ::-1]
        return int(max(by_machine.max(), self.line.times[FRONT].sum(axis=1).max()))

    def roots(self, capacity: int) -> Nodes:
        line = self.line
        nodes = Nodes(
            np.empty((capacity, line.times.shape[1] * LANES), np.int16),
            np.empty((capacity, 2, line.machines), line.times.dtype),
            np.empty((capacity, 2, line.machines), line.times.dtype),
            np.empty(capacity, np.int16),
        )
        nodes.position[0, : line.jobs], nodes.position[0, line.jobs :] = OPEN, line.jobs
        nodes.elapsed[0], nodes.worked[0], nodes.at_front[0] = self.earliest, 0, 0
        return nodes

    def expand(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        return _expand(self.line, nodes, depth, first, last, offers, guide)

    def grow(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
        _grow(self.line, nodes, depth, first, last, offers, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node, : self.line.jobs])


@kernel
def _expand(line: Line, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
    best = min(offers.tally.best, np.iinfo(line.times.dtype).max)
    for node in range(first, last):
        if not has_room(offers, line.jobs):
            return node
        front = _bound_children(line, nodes, node, FRONT, best)
        back = _bound_children(line, nodes, node, BACK, best)
        # The guides compare both ends, so each gets a job in the first two levels.
        end = depth if depth < 2 and guide != UNGUIDED else FRONT if front <= back else BACK
        if front[0] == 0 or back[0] == 0:
            continue
        if guide == UNGUIDED:
            _offer_survivors(line, node, end, best, offers)
        else:
            _offer_children(line, nodes, node, end, best, offers, guide, (depth + 1) / line.jobs)
    return last


@inner
def _bound_children(line: Line, nodes: Nodes, node: int, end: int, best: int) -> tuple[int, int]:
    """Fill `line.bounds[end]`. Returns how many children survive, and minus the sum of their bounds."""
    elapsed, reserved = nodes.elapsed[node, end], line.reserved[end]
    for machine in range(line.machines):
        mirrored = line.machines - 1 - machine
        idle_at_other_end = nodes.elapsed[node, 1 - end, mirrored] - nodes.worked[node, 1 - end, mirrored]
        reserved[machine] = line.load[end, machine] - nodes.worked[node, end, machine] + idle_at_other_end
    survivors = sum_of_bounds = 0
    for block in range(line.times.shape[1]):
        finish = bound = spread(0, elapsed)
        for machine in range(line.machines):
            start = maximum(finish, elapsed[machine])
            bound = maximum(bound, start + reserved[machine])
            finish = start + load(line.times[end, block, machine])
        bound = where(load(nodes.position[node, block * LANES :]) == OPEN, bound, best)
        store(line.bounds[end, block], bound)
        survivors += count_bits(bits(bound < best))
        sum_of_bounds += total(where(bound < best, bound, 0))
    return survivors, -sum_of_bounds


@inner
def _offer_survivors(line: Line, node: int, end: int, best: int, offers: Offers) -> None:
    for block in range(line.times.shape[1]):
        remaining = bits(load(line.bounds[end, block]) < best)
        while remaining:
            child = lowest_bit(remaining)
            remaining &= remaining - 1
            add(offers, node, 2 * (block * LANES + child) + end, line.bounds[end, block, child], 0.0)


@inner
def _offer_children(
    line: Line, nodes: Nodes, node: int, end: int, best: int, offers: Offers, guide: int, share: float
) -> None:
    elapsed, worked = nodes.elapsed[node, 1 - end], nodes.worked[node, 1 - end]
    other_end = np.float32(0)
    for machine in range(line.machines):
        other_end += np.float32(elapsed[machine] - worked[machine]) / np.float32(max(elapsed[machine], 1))
    for block in range(line.times.shape[1]):
        bound = load(line.bounds[end, block])
        if bits(bound < best) == 0:
            continue
        idle, value = _idle_shares(line, nodes, node, end, block) + other_end, floats(bound)
        if guide == BY_GAP:
            gap = floats(best - bound) / best
            value = value / gap + gap * idle
        else:
            value = value * (idle * (1 - share) + share)
        kept = (bound < best) & (value < offers.tally.cutoff)
        lowest_dropped = least(where(kept, best, bound))
        if lowest_dropped < best:
            drop(offers, lowest_dropped)
        remaining = bits(kept)
        while remaining:
            child = lowest_bit(remaining)
            remaining &= remaining - 1
            add(offers, node, 2 * (block * LANES + child) + end, lane(bound, child), lane(value, child))


@inner
def _idle_shares(line: Line, nodes: Nodes, node: int, end: int, block: int) -> Lanes:
    """For each child, the sum over the machines of idle ÷ elapsed time at this end."""
    elapsed, worked = nodes.elapsed[node, end], nodes.worked[node, end]
    finish = spread(0, elapsed)
    shares = floats(finish)
    for machine in range(line.machines):
        start = maximum(finish, elapsed[machine])
        finish = start + load(line.times[end, block, machine])
        shares = shares + floats(start - worked[machine]) / floats(maximum(finish, 1))
    return shares


@kernel
def _grow(
    line: Line, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes
) -> None:
    for child in range(first, last):
        parent, job, end = offers.parent[child], offers.move[child] >> 1, offers.move[child] & 1
        at_front = nodes.at_front[parent]
        copy(nodes.position[parent], children.position[child])
        children.position[child, job] = at_front if end == FRONT else line.jobs - 1 - (depth - at_front)
        children.at_front[child] = at_front + (end == FRONT)
        finish = 0
        for machine in range(line.machines):
            time = line.times[end, job // LANES, machine, job % LANES]
            finish = max(finish, nodes.elapsed[parent, end, machine]) + time
            children.elapsed[child, end, machine] = finish
            children.worked[child, end, machine] = nodes.worked[parent, end, machine] + time
            children.elapsed[child, 1 - end, machine] = nodes.elapsed[parent, 1 - end, machine]
            children.worked[child, 1 - end, machine] = nodes.worked[parent, 1 - end, machine]
