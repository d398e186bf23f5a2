"""The tree for plain makespan: it fixes jobs at both ends, with a lane for each child.

A node's bound is the most, over the machines, of its front, its open work and its back. Each node branches
on the end that leaves fewer children (Gmys and others 2020), and the guide follows Libralesso and others
(2022). The back is a front that meets the machines in reverse, so one piece of code serves both ends.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import (
    Gates,
    find_ready,
    for_another_thread,
    gates_of,
    mirrored,
)
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, apart, inner, kernel
from xlflow.methods.search.kernel.simd import (
    LANES,
    Lanes,
    bits,
    count_bits,
    floats,
    lane,
    lane_rows,
    load,
    load_from,
    lowest_bit,
    maximum,
    narrowest,
    spread,
    store,
    total,
    where,
)
from xlflow.methods.search.local.makespan_moves import longest_path
from xlflow.methods.search.trees.candidates import Offers, add, drop, has_room
from xlflow.methods.search.trees.tree import UNGUIDED, altered
from xlflow.shop.constraints import Constraints

FRONT, BACK = 0, 1
OPEN = -1
#: A guide is the bound, raised by idle time with one of these weights for as long as few jobs are placed.
#: The least suits many jobs on few machines, and proves; the greatest suits many machines.
IDLE_WEIGHTS = (3e-5, 0.06, 2e-3, 0.5, 3e-4, 0.01)


class Line(NamedTuple):
    """Jobs come in blocks of `LANES`."""

    jobs: int
    machines: int
    times: Array  # [block, machine, lane]
    by_job: Array  # [job, machine]
    load: Array  # [machine]: all its work
    bounds: Array  # buffer, [end, block, lane]
    reserved: Array  # buffer, [end, machine]: its open work and the other end


class Doors(NamedTuple):
    """What keeps a node's children to the pins and precedences."""

    gates: tuple[Gates, Gates]  # by end
    is_open: Array  # buffer, [job]
    admitted: Array  # buffer, like a node's `position`: OPEN for the jobs that may go next at one end


class Nodes(NamedTuple):
    """Rows are whole vectors long, so that they are quick to copy."""

    position: Array  # [node, job], or OPEN
    clocks: Array  # [node]: by machine, the time `_elapsed` at each end, then the time `_worked` at each
    at_front: Array  # [node]: how many jobs


@inner
def _elapsed(line: Line, end: int, machine: int) -> np.uint64:
    """Its index in a node's clocks. Unsigned, which spares numba's check for an index from the end."""
    return np.uint64(end * line.machines + machine)


@inner
def _worked(line: Line, end: int, machine: int) -> np.uint64:
    return np.uint64((2 + end) * line.machines + machine)


@inner
def _machine_at(line: Line, end: int, step: int) -> int:
    return step if end == FRONT else line.machines - 1 - step


