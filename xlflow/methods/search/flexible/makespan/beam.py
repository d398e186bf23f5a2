"""Beam search on one order for all stages of a line, from both ends, with a SIMD lane for each open job.

The guide estimates the makespan. A path leaves the front at one stage and meets the back at the same or a
later one. It takes the mean of their open work, and some time for each stage that it crosses. Which path
will be the longest is not yet known, so the guide is a soft maximum, the softer the more jobs are open. A
child is ranked by the guide's slopes at its parent. Times are floats here: a plan is costed afterwards.
"""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.search.flexible.shop import NONE
from xlflow.methods.search.kernel.jit import ITERATION, Array, Record, copy, inner, kernel, record
from xlflow.methods.search.kernel.simd import (
    LANES,
    Vector,
    bits,
    broadcast,
    lane,
    load,
    lowest_bit,
    maximum,
    simd_rows,
    where,
)
from xlflow.methods.search.trees.candidates import Candidates, add, empty_candidates, has_room, keep, narrow

FRONT, BACK = 0, 1
#: In mean times of an operation: what crossing a stage adds to a path; and the softness of the maximum,
#: at the end and for each root of the number of open jobs.
CROSSING, SOFTNESS = 1.4, (0.8, 0.15)
#: A second, harder maximum over the stages alone keeps busy stages at work: its weight, and its softness.
STAGE_WEIGHT, STAGE_SOFTNESS = 0.25, 0.1
#: The weight of the square of a child's idle time. A Taylor series would have a half.
CURVATURE = 0.75
#: A machine that a job passes over is likely to stand idle. This share of its *lag* behind the job counts
#: as idle time, and all that is beyond so many mean times.
LAG_SHARE, LONGEST_LAG = 0.2, 1.5
#: Children with the same jobs at each end, and guides this close in mean times, count as one.
RESOLUTION = 0.02
#: What a level costs in Python, however narrow it is.
LEVEL_WORK = 80_000
MEMORY = 16 * 2**20

#: For each stage, in the order in which the growing end meets them: the terms of the soft maxima, and the
#: guide's slopes in a job's idle time, the square of that, and its processing time.
_TERMS = np.dtype(
    [(name, "f8") for name in ("leave", "meet", "alone", "after")]
    + [(name, "f4") for name in ("idle", "square", "time")],
    align=True,
)


class Nodes(NamedTuple):
    """A level of the beam."""

    free: Array  # [node, end, stage, machine], rising
    open_work: Array  # [node, stage]
    #: [node, job]: the depth at which it was placed, or `NONE`. Even depths are the front's.
    depth: Array


class Level(NamedTuple):
    """The line, and what the nodes of a level share."""

    state: Record
    times: Array  # [job, stage]
    #: By stage: the number of machines, and each one's share of the work.
    counts: Array
    shares: Array
    #: By job: whether any node has it open. Those jobs, and their times by [block, stage, lane].
    is_open: Array
    jobs: Array
    blocks: Array
    terms: Array


