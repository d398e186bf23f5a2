"""Beam search for a plan in which whole jobs follow each other, near a given order. It suits lines.

A node has placed some jobs, each on the machines that suit it best, and may go on with any of the next few
in the order. Its guide is its energy so far, plus the machine time that it has wasted, plus what it has
changed for the jobs that are left. Time is priced by how many of those jobs a delay would make later.
"""

from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.search.flexible.evaluate import new_timing, plan_cost, run_times, setup_after
from xlflow.methods.search.flexible.general.energy import penalty, setup_penalty, setup_price, slope
from xlflow.methods.search.flexible.rules import is_after
from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel

#: How many of the next jobs a node chooses from.
WINDOW = 30
#: What counts against a machine, beside the operation's end: its setup, and the time that it takes up.
SETUP, USE = 0.6, 0.25
#: The least width, and the most that the width times the jobs, or times the machines, may be.
NARROWEST, MOST_CELLS = 4, 1_000_000


class Nodes(NamedTuple):
    """The nodes of one level."""

    queues: Array  # [node, machine]
    window: Array  # [node, place]: the jobs that may go next
    #: [node]: its energy with that of the jobs that are left, and its work at the machines' prices.
    energy: Array
    work: Array


class Guide(NamedTuple):
    """What a pass judges nodes by."""

    #: The jobs, and after them the last one again, so that every window is full.
    order: Array
    #: By position: when its job is likely to end, and the price of time after it.
    end: Array
    pressure: Array
    #: A machine's share in that price, and a job's work weighed by those shares.
    share: Array
    work: Array
    #: By operation: its end if it is running, and the assignment that it got last.
    running_end: Array
    assignment: Array