def _blocks(count: int) -> int:
    return -(-count // LANES)


class TwoEndedTree:
    guides = tuple(range(len(IDLE_WEIGHTS)))

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        times, jobs, machines = shop.times[:-1], shop.jobs, shop.machines
        kind, gates = narrowest(shop.available.max() + longest_path(times)), gates_of(constraints, jobs)
        admitted = np.zeros(_blocks(jobs) * LANES, np.int16)
        self.doors = Doors((gates, mirrored(gates)), np.zeros(jobs, np.bool_), admitted)
        self.line = Line(
            jobs,
            machines,
            lane_rows((_blocks(jobs), machines), kind),
            times.astype(kind, order="C"),
            np.pad(times.sum(axis=0).astype(kind), (0, LANES)),
            lane_rows((2, _blocks(jobs)), kind),
            apart(np.zeros((2, _blocks(machines) * LANES), kind)),
        )
        padded = np.pad(times, ((0, -jobs % LANES), (0, 0)))
        self.line.times[:] = padded.reshape(-1, LANES, machines).transpose(0, 2, 1)
        after = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        before = times.cumsum(axis=1) - times
        starts = before + np.maximum.accumulate(shop.available - before, axis=1)
        self.earliest = np.stack([starts.min(axis=0), after.min(axis=0)])
        self.effort = np.full(jobs, 150 + (5 + 4 * _blocks(jobs)) * machines * self.line.load.itemsize)

    def twin(self) -> Self:
        bounds = lane_rows(self.line.bounds.shape[:-1], self.line.bounds.dtype.type)
        line = self.line._replace(bounds=bounds, reserved=apart(self.line.reserved))
        (front, back), is_open, admitted = self.doors
        doors = Doors((for_another_thread(front), for_another_thread(back)), apart(is_open), apart(admitted))
        return altered(self, line=line, doors=doors)

    def root_bound(self) -> int:
        times = self.line.by_job.astype(np.int64)
        return int(max((self.earliest.sum(axis=0) + times.sum(axis=0)).max(), times.sum(axis=1).max()))

    def roots(self, capacity: int) -> Nodes:
        line = self.line
        # A vector loaded from the last node's clocks reads on into a spare row.
        clocks = np.empty((capacity + 1, _blocks(4 * line.machines) * LANES), line.times.dtype)[:-1]
        position = np.empty((capacity, _blocks(line.jobs) * LANES), np.int16)
        nodes = Nodes(position, clocks, np.empty(capacity, np.int16))
        position[0, : line.jobs], position[0, line.jobs :] = OPEN, line.jobs
        clocks[0] = nodes.at_front[0] = 0
        clocks[0, : 2 * line.machines] = self.earliest.ravel()
        return nodes

    def expand(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        weight = 0.0 if guide == UNGUIDED else IDLE_WEIGHTS[guide]
        return _expand(self.line, self.doors, nodes, depth, first, last, offers, weight)

    def grow(self, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes) -> None:
        _grow(self.line, nodes, depth, first, last, offers, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node, : self.line.jobs])


@kernel
def _expand(
    line: Line, doors: Doors, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, weight: float
) -> int:
    best = min(offers.tally.best, np.iinfo(line.times.dtype).max)
    for node in range(first, last):
        if not has_room(offers, line.jobs):
            return node
        clocks, position, at_front = nodes.clocks[node], nodes.position[node], nodes.at_front[node]
        _reserve(line, clocks)
        admitted = doors.admitted if doors.gates[FRONT].binding else position
        _admit(doors, position, FRONT, at_front)
        front = _bound_children(line, clocks, admitted, FRONT, best)
        if front == 0:
            continue
        _admit(doors, position, BACK, depth - at_front)
        back = _bound_children(line, clocks, admitted, BACK, best)
        if back == 0:
            continue
        if depth < 2 and weight > 0:  # the guide compares both ends, so each gets a job at once
            end = depth
        elif front == back:
            end = FRONT if _slack(line, FRONT, best) <= _slack(line, BACK, best) else BACK
        else:
            end = FRONT if front < back else BACK
        if weight == 0:
            _offer_survivors(line, node, end, best, offers)
        else:
            _offer_children(line, clocks, node, end, best, offers, weight, (depth + 1) / line.jobs)
    return last


@inner
def _admit(doors: Doors, position: Array, end: int, placed: int) -> None:
    """Fill `doors.admitted` with the jobs that may follow the `placed` ones at this end."""
    if not doors.gates[FRONT].binding:
        return
    gates = doors.gates[end]
    for job in range(len(doors.is_open)):
        doors.is_open[job] = position[job] == OPEN
    find_ready(gates, doors.is_open, placed)
    for job in range(len(doors.is_open)):
        doors.admitted[job] = OPEN if gates.is_ready[job] else 0


@inner
def _reserve(line: Line, clocks: Array) -> None:
    for first in range(0, line.machines, LANES):
        open_work = load_from(line.load, first)
        for end in (FRONT, BACK):
            open_work = open_work - load_from(clocks, _worked(line, end, first))
        for end in (FRONT, BACK):
            store(line.reserved[end, first:], open_work + load_from(clocks, _elapsed(line, 1 - end, first)))


@inner
def _bound_children(line: Line, clocks: Array, position: Array, end: int, best: int) -> int:
    """Fill `line.bounds[end]`, with `best` for those pruned. Returns how many children survive."""
    reserved, survivors = line.reserved[end], 0
    for block in range(len(line.times)):
        finish = bound = spread(0, clocks)
        for step in range(line.machines):
            machine = _machine_at(line, end, step)
            start = maximum(finish, clocks[_elapsed(line, end, machine)])
            bound = maximum(bound, start + reserved[np.uint64(machine)])
            finish = start + load(line.times[block, np.uint64(machine)])
        survives = (load_from(position, block * LANES) == OPEN) & (bound < best)
        store(line.bounds[end, block], where(survives, bound, best))
        survivors += count_bits(bits(survives))
    return survivors


@inner
def _slack(line: Line, end: int, best: int) -> int:
    slack = 0
    for block in range(len(line.times)):
        slack += total(best - load(line.bounds[end, block]))
    return slack


@inner
def _offer_survivors(line: Line, node: int, end: int, best: int, offers: Offers) -> None:
    for block in range(len(line.times)):
        remaining = bits(load(line.bounds[end, block]) < best)
        while remaining:
            child = lowest_bit(remaining)
            remaining &= remaining - 1
            add(offers, node, 2 * (block * LANES + child) + end, line.bounds[end, block, child], 0.0)


@inner
def _offer_children(
    line: Line, clocks: Array, node: int, end: int, best: int, offers: Offers, weight: float, share: float
) -> None:
    other_end = np.float32(0)
    for machine in range(line.machines):
        elapsed = np.float32(clocks[_elapsed(line, 1 - end, machine)])
        other_end += (elapsed - np.float32(clocks[_worked(line, 1 - end, machine)])) / max(
            elapsed, np.float32(1)
        )
    for block in range(len(line.times)):
        bound = load(line.bounds[end, block])
        if bits(bound < best) == 0:
            continue
        idle = _idle_shares(line, clocks, end, block) + other_end
        value = floats(bound) * (idle * (weight * (1 - share)) + share)
        is_kept = (bound < best) & (value < offers.tally.cutoff)
        remaining = bits(is_kept | (bound < min(best, offers.tally.floor)))
        while remaining:
            child = lowest_bit(remaining)
            remaining &= remaining - 1
            if bits(is_kept) >> child & 1:
                add(offers, node, 2 * (block * LANES + child) + end, lane(bound, child), lane(value, child))
            else:
                drop(offers, lane(bound, child))


@inner
def _idle_shares(line: Line, clocks: Array, end: int, block: int) -> Lanes:
    """For each child, the sum over the machines of idle ÷ elapsed time at this end."""
    finish = spread(0, clocks)
    shares = floats(finish)
    for step in range(line.machines):
        machine = _machine_at(line, end, step)
        start = maximum(finish, clocks[_elapsed(line, end, machine)])
        finish = start + load(line.times[block, np.uint64(machine)])
        shares = shares + floats(start - clocks[_worked(line, end, machine)]) / floats(maximum(finish, 1))
    return shares


@kernel
def _grow(
    line: Line, nodes: Nodes, depth: int, first: int, last: int, offers: Offers, children: Nodes
) -> None:
    for child in range(first, last):
        parent, job, end = offers.parent[child], offers.move[child] >> 1, offers.move[child] & 1
        at_front, clocks = nodes.at_front[parent], children.clocks[child]
        _copy_vectors(nodes.position[parent], children.position[child])
        _copy_vectors(nodes.clocks[parent], clocks)
        children.position[child, job] = at_front if end == FRONT else line.jobs - 1 - (depth - at_front)
        children.at_front[child] = at_front + (end == FRONT)
        times = line.by_job[job]
        finish = spread(0, clocks)  # only one lane is used, but a maximum of scalars would become a branch
        for step in range(line.machines):
            machine = _machine_at(line, end, step)
            elapsed, time = _elapsed(line, end, machine), times[np.uint64(machine)]
            finish = maximum(finish, clocks[elapsed]) + time
            clocks[elapsed] = lane(finish, 0)
            clocks[_worked(line, end, machine)] += time


@inner
def _copy_vectors(source: Array, target: Array) -> None:
    for first in range(0, len(source), LANES):
        store(target[first:], load_from(source, first))
