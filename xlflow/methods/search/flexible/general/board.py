"""A schedule from an order of the jobs: each in turn takes the best gaps that those before it have left.

No operation is ever delayed by a later job, so jobs can be taken out again in reverse.
"""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.flexible.clocks import own_time, resumption
from xlflow.methods.search.flexible.evaluate import arrival
from xlflow.methods.search.flexible.rules import is_after
from xlflow.methods.search.flexible.shop import NONE, Shop, table
from xlflow.methods.search.kernel.evaluate import SETUP_TIME
from xlflow.methods.search.kernel.jit import Array, Record, inner
from xlflow.shop.core.ticks import NEVER


class Board(NamedTuple):
    """A planning board: each machine's bookings, on its own clock."""

    #: By machine, its rows of `bookings`. The first stands for the time before it is available.
    lanes: Array
    bookings: Array
    #: By operation. `start` is only kept for a job's first, and `begin` is on the machine's clock.
    slots: Array


def new_board(shop: Shop) -> Board:
    room = np.bincount(shop.assignments["machine"], minlength=len(shop.machines)) + 1
    return Board(
        table(len(room), first=room.cumsum() - room, end=0),
        table(room.sum(), begin=0, end=0, kind=NONE, setup=0, level=0, job=NONE),
        table(len(shop.operations), assignment=0, booking=0, begin=0, start=0, end=0),
    )


@inner
def clear_board(shop: Shop, board: Board) -> None:
    """Leaves only the running operations, as part of the time before their machines are available."""
    for machine in range(len(board.lanes)):
        lane, clock = board.lanes[machine], shop.machines[machine]
        lane.end = lane.first + 1
        board.bookings[lane.first].end = own_time(clock, shop.periods, clock.available)
    for job in range(len(shop.jobs)):
        operation = shop.jobs[job].first
        row = shop.operations[operation].first
        assignment, slot = shop.assignments[row], board.slots[operation]
        if assignment.is_running:
            clock, busy = (
                shop.machines[assignment.machine],
                board.bookings[board.lanes[assignment.machine].first],
            )
            slot.assignment, slot.booking = row, NONE
            slot.begin = max(busy.end, own_time(clock, shop.periods, shop.jobs[job].release))
            slot.end = resumption(clock, shop.periods, slot.begin + assignment.time - 1)[0] + 1
            if not clock.is_wait:
                busy.end, busy.kind = slot.begin + assignment.time, assignment.kind


@inner
def book_job(shop: Shop, board: Board, job: Record) -> int:
    """Books all of a job's operations, and returns how much setup time that adds."""
    added = 0
    for operation in range(job.first, job.end):
        if not shop.assignments[shop.operations[operation].first].is_running:
            added += _choose(shop, board, job, operation)
            _book(shop, board, operation)
    return added


@inner
def _choose(shop: Shop, board: Board, job: Record, operation: int) -> int:
    """Fills in the slot that ends soonest, counting the setup that it adds, which is returned."""
    ready, slot = arrival(shop, board.slots, operation), board.slots[operation]
    price, least, setup = 50 if shop.objective == SETUP_TIME else 2, NEVER, 0
    for row in range(shop.operations[operation].first, shop.operations[operation].end):
        assignment = shop.assignments[row]
        clock = shop.machines[assignment.machine]
        booking, begin, added = _first_gap(shop, board, job, assignment, own_time(clock, shop.periods, ready))
        end = resumption(clock, shop.periods, begin + assignment.time - 1)[0] + 1
        if end + price * added < least:
            least, setup = end + price * added, added
            slot.assignment, slot.booking, slot.begin, slot.end = row, booking, begin, end
    return setup


@inner
def _first_gap(shop: Shop, board: Board, job: Record, assignment: Record, ready: int) -> tuple[int, int, int]:
    """The booking that it would become, its begin, and the setup time that it would add."""
    lane, bookings, changeovers = board.lanes[assignment.machine], board.bookings, shop.changeovers
    machine, kind, row = assignment.machine, assignment.kind, lane.end
    while bookings[row - 1].begin > ready and not _must_follow(shop, job, assignment, bookings[row - 1]):
        row -= 1
    while True:
        before = bookings[row - 1]
        setup = assignment.setup + changeovers[machine, before.kind, kind]
        begin = max(ready, before.end + setup)
        if row == lane.end:
            return row, begin, setup
        after = bookings[row]
        changeover = changeovers[machine, kind, after.kind]
        if begin + assignment.time + after.setup + changeover <= after.begin:
            return row, begin, setup + changeover - changeovers[machine, before.kind, after.kind]
        row += 1


@inner
def _must_follow(shop: Shop, job: Record, assignment: Record, booking: Record) -> bool:
    return shop.has_rules and (booking.level < assignment.level or is_after(shop.pairs, job, booking.job))


@inner
def _book(shop: Shop, board: Board, operation: int) -> None:
    slot = board.slots[operation]
    assignment = shop.assignments[slot.assignment]
    lane, clock = board.lanes[assignment.machine], shop.machines[assignment.machine]
    if shop.operations[operation].is_first:
        slot.start = resumption(clock, shop.periods, slot.begin)[0]
    if clock.is_wait:
        slot.booking = NONE
        return
    for row in range(lane.end, slot.booking, -1):
        board.bookings[row] = board.bookings[row - 1]
    lane.end += 1
    booking = board.bookings[slot.booking]
    booking.begin, booking.end, booking.setup = slot.begin, slot.begin + assignment.time, assignment.setup
    booking.kind, booking.level, booking.job = assignment.kind, assignment.level, assignment.job


@inner
def cancel_job(shop: Shop, board: Board, job: Record) -> None:
    """Takes out the job that was booked last."""
    for operation in range(job.end - 1, job.first - 1, -1):
        slot = board.slots[operation]
        if slot.booking != NONE:
            lane = board.lanes[shop.assignments[slot.assignment].machine]
            lane.end -= 1
            for row in range(slot.booking, lane.end):
                board.bookings[row] = board.bookings[row + 1]


@inner
def read_starts(shop: Shop, board: Board) -> None:
    for operation in range(len(board.slots)):
        slot = board.slots[operation]
        clock = shop.machines[shop.assignments[slot.assignment].machine]
        slot.start = resumption(clock, shop.periods, slot.begin)[0]
