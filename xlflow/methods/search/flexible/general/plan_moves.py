"""Moves on a plan that is listed by start time. Each leaves the rows above the *cursor* alone.

A move pairs the operation at the cursor with a later one, its *partner*, on a machine that could do it.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.jit import Array, Record, inner, record
from xlflow.methods.search.kernel.rng import below, uniform

#: How many rows down a partner is looked for.
REACH = 600
#: The shares of the moves that only change a machine, and with those that also push a job, pull one, or swap.
REASSIGN, PUSH, PULL, SWAP = 0.03, 0.25, 0.5, 0.98
#: After this share of the moves a whole stage chooses its machines again: without changeovers, and with.
SHARE_OUT = (0.6, 0.1)


class Moves(NamedTuple):
    """A plan, and a trial plan that differs from it only from `state.cursor` to `state.last`."""

    state: Record
    rng: Array
    plan: Array
    trial: Array
    #: By operation, in `plan`.
    row: Array
    #: By job: equal to `state.move` if this move shifts it.
    mark: Array
    #: By operation: the first machine that can do it, which stands for its stage.
    stage: Array
    #: By machine.
    has_changeovers: Array
    #: Buffers of (assignment, wanted row), for the marked jobs and the others.
    marked: Array
    others: Array


def new_moves(shop: Shop, rng: Array) -> Moves:
    plan, trial, row = np.zeros((3, len(shop.operations)), np.int64)
    state = record(cursor=0, last=0, move=0, chooses_machines=0, stage=NONE)
    marked, others = np.zeros((2, len(plan), 2), np.int64)
    stage = shop.assignments["machine"][shop.operations["first"]]
    mark, has_changeovers = np.zeros(len(shop.jobs), np.int64), shop.changeovers.max(axis=(1, 2)) > 0
    return Moves(state, rng, plan, trial, row, mark, stage, has_changeovers, marked, others)


@inner
def propose(shop: Shop, moves: Moves, kind_before: int) -> bool:
    """Makes a random trial plan, or returns False. `kind_before` is what the cursor's machine did last."""
    state, rng = moves.state, moves.rng
    state.move, state.last, state.chooses_machines = state.move + 1, state.cursor, False
    here = shop.assignments[moves.plan[state.cursor]]
    operation, choice = shop.operations[here.operation], uniform(rng)
    there = shop.assignments[operation.first + below(rng, operation.end - operation.first)]
    has_changeovers = moves.has_changeovers[here.machine]
    is_shared_out = uniform(rng) < SHARE_OUT[int(has_changeovers)] and operation.end - operation.first > 1
    state.stage = moves.stage[here.operation] if is_shared_out else NONE
    if here.is_running or shop.machines[there.machine].is_wait or choice < REASSIGN:
        return _reassign(shop, moves, state.cursor, there.machine)
    is_push, by_kind = choice < PUSH, has_changeovers and uniform(rng) < 0.4
    wanted = NONE if not by_kind else kind_before if PUSH <= choice < PULL else here.kind
    partner = _partner(shop, moves, there.machine, wanted)
    if partner == NONE:
        return False
    if choice < PULL:
        source, machine = (state.cursor, there.machine) if is_push else (partner, here.machine)
        return _shift(shop, moves, source, partner, machine)
    if choice < SWAP or there.machine == here.machine:
        return _swap(shop, moves, partner)
    return _exchange_queues(shop, moves, partner, here.machine, there.machine)


@inner
def _on_machine(shop: Shop, operation: int, machine: int) -> int:
    """The operation's assignment to that machine, or `NONE`."""
    for row in range(shop.operations[operation].first, shop.operations[operation].end):
        if shop.assignments[row].machine == machine:
            return row
    return NONE


@inner
def _reassign(shop: Shop, moves: Moves, row: int, machine: int) -> bool:
    """Gives a row of the trial plan to that machine, if it can do it. Returns whether that is a change."""
    assignment = _on_machine(shop, shop.assignments[moves.trial[row]].operation, machine)
    if assignment == NONE or assignment == moves.trial[row]:
        return False
    moves.trial[row] = assignment
    return True


@inner
def _partner(shop: Shop, moves: Moves, machine: int, kind: int) -> int:
    """The row of one of the machine's next operations, mostly a near one, and of this kind unless `NONE`."""
    found, cursor = NONE, moves.state.cursor
    stay = 0.3 if kind != NONE or uniform(moves.rng) < 0.6 else 0.85
    for row in range(cursor + 1, min(cursor + REACH, len(moves.plan))):
        assignment = shop.assignments[moves.plan[row]]
        if assignment.machine == machine and (kind == NONE or assignment.kind == kind):
            found = row
            if uniform(moves.rng) > stay:
                break
    return found


