"""A flexible shop's routes as integer arrays, which the evaluator and the methods share."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from xlflow.shop.core.open_hours import ALWAYS_OPEN, OpenHours

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Routes:
    """The operations that are still to do, and the machines that can do each.

    Operations are numbered job by job. An *assignment* is an operation on one of its machines, and those are
    numbered operation by operation. A *plan* lists one assignment for each operation, with each job's in the
    order of its route. A machine's queue is the order of its assignments in that list.
    """

    # By operation.
    job: Ints
    #: Its place in the job's whole route, from 0. Steps that are done count.
    step: Ints

    # By assignment.
    operation: Ints
    machine: Ints
    #: For the whole quantity, and above 0.
    time: Ints
    #: The setup that is charged whatever came before, on top of any changeover.
    setup: Ints
    #: A running operation has one assignment. It is first in its queue, and has no setup left to do.
    is_running: Flags

    # By machine.
    #: A wait has no queue and no setups: it takes any number of jobs at once.
    is_wait: Flags
    hours: tuple[OpenHours, ...]

    #: By job. In every queue a lower rank goes first: below 0 if pinned to the front, above 0 to the back.
    rank: Ints
    #: A row (earlier, later) for each precedence between jobs. It holds in every queue that has both.
    pairs: Ints

    @cached_property
    def first_operation(self) -> Ints:
        """By job, and one more: job j has the operations from `[j]` up to `[j + 1]`."""
        return np.searchsorted(self.job, np.arange(len(self.rank) + 1))

    @cached_property
    def first_assignment(self) -> Ints:
        """By operation, and one more, likewise."""
        return np.searchsorted(self.operation, np.arange(len(self.job) + 1))

    @cached_property
    def start_pairs(self) -> Ints:
        """The `pairs` in which neither job has begun, so that the later may not start before the earlier."""
        first = self.first_operation[:-1]
        is_new = (self.step[first] == 0) & ~self.is_running[self.first_assignment[first]]
        pairs: Ints = self.pairs[is_new[self.pairs].all(axis=1)]
        return pairs

    @property
    def has_hours(self) -> bool:
        """Whether any machine is out of work for a part of the shop's time."""
        return any(hours is not ALWAYS_OPEN for hours in self.hours)

    @property
    def has_constraints(self) -> bool:
        return bool(self.rank.any() or len(self.pairs))

    def assignments_of(self, operation: int) -> range:
        return range(self.first_assignment[operation], self.first_assignment[operation + 1])