class Beam:
    """One pass of the beam."""

    def __init__(self, run: Run, shop: Shop, busyness: Array, order: Array) -> None:
        self.run, self.shop, timing = run, shop, new_timing(shop)
        plan_cost(shop, timing, np.array(run.order))
        end = np.pad(np.sort(timing.completion).astype(float), (0, 1), "edge")
        self.running = np.flatnonzero(shop.assignments["is_running"])
        plan_cost(shop, timing, self.running)
        share = busyness**4 / (busyness**4).sum()
        time = shop.assignments["time"] * share[shop.assignments["machine"]]
        work = np.add.reduceat(np.minimum.reduceat(time, shop.operations["first"]), shop.jobs["first"])
        padded, assignment = np.pad(order, (0, WINDOW), "edge"), shop.operations["first"].copy()
        self.guide = Guide(
            padded, end, np.zeros(len(end)), share, work, timing.slots["end"].copy(), assignment
        )
        self.root = Nodes(timing.queues[None], padded[None, :WINDOW].copy(), np.zeros(1), np.zeros(1))
        _set_pressure(shop, self.guide)

    def compile(self) -> None:
        self._children(self.root, 0, np.zeros(1, np.int64))

    def search(self, share: float) -> Generator[None, None, Array]:
        """Returns a plan, after about this share of the run."""
        run, levels = self.run, len(self.shop.jobs)
        widest = MOST_CELLS // max(levels, len(self.shop.machines))
        node_work = WINDOW * (10 * len(self.shop.assignments) // levels + 3 * len(self.shop.machines))
        at_once, scratch = (ITERATION // node_work + 1) * WINDOW, self._new_nodes(1)
        nodes, kept, before, expanded, work = self.root, [], run.share_left, 0, 0
        for level in range(levels):
            width = len(nodes.energy)
            guides = np.zeros(width * WINDOW)
            for first in range(0, len(guides), at_once):
                children = np.arange(first, min(first + at_once, len(guides)))
                _extend(self.shop, self.guide, nodes, level, children, scratch, guides[first:])
                work += 30_000 + node_work * len(children) // WINDOW
                if work >= ITERATION:
                    work = 0
                    yield
            expanded, used = expanded + width, before - run.share_left
            affordable = (share - used) * expanded / max(used * (levels - level), 1e-12)
            kept.append(_least_distinct(guides, int(max(NARROWEST, min(affordable, 2 * width, widest)))))
            nodes = self._children(nodes, level, kept[-1])
        return self._plan(kept)

    def _new_nodes(self, count: int) -> Nodes:
        return Nodes(*(np.empty((count, *each.shape[1:]), each.dtype) for each in self.root))

    def _children(self, nodes: Nodes, level: int, chosen: Array) -> Nodes:
        children = self._new_nodes(len(chosen))
        _extend(self.shop, self.guide, nodes, level, chosen, children, np.zeros(len(chosen)))
        return children

    def _plan(self, kept: list[Array]) -> Array:
        """Places the jobs of the best last node again, to learn their machines."""
        node, places = 0, []
        for chosen in reversed(kept):
            node, place = divmod(chosen[node], WINDOW)
            places.append(place)
        nodes, plan = self.root, [self.running]
        for level, place in enumerate(reversed(places)):
            job = self.shop.jobs[nodes.window[0, place]]
            nodes = self._children(nodes, level, np.array([place]))
            rows = self.guide.assignment[job["first"] : job["end"]]
            plan.append(rows[self.shop.assignments["is_running"][rows] == 0])
        return np.concatenate(plan)


def _least_distinct(guides: Array, count: int) -> Array:
    """The children with the least guides, in order. Those with equal guides are taken to be the same."""
    near = np.argpartition(guides, min(2 * count, len(guides)) - 1)[: 2 * count]
    values, first = np.unique(guides[near].round(4), return_index=True)
    return near[first[values < np.inf][:count]]


@kernel
def _set_pressure(shop: Shop, guide: Guide) -> None:
    for position in range(len(shop.jobs) - 1, 0, -1):
        job, end = shop.jobs[guide.order[position]], guide.end[position]
        own = slope(shop, job, int(end - 2 * shop.scale)) + slope(shop, job, int(end + shop.scale))
        guide.pressure[position - 1] = guide.pressure[position] + own / 2


@kernel
def _extend(
    shop: Shop, guide: Guide, nodes: Nodes, level: int, chosen: Array, children: Nodes, guides: Array
) -> None:
    """Makes the `chosen` children, each a node × `WINDOW` + a place in its window, and notes their guides.

    If `children` has only one row, they all share it.
    """
    passed, delay = -1, 0.0
    for index in range(len(chosen)):
        node, place = divmod(chosen[index], WINDOW)
        window, child = nodes.window[node], min(index, len(children.energy) - 1)
        if level + place >= len(shop.jobs) or (shop.has_rules and not _may_go_next(shop, window, place)):
            guides[index] = np.inf
            continue
        if not node * WINDOW <= passed <= chosen[index]:
            passed, delay = node * WINDOW, 0.0
        while passed < chosen[index]:  # the jobs that it passes each go one position later
            other, position = window[passed % WINDOW], level + passed % WINDOW
            delay += _estimate(shop, guide, other, position + 1) - _estimate(shop, guide, other, position)
            passed += 1
        job, queues = window[place], children.queues[child]
        copy(nodes.queues[node], queues)
        energy, used = _place(shop, guide, queues, shop.jobs[job])
        energy += delay + guide.pressure[level] * guide.work[job] - _estimate(shop, guide, job, level + place)
        children.energy[child] = nodes.energy[node] + energy
        children.work[child] = nodes.work[node] + guide.work[job]
        for later in range(WINDOW - 1):
            children.window[child, later] = window[later + (later >= place)]
        children.window[child, WINDOW - 1] = guide.order[level + WINDOW]
        guides[index] = children.energy[child] + guide.pressure[level] * (used - children.work[child])


@inner
def _may_go_next(shop: Shop, window: Array, place: int) -> bool:
    job = shop.jobs[window[place]]
    for earlier in window[:place]:
        if shop.jobs[earlier].rank != job.rank or is_after(shop.pairs, job, earlier):
            return False
    return True


@inner
def _estimate(shop: Shop, guide: Guide, job: int, position: int) -> float:
    """A job's energy at a position, with what its work there delays the others."""
    delay: float = guide.pressure[position] * guide.work[job]
    return penalty(shop, shop.jobs[job], guide.end[position]) + delay


@inner
def _place(shop: Shop, guide: Guide, queues: Array, job: Record) -> tuple[float, float]:
    """Adds a job to the queues. Returns its energy, and the machine time that is gone by then, at its prices.

    A machine's time is gone until the job reaches its stage, even if the job takes another machine.
    """
    ready, energy, used = job.release, 0.0, 0.0
    for operation in range(job.first, job.end):
        first = shop.operations[operation].first
        if shop.assignments[first].is_running:
            ready = guide.running_end[operation]
            continue
        least, chosen, idle = np.inf, (first, 0, 0, 0), 0.0
        for row in range(first, shop.operations[operation].end):
            assignment = shop.assignments[np.uint64(row)]
            queue = queues[np.uint64(assignment.machine)]
            setup = setup_after(shop.changeovers, queue.kind, assignment)
            _, end, open_until = run_times(shop, queue, assignment, ready, setup)
            idle += guide.share[np.uint64(assignment.machine)] * max(0, ready - queue.free)
            score = end + SETUP * setup + USE * (end - queue.free) + setup_price(shop, setup)
            if score < least:
                least, chosen = score, (row, setup, end, open_until)
        row, setup, end, open_until = chosen
        assignment = shop.assignments[row]
        queue = queues[assignment.machine]
        used += idle - guide.share[assignment.machine] * max(0, ready - queue.free)
        if not shop.machines[assignment.machine].is_wait:
            queue.free, queue.open_until, queue.kind = end, open_until, assignment.kind
        guide.assignment[operation], ready = row, end
        energy += setup_penalty(shop, setup)
    for machine in range(len(queues)):
        used += guide.share[machine] * queues[machine].free
    return energy + penalty(shop, job, float(ready)), used
