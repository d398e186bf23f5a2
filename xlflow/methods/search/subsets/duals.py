"""Dual solutions of the completion-time LP, each of which bounds every order by a sum over its positions.

Operations form a grid of positions and machines, and a completion time is the longest path to it. A dual
charges each position's lateness at some rate, and sends that much flow along paths of the grid. Any such
flow is valid. Good ones come from a game: the flow answers the average order so far with its nearly longest
paths, and the order answers that flow with the cheapest assignment of jobs to positions.
"""

import math
from typing import NamedTuple

import numpy as np

from xlflow.methods.search.bounds.assignment import Assignment, assign_all, empty_assignment
from xlflow.methods.search.kernel.jit import Array, inner, kernel
from xlflow.methods.search.subsets.small_shop import SmallShop, run_next

_ROUNDS_PER_JOB = 5
#: Paths share the flow if their lengths are within about this share of a mean time. That steadies the game.
_SOFTNESS = 0.1
#: The share of the jobs that is placed in the deepest node to get a dual of its own.
_DEEPEST = 0.7


class Dual(NamedTuple):
    """A dual solution, as a flow through the grid, in parts of a tick for each tick."""

    rate: Array  # [position]: at most the least weight
    through: Array  # [position, machine]: the flow through this operation
    along: Array  # [position, machine]: the part of it that comes from the position before


class Game(NamedTuple):
    """The state of the fictitious play that finds a dual.

    The columns of `jobs` and `average` are the machines and then the due date.
    """

    jobs: Array  # [open job]
    average: Array  # [position]: of the orders played
    rate: Array  # [position]: the most it may be
    finish: Array  # [position + 1, machine], after a row of ready times
    share: Array  # [position, machine]: of its flow, what comes from the position before
    flow: Array  # [position]: through each machine, and then minus the rate
    mean_flow: Array
    costs: Array  # [position, open job]
    match: Assignment


def varied_duals(shop: SmallShop, count: int) -> list[Dual]:
    """`count` duals: the root's, one that charges nothing, and others for ever deeper random nodes."""
    rng, rounds = np.random.default_rng(0), _ROUNDS_PER_JOB * shop.jobs
    duals = [dual_below(shop, np.arange(shop.jobs), shop.available, rounds)]
    if shop.first_charged == 0 and (shop.due > shop.release).any():
        duals.append(Dual(*map(np.zeros_like, duals[0])))
    while len(duals) < count:
        order, ready = rng.permutation(shop.jobs), shop.available.copy()
        depth = int(shop.jobs * len(duals) / count * _DEEPEST)
        for job in order[:depth]:
            run_next(shop, ready, shop.jobs + 1, job, ready)
        duals.append(dual_below(shop, order[depth:], ready, rounds))
    return duals


def dual_below(shop: SmallShop, open_jobs: Array, ready: Array, rounds: int) -> Dual:
    """A dual that suits the orders of `open_jobs` after machines are `ready`."""
    softness = _SOFTNESS * max(1.0, shop.times.mean())
    count, machines = len(open_jobs), shop.machines
    jobs = np.column_stack([shop.times + shop.setups[-1], shop.due])[open_jobs].astype(float)
    most = np.where(np.arange(shop.jobs) >= shop.first_charged, float(shop.weight.min()), 0)
    game = Game(
        jobs,
        np.tile(jobs.mean(axis=0), (count, 1)),
        most[-count:],
        np.tile(ready.astype(float), (count + 1, 1)),
        np.ones((count, machines)),
        np.zeros((count, machines + 1)),
        np.zeros((count, machines + 1)),
        np.zeros((count, count), np.int64),
        empty_assignment(count),
    )
    _play(game, softness, rounds)
    wanted = np.pad(game.mean_flow * shop.parts, ((shop.jobs - count, 0), (0, 0)))
    dual = Dual(np.zeros(shop.jobs, np.int64), *np.zeros((2, shop.jobs, machines), np.int64))
    dual.rate[:] = np.clip(np.rint(-wanted[:, -1]), 0, most * shop.parts)
    _round_flow(wanted, dual)
    return dual


@kernel
def _play(game: Game, softness: float, rounds: int) -> None:
    count, columns = game.jobs.shape
    for turn in range(rounds):
        _schedule_softly(game, softness)
        _send_flow(game, softness)
        for position in range(count):
            for job in range(count):
                cost = 0.0
                for column in range(columns):
                    cost += game.flow[position, column] * game.jobs[job, column]
                game.costs[position, job] = 64 * cost
        assign_all(game.costs, game.match)
        step = 2 / (turn + 3)
        for position in range(count):
            played = game.jobs[game.match.column_of[position]]
            for column in range(columns):
                _mix(game.average[position], played, column, step)
                _mix(game.mean_flow[position], game.flow[position], column, step if turn else 1.0)


@inner
def _mix(mean: Array, latest: Array, column: int, step: float) -> None:
    mean[column] += step * (latest[column] - mean[column])


@inner
def _soft_step(lead: float, softness: float) -> tuple[float, float]:
    """A smooth max(lead, 0), and its slope."""
    length = math.sqrt(lead * lead + softness * softness)
    return (lead + length) / 2, (1 + lead / length) / 2


@inner
def _schedule_softly(game: Game, softness: float) -> None:
    for position in range(len(game.jobs)):
        arrival = game.finish[position, 0]
        for machine in range(game.finish.shape[1]):
            if machine > 0:
                wait, game.share[position, machine] = _soft_step(
                    game.finish[position, machine] - arrival, softness
                )
                arrival += wait
            arrival += game.average[position, machine]
            game.finish[position + 1, machine] = arrival


@inner
def _send_flow(game: Game, softness: float) -> None:
    count, machines = game.share.shape
    for position in range(count - 1, -1, -1):
        lateness = game.finish[position + 1, machines - 1] - game.average[position, machines]
        flow = game.rate[position] * _soft_step(lateness, softness)[1]
        game.flow[position, machines] = -flow
        for machine in range(machines - 1, -1, -1):
            if position + 1 < count:
                flow += game.flow[position + 1, machine] * game.share[position + 1, machine]
            game.flow[position, machine] = flow
            flow *= 1 - game.share[position, machine]


@kernel
def _round_flow(wanted: Array, dual: Dual) -> None:
    """Route `dual.rate` in whole numbers, close to `wanted`. No flow is lost, whatever is wanted."""
    positions, machines = dual.through.shape
    for position in range(positions - 1, -1, -1):
        flow = dual.rate[position]
        for machine in range(machines - 1, -1, -1):
            if position + 1 < positions:
                flow += dual.along[position + 1, machine]
            dual.through[position, machine] = flow
            upward = 0
            if machine > 0:
                later = dual.along[position + 1, machine - 1] if position + 1 < positions else 0
                upward = min(flow, max(0, round(wanted[position, machine - 1]) - later))
            dual.along[position, machine] = flow - upward
            flow = upward