@inner
def _shift(shop: Shop, moves: Moves, source: int, partner: int, machine: int) -> bool:
    """Moves the cursor's job behind the partner, or the partner's job to the cursor, onto this machine.

    The rest of its batch may come too. So may the jobs' later operations, by as many rows.
    """
    state, rng = moves.state, moves.rng
    is_push, distance = source == state.cursor, partner - state.cursor
    end = _mark_batch(shop, moves, source, partner if is_push else len(moves.plan), machine)
    state.last = max(partner, end)
    if uniform(rng) < 0.4:
        state.chooses_machines = uniform(rng) < 0.8
        for row in range(source, end + 1):
            job = shop.assignments[moves.plan[row]].job
            if moves.mark[job] == state.move:
                state.last = max(state.last, moves.row[shop.jobs[job].end - 1] + distance * is_push)
        state.last = min(state.last, len(moves.plan) - 1)
    _merge(shop, moves, distance if is_push else -distance - 1)
    return True


@inner
def _mark_batch(shop: Shop, moves: Moves, source: int, end: int, machine: int) -> int:
    """Marks and reassigns a row, and perhaps those of its kind that follow in its queue. Returns the last."""
    first, last = shop.assignments[moves.plan[source]], source
    count = 1 + below(moves.rng, 8) if moves.has_changeovers[machine] and uniform(moves.rng) < 0.25 else 1
    for row in range(source, min(end, source + REACH)):
        assignment = shop.assignments[moves.plan[row]]
        if assignment.machine == first.machine:
            if assignment.kind != first.kind:
                break
            moves.mark[assignment.job], last, count = moves.state.move, row, count - 1
            _reassign(shop, moves, row, machine)
            if count == 0:
                break
    return last


@inner
def _merge(shop: Shop, moves: Moves, distance: int) -> None:
    """Lists the trial's rows again with the marked jobs' so much later. Each job keeps its order."""
    state, trial, marked = moves.state, moves.trial, moves.marked
    others = count = 0
    for row in range(state.cursor, state.last + 1):
        if moves.mark[shop.assignments[trial[row]].job] == state.move:
            marked[count, 0], marked[count, 1] = trial[row], row + distance
            count += 1
        else:
            moves.others[others, 0], moves.others[others, 1] = trial[row], row
            others += 1
    for row in range(state.last, state.cursor - 1, -1):
        if count and (others == 0 or marked[count - 1, 1] >= moves.others[others - 1, 1]):
            count -= 1
            trial[row] = marked[count, 0]
        else:
            others -= 1
            trial[row] = moves.others[others, 0]


@inner
def _swap(shop: Shop, moves: Moves, partner: int) -> bool:
    """Two jobs take each other's rows and machines, for one step or for as many as they can."""
    state, row = moves.state, moves.row
    one, other = shop.assignments[moves.plan[state.cursor]], shop.assignments[moves.plan[partner]]
    a, b, goes_on, is_valid = one.operation, other.operation, uniform(moves.rng) < 0.4, False
    if one.job == other.job or not (shop.operations[b].is_first or row[b - 1] < state.cursor):
        return False
    while goes_on or not is_valid:
        for_a = _on_machine(shop, a, shop.assignments[moves.plan[row[b]]].machine)
        for_b = _on_machine(shop, b, shop.assignments[moves.plan[row[a]]].machine)
        moves.trial[row[b]] = moves.plan[row[a]] if for_a == NONE else for_a
        moves.trial[row[a]] = moves.plan[row[b]] if for_b == NONE else for_b
        state.last = max(state.last, row[a], row[b])
        a_ends, b_ends = shop.operations[a].is_last, shop.operations[b].is_last
        is_valid = (a_ends != 0 or row[a + 1] > row[b]) and (b_ends != 0 or row[b + 1] > row[a])
        if a_ends or b_ends:
            break
        a, b = a + 1, b + 1
    return is_valid


@inner
def _exchange_queues(shop: Shop, moves: Moves, partner: int, one: int, other: int) -> bool:
    """Two machines take each other's operations, down to the partner or to the end."""
    state = moves.state
    state.last = partner if uniform(moves.rng) < 0.6 else len(moves.plan) - 1
    for row in range(state.cursor, state.last + 1):
        machine = shop.assignments[moves.plan[row]].machine
        if machine == one or machine == other:  # noqa: SIM109
            _reassign(shop, moves, row, one + other - machine)
    return True