class LineBeam:
    """Makes passes over a line, given as times by [stage, job] and the numbers of machines."""

    def __init__(self, run: Run, times: Array, counts: Array, random: np.random.Generator) -> None:
        (stages, jobs), self.run, self.random, self.scale = times.shape, run, random, float(times.mean())
        #: A machine is never left further behind a job than this.
        self.lag = round(LONGEST_LAG * self.scale)
        self.level = Level(
            record(depth=0, count=0, crossing=0.0, softness=0.0, lag=float(self.lag)),
            times.T.astype(np.float32, order="C"),
            counts.copy(),
            1 / counts,
            np.ones(jobs, np.bool_),
            np.zeros(jobs, np.int64),
            simd_rows((-(-jobs // LANES), stages), np.float32),
            np.zeros(stages, _TERMS),
        )
        self.codes = random.integers(2**62, size=(2, jobs))
        blocks = 1 + np.arange(jobs, 0, -1) / LANES
        #: By depth: the work for one node.
        self.work = 800 + 90 * stages + 10 * counts.sum() * blocks
        self.widest = 1 + MEMORY // sum(each.nbytes for each in self._roots(1))

    def compile(self) -> None:
        nodes, candidates = self._roots(1), empty_candidates(0)
        expand(self.level, nodes, 0, 0, candidates)
        grow(self.level, nodes, candidates, nodes)

    def sweep(self, share: float) -> Generator[None, None, tuple[Array, Array] | None]:
        """A pass in about this share of the run, unless that is too short for one.

        Returns the jobs of the front and of the back, each from its own end.
        """
        run, jobs, begun = self.run, len(self.work), self.run.share_left
        pace = ITERATION * run.iterations / run.limits.threads / max(1 - begun, 1e-9)
        work_from = self.work[::-1].cumsum()[::-1]
        capacity = min(self.widest, int(2 * (share * pace - LEVEL_WORK * jobs) / work_from[0]))
        if capacity < 1:
            return None
        nodes, children = self._roots(capacity), self._roots(capacity)
        candidates, keys = empty_candidates(3 * capacity + jobs), np.zeros(1, np.int64)
        crossing, softness = self.scale * self.random.uniform(0.9, 1.1, 2)
        self.level.is_open[:], done, rested = True, 0.0, 0.0
        for depth in range(jobs):
            state, used, after = self.level.state, begun - run.share_left, jobs - 1 - depth
            state.depth, state.crossing = depth, crossing * CROSSING * after / (after + 1)
            state.softness = softness * (SOFTNESS[0] + SOFTNESS[1] * math.sqrt(after))
            work_left = (share - used) * (done + pace * share / 20) / (used + share / 20)
            width = int(min(max(1, (work_left - LEVEL_WORK * after) / work_from[depth]), capacity))
            for work in self._next_level(nodes, keys, candidates, width, children):
                done += work
                if done - rested >= ITERATION:
                    rested = done
                    yield
            nodes, children, keys = children, nodes, self._keys(keys, candidates)
        return self._best_leaf(nodes, len(keys))

    def _roots(self, capacity: int) -> Nodes:
        """No machine starts before its stage's least head, or ends after its least tail."""
        times, machines = self.level.times, self.level.counts.max()
        heads = times.cumsum(axis=1) - times
        tails = times.sum(axis=1, keepdims=True) - heads - times
        nodes = Nodes(
            np.empty((capacity, 2, times.shape[1], machines), np.float32),
            np.empty((capacity, times.shape[1]), np.float32),
            np.empty((capacity, len(times)), np.int16),
        )
        nodes.free[0] = np.array([heads.min(axis=0), tails.min(axis=0)])[:, :, None]
        nodes.open_work[0], nodes.depth[0] = times.sum(axis=0), NONE
        return nodes

    def _next_level(
        self, nodes: Nodes, keys: Array, candidates: Candidates, width: int, children: Nodes
    ) -> Generator[float, None, None]:
        """Makes the best children, and yields the work as it is done."""
        level, tally, work = self.level, candidates.tally, self.work[self.level.state.depth]
        batch, first = 1 + int(ITERATION / work), 0
        tally.count, tally.cutoff = 0, np.inf
        while first < len(keys):
            start, first = first, expand(level, nodes, first, min(first + batch, len(keys)), candidates)
            if first == len(keys) or not has_room(candidates, len(level.jobs)):
                narrow(candidates, 2 * width)
            yield 0.75 * work * (first - start)
        ranked = candidates.guide[: tally.count].argsort()
        steps = np.minimum(candidates.guide[ranked] / (RESOLUTION * self.scale), 2**40).astype(np.int64)
        distinct = np.unique(self._keys(keys, candidates)[ranked] + steps, return_index=True)[1]
        keep(candidates, ranked[np.sort(distinct)[:width]])  # the best first, so that the cutoff falls early
        grow(level, nodes, candidates, children)
        yield LEVEL_WORK + 0.25 * work * tally.count

    def _keys(self, parents: Array, candidates: Candidates) -> Array:
        """For each candidate, a hash of the sets of jobs at its ends."""
        count, codes = candidates.tally.count, self.codes[self.level.state.depth % 2]
        keys: Array = parents[candidates.parent[:count]] ^ codes[candidates.move[:count]]
        return keys

    def _best_leaf(self, nodes: Nodes, count: int) -> tuple[Array, Array]:
        """At each stage, the front's first machine to be free takes the back's first to be needed."""
        makespans, free = np.zeros(count), nodes.free[:count]
        for stage, machines in enumerate(self.level.counts):
            joined = free[:, FRONT, stage, :machines] + free[:, BACK, stage, :machines][:, ::-1]
            makespans = np.maximum(makespans, joined.max(axis=1))
        jobs = nodes.depth[makespans.argmin()].argsort()
        return jobs[FRONT::2].copy(), jobs[BACK::2].copy()


@kernel
def expand(level: Level, nodes: Nodes, first: int, last: int, candidates: Candidates) -> int:
    """Adds the children of nodes[first:last] while there is room. Returns the first node not done."""
    if first == 0:
        _gather_open_jobs(level)
    count = level.state.count
    for node in range(first, last):
        if not has_room(candidates, count):
            return node
        guide = _guide(level, nodes.free[node], nodes.open_work[node])
        for block in range((count + LANES - 1) // LANES):
            guides = _changes(level, nodes.free[node, level.state.depth % 2], level.blocks[block]) + guide
            better = bits(guides < candidates.tally.cutoff)
            while better:
                index, better = lowest_bit(better), better & (better - 1)
                place = block * LANES + index
                if place < count and nodes.depth[node, level.jobs[place]] == NONE:
                    add(candidates, node, level.jobs[place], 0, lane(guides, index))
    return last


@inner
def _gather_open_jobs(level: Level) -> None:
    count = 0
    for job in range(len(level.jobs)):
        if level.is_open[job]:
            level.jobs[count], level.is_open[job] = job, False
            for stage in range(len(level.counts)):
                level.blocks[count // LANES, stage, count % LANES] = level.times[job, stage]
            count += 1
    level.state.count = count


@inner
def _stage_at(level: Level, step: int) -> int:
    """The stage that the growing end meets at this step."""
    return len(level.counts) - 1 - step if level.state.depth % 2 == BACK else step


@inner
def _guide(level: Level, free: Array, open_work: Array) -> float:
    """A node's guide. Leaves the slopes in `terms`."""
    terms, end, softness = level.terms, level.state.depth % 2, level.state.softness
    hardness, stage_hardness = 1 / softness, 1 / (STAGE_SOFTNESS * softness)
    most_leave = most_meet = most_alone = -np.inf
    for step in range(len(terms)):
        stage, term = _stage_at(level, step), terms[step]
        near = far = 0.5 * open_work[stage]
        for machine in range(level.counts[stage]):
            near, far = near + free[end, stage, machine], far + free[1 - end, stage, machine]
        each, crossed = level.shares[stage], step * level.state.crossing
        term.leave, term.meet, term.alone = near * each - crossed, far * each + crossed, (near + far) * each
        most_leave, most_meet = max(most_leave, term.leave), max(most_meet, term.meet)
        most_alone = max(most_alone, term.alone)
    paths = stages = after = before = 0.0
    for step in range(len(terms) - 1, -1, -1):
        term = terms[step]
        term.leave = _exp((term.leave - most_leave) * hardness)
        term.meet = _exp((term.meet - most_meet) * hardness)
        term.alone = _exp((term.alone - most_alone) * stage_hardness)
        term.after = after = after + term.meet
        paths, stages = paths + term.leave * after, stages + term.alone
    for step in range(len(terms)):
        term, each = terms[step], level.shares[_stage_at(level, step)]
        before += term.leave
        leave, meet = term.leave * term.after * (1 / paths), term.meet * before * (1 / paths)
        alone = term.alone * (STAGE_WEIGHT / stages)
        term.idle, term.time = (leave + alone) * each, (leave - meet) * each / 2
        term.square = CURVATURE * (leave * hardness + alone * stage_hardness) * each * each
    longest_path = most_leave + most_meet + softness * math.log(paths)
    return float(longest_path + STAGE_WEIGHT * (most_alone + math.log(stages) / stage_hardness))


@inner
def _exp(power: float) -> float:
    """Never so small that a product of two is 0."""
    return math.exp(max(power, -300.0))


@inner
def _changes(level: Level, free: Array, times: Array) -> Vector:
    """What each job of a block would add to the guide. It takes the last machine to come free before it."""
    arrives = change = broadcast(0, times)
    forgiven = (1 - LAG_SHARE) * level.state.lag
    for step in range(len(level.terms)):
        stage, term = np.uint64(_stage_at(level, step)), level.terms[step]
        start = maximum(arrives, free[stage, 0])
        idle = start - free[stage, 0]
        lag, passed_over = idle, broadcast(0, times)
        for machine in range(1, level.counts[stage]):
            passed_over = passed_over + maximum(lag * LAG_SHARE, lag - forgiven)
            lag = start - free[stage, machine]
            idle = where(lag < 0, idle, passed_over + lag)
        time = load(times[stage])
        change = change + idle * (idle * term.square + term.idle) + time * term.time
        arrives = start + time
    return change


@kernel
def grow(level: Level, nodes: Nodes, candidates: Candidates, children: Nodes) -> None:
    """Turns the candidates into children."""
    for child in range(candidates.tally.count):
        parent, job, arrives = candidates.parent[child], candidates.move[child], 0.0
        for end in range(2):
            for stage in range(len(level.counts)):
                copy(nodes.free[parent, end, stage], children.free[child, end, stage])
        depths = children.depth[child]
        copy(nodes.depth[parent], depths)
        depths[job] = level.state.depth
        for each in range(len(depths)):
            level.is_open[each] |= depths[each] == NONE
        for step in range(len(level.counts)):
            stage = _stage_at(level, step)
            free = children.free[child, level.state.depth % 2, stage, : level.counts[stage]]
            arrives = _pass_stage(free, arrives, level.times[job, stage], level.state.lag)
            children.open_work[child, stage] = nodes.open_work[parent, stage] - level.times[job, stage]


@inner
def _pass_stage(free: Array, arrives: float, time: float, lag: float) -> float:
    """Keeps the free times in rising order, and returns the job's end."""
    carried = end = max(arrives, free[0]) + time
    for machine in range(len(free) - 1):
        kept = free[machine + 1] if arrives < free[machine + 1] else max(free[machine], arrives - lag)
        free[machine], carried = min(kept, carried), max(kept, carried)
    free[len(free) - 1] = carried
    return float(end)
