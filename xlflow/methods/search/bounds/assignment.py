"""The assignment problem, by shortest augmenting paths. Rows can be added or freed one at a time."""

from typing import NamedTuple

import numpy as np

from xlflow.methods.search.kernel.jit import Array, inner
from xlflow.shop.core.ticks import LARGEST_COST

FREE = -1


class Assignment(NamedTuple):
    """A partial assignment of rows to columns, with its dual prices.

    No cost is below the sum of its row's and its column's price, and those assigned equal it.
    """

    state: Array  # the next four, end to end
    column_of: Array  # [row], or FREE
    row_of: Array  # [column], or FREE
    row_price: Array
    column_price: Array
    # Buffers, by column
    distance: Array
    reached_from: Array
    waiting: Array  # the columns not yet reached, then the others


def empty_assignment(size: int) -> Assignment:
    arrays = np.zeros((7, size), np.int64)
    arrays[:2] = FREE
    return Assignment(arrays[:4].ravel(), *arrays)


@inner
def assign_all(costs: Array, match: Assignment) -> None:
    """Solves the whole problem. The column prices of an earlier call are a warm start."""
    for row in range(len(costs)):
        match.column_of[row] = match.row_of[row] = FREE
    for row in range(len(costs)):
        assign(costs, match, row, LARGEST_COST)


@inner
def assign(costs: Array, match: Assignment, start: int, limit: int) -> int:
    """Give the free row `start` a column, moving other rows as cheaply as possible.

    The sum of all prices rises by the row's new price. Returns how many rows were scanned, or minus that if
    the price would reach `limit` and the row stays free.
    """
    size = left = len(costs)
    for column in range(size):
        match.distance[column], match.waiting[column] = LARGEST_COST, column
    match.row_price[start] = reach = column = 0
    row = start
    while row != FREE:
        nearest = _relax_from(costs, match, row, reach, left)
        left -= 1
        column = match.waiting[nearest]
        match.waiting[nearest], match.waiting[left] = match.waiting[left], column
        reach, row = match.distance[column], match.row_of[column]
        if reach >= limit:
            return left - size

    match.row_price[start] = reach
    for slot in range(left + 1, size):
        passed = match.waiting[slot]
        match.row_price[match.row_of[passed]] += reach - match.distance[passed]
        match.column_price[passed] -= reach - match.distance[passed]
    while column != FREE:
        row = match.row_of[column] = match.reached_from[column]
        match.column_of[row], column = column, match.column_of[row]
    return size - left


@inner
def _relax_from(costs: Array, match: Assignment, row: int, reach: int, left: int) -> int:
    """Shorten the paths to the waiting columns through this row, and return the slot of the nearest."""
    base, nearest, shortest = reach - match.row_price[row], 0, LARGEST_COST
    for slot in range(left):
        column = match.waiting[slot]
        distance = base + costs[row, column] - match.column_price[column]
        if distance < match.distance[column]:
            match.distance[column], match.reached_from[column] = distance, row
        if match.distance[column] < shortest:
            nearest, shortest = slot, match.distance[column]
    return nearest
