"""The tree for plain makespan: it fixes jobs at both ends, with a SIMD lane for each child.

A node's bound is the most, over the machines, of its front, its open work and its back. Each node branches
on the end that leaves fewer children (Gmys and others 2020), and the guide follows Libralesso and others
(2022). The back is a front that meets the machines in reverse, so one piece of code serves both ends.
"""

from typing import NamedTuple, Self

import numpy as np

from xlflow.methods.search.constraints.eligible_jobs import (
    OPEN,
    Eligibility,
    eligibility_of,
    find_eligible_in,
    for_another_thread,
    mirrored,
)
from xlflow.methods.search.kernel.evaluate import Shop
from xlflow.methods.search.kernel.jit import Array, cache_padded_copy, inner, kernel
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    bits,
    broadcast,
    count_bits,
    floats,
    lane,
    load,
    load_from,
    lowest_bit,
    maximum,
    narrowest,
    simd_rows,
    store,
    total,
    where,
)
from xlflow.methods.search.local.makespan_moves import longest_path
from xlflow.methods.search.trees.candidates import Candidates, add, drop, has_room
from xlflow.methods.search.trees.tree import UNGUIDED, altered
from xlflow.shop.core.constraints import Constraints

FRONT, BACK = 0, 1
#: A guide is the bound, raised by idle time with one of these weights for as long as few jobs are placed.
#: The least suits many jobs on few machines, and proves; the greatest suits many machines.
IDLE_WEIGHTS = (3e-5, 0.06, 2e-3, 0.5, 3e-4, 0.01)


class LineTables(NamedTuple):
    """The processing times and the bound's buffers, with the jobs in blocks of `LANES`."""

    jobs: int
    machines: int
    times: Array  # [block, machine, lane]
    by_job: Array  # [job, machine]
    load: Array  # [machine]: all its work
    bounds: Array  # buffer, [end, block, lane]
    reserved: Array  # buffer, [end, machine]: its open work and the other end


class EndEligibility(NamedTuple):
    """Which jobs may go next at each end of the order."""

    eligible: tuple[Eligibility, Eligibility]  # by end
    is_open: Array  # buffer, [job]
    admitted: Array  # buffer, like a node's `position`: OPEN for the jobs that may go next at one end


class Nodes(NamedTuple):
    """Partial orders, fixed at both ends. Rows are whole vectors long, so that they are quick to copy."""

    position: Array  # [node, job], or OPEN
    clocks: Array  # [node]: by machine, the time `_elapsed` at each end, then the time `_worked` at each
    at_front: Array  # [node]: how many jobs


@inner
def _elapsed(line: LineTables, end: int, machine: int) -> np.uint64:
    """The index of an elapsed time in a node's clocks. Unsigned, to skip numba's negative-index check."""
    return np.uint64(end * line.machines + machine)


@inner
def _worked(line: LineTables, end: int, machine: int) -> np.uint64:
    return np.uint64((2 + end) * line.machines + machine)


@inner
def _machine_at(line: LineTables, end: int, step: int) -> int:
    return step if end == FRONT else line.machines - 1 - step


def _blocks(count: int) -> int:
    return -(-count // LANES)


class TwoEndedTree:
    """The `Tree` for buffered makespan without setups or releases."""

    guides = tuple(range(len(IDLE_WEIGHTS)))

    def __init__(self, shop: Shop, constraints: Constraints | None = None) -> None:
        times, jobs, machines = shop.times[:-1], shop.jobs, shop.machines
        kind = narrowest(shop.available.max() + longest_path(times))
        eligible = eligibility_of(constraints, jobs)
        admitted = np.zeros(_blocks(jobs) * LANES, np.int16)
        self.ends = EndEligibility((eligible, mirrored(eligible)), np.zeros(jobs, np.bool_), admitted)
        self.line = LineTables(
            jobs,
            machines,
            simd_rows((_blocks(jobs), machines), kind),
            times.astype(kind, order="C"),
            np.pad(times.sum(axis=0).astype(kind), (0, LANES)),
            simd_rows((2, _blocks(jobs)), kind),
            cache_padded_copy(np.zeros((2, _blocks(machines) * LANES), kind)),
        )
        padded = np.pad(times, ((0, -jobs % LANES), (0, 0)))
        self.line.times[:] = padded.reshape(-1, LANES, machines).transpose(0, 2, 1)
        after = times.sum(axis=1, keepdims=True) - times.cumsum(axis=1)
        before = times.cumsum(axis=1) - times
        starts = before + np.maximum.accumulate(shop.available - before, axis=1)
        self.earliest = np.stack([starts.min(axis=0), after.min(axis=0)])
        self.effort = np.full(jobs, 150 + (5 + 4 * _blocks(jobs)) * machines * self.line.load.itemsize)

    def thread_copy(self) -> Self:
        bounds = simd_rows(self.line.bounds.shape[:-1], self.line.bounds.dtype.type)
        line = self.line._replace(bounds=bounds, reserved=cache_padded_copy(self.line.reserved))
        (front, back), is_open, admitted = self.ends
        ends = EndEligibility(
            (for_another_thread(front), for_another_thread(back)),
            cache_padded_copy(is_open),
            cache_padded_copy(admitted),
        )
        return altered(self, line=line, ends=ends)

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

    def expand(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, guide: int
    ) -> int:
        weight = 0.0 if guide == UNGUIDED else IDLE_WEIGHTS[guide]
        return _expand(self.line, self.ends, nodes, depth, first, last, candidates, weight)

    def grow(
        self, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
    ) -> None:
        _grow(self.line, nodes, depth, first, last, candidates, children)

    def order(self, nodes: Nodes, node: int) -> Array:
        return np.argsort(nodes.position[node, : self.line.jobs])


@kernel
def _expand(
    line: LineTables,
    ends: EndEligibility,
    nodes: Nodes,
    depth: int,
    first: int,
    last: int,
    candidates: Candidates,
    weight: float,
) -> int:
    best = min(candidates.tally.upper_bound, np.iinfo(line.times.dtype).max)
    for node in range(first, last):
        if not has_room(candidates, line.jobs):
            return node
        clocks, position, at_front = nodes.clocks[node], nodes.position[node], nodes.at_front[node]
        _reserve(line, clocks)
        admitted = ends.admitted if ends.eligible[FRONT].binding else position
        _admit(ends, position, FRONT, at_front)
        front = _bound_children(line, clocks, admitted, FRONT, best)
        if front == 0:
            continue
        _admit(ends, position, BACK, depth - at_front)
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
            _add_survivors(line, node, end, best, candidates)
        else:
            _add_children(line, clocks, node, end, best, candidates, weight, (depth + 1) / line.jobs)
    return last


@inner
def _admit(ends: EndEligibility, position: Array, end: int, placed: int) -> None:
    """Fill `ends.admitted` with the jobs that may follow the `placed` ones at this end."""
    if not ends.eligible[FRONT].binding:
        return
    eligible = ends.eligible[end]
    find_eligible_in(eligible, position, ends.is_open, placed)
    for job in range(len(ends.is_open)):
        ends.admitted[job] = OPEN if eligible.may_go[job] else 0


@inner
def _reserve(line: LineTables, clocks: Array) -> None:
    for first in range(0, line.machines, LANES):
        open_work = load_from(line.load, first)
        for end in (FRONT, BACK):
            open_work = open_work - load_from(clocks, _worked(line, end, first))
        for end in (FRONT, BACK):
            store(line.reserved[end, first:], open_work + load_from(clocks, _elapsed(line, 1 - end, first)))


@inner
def _bound_children(line: LineTables, clocks: Array, position: Array, end: int, best: int) -> int:
    """Fill `line.bounds[end]`, with `best` for those pruned. Returns how many children survive."""
    reserved, survivors = line.reserved[end], 0
    for block in range(len(line.times)):
        finish = bound = broadcast(0, clocks)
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
def _slack(line: LineTables, end: int, best: int) -> int:
    slack = 0
    for block in range(len(line.times)):
        slack += total(best - load(line.bounds[end, block]))
    return slack


@inner
def _add_survivors(line: LineTables, node: int, end: int, best: int, candidates: Candidates) -> None:
    for block in range(len(line.times)):
        remaining = bits(load(line.bounds[end, block]) < best)
        while remaining:
            child = lowest_bit(remaining)
            remaining &= remaining - 1
            add(candidates, node, 2 * (block * LANES + child) + end, line.bounds[end, block, child], 0.0)


@inner
def _add_children(
    line: LineTables,
    clocks: Array,
    node: int,
    end: int,
    best: int,
    candidates: Candidates,
    weight: float,
    share: float,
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
        is_kept = (bound < best) & (value < candidates.tally.cutoff)
        remaining = bits(is_kept | (bound < min(best, candidates.tally.dropped_bound)))
        while remaining:
            child = lowest_bit(remaining)
            remaining &= remaining - 1
            if bits(is_kept) >> child & 1:
                add(
                    candidates,
                    node,
                    2 * (block * LANES + child) + end,
                    lane(bound, child),
                    lane(value, child),
                )
            else:
                drop(candidates, lane(bound, child))


@inner
def _idle_shares(line: LineTables, clocks: Array, end: int, block: int) -> Vector:
    """For each child, the sum over the machines of idle ÷ elapsed time at this end."""
    finish = broadcast(0, clocks)
    shares = floats(finish)
    for step in range(line.machines):
        machine = _machine_at(line, end, step)
        start = maximum(finish, clocks[_elapsed(line, end, machine)])
        finish = start + load(line.times[block, np.uint64(machine)])
        shares = shares + floats(start - clocks[_worked(line, end, machine)]) / floats(maximum(finish, 1))
    return shares


@kernel
def _grow(
    line: LineTables, nodes: Nodes, depth: int, first: int, last: int, candidates: Candidates, children: Nodes
) -> None:
    for child in range(first, last):
        parent, job, end = candidates.parent[child], candidates.move[child] >> 1, candidates.move[child] & 1
        at_front, clocks = nodes.at_front[parent], children.clocks[child]
        _copy_vectors(nodes.position[parent], children.position[child])
        _copy_vectors(nodes.clocks[parent], clocks)
        children.position[child, job] = at_front if end == FRONT else line.jobs - 1 - (depth - at_front)
        children.at_front[child] = at_front + (end == FRONT)
        times = line.by_job[job]
        finish = broadcast(0, clocks)  # only one lane is used, but a maximum of scalars would become a branch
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
