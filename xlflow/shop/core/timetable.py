"""The times of a schedule's operations, in the one form that every flow gives them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xlflow.shop.core.ticks import Ints


class TimeGrid(NamedTuple):
    """A timetable in which all jobs have the same steps: the machines, and then unloading if there is any."""

    machine: Ints  # by step
    setup: Ints
    start: Ints
    end: Ints


@dataclass(frozen=True, eq=False)
class Timetable:
    """Each operation's machine and times, in ticks. Operations go job by job, in the order of the jobs."""

    #: The jobs, in the order in which they start.
    order: Ints
    # By operation.
    job: Ints
    machine: Ints
    setup: Ints
    #: The processing time. It is less than `end - start` if the machine pauses.
    work: Ints
    start: Ints
    end: Ints
    #: By position in the order.
    completion: Ints

    @property
    def first(self) -> Ints:
        """The first operation of the job in each position."""
        return np.flatnonzero(np.diff(self.job, prepend=-1))

    def queue(self, machine: int) -> Ints:
        """A machine's operations, first to last."""
        operations = np.flatnonzero(self.machine == machine)
        queue: Ints = operations[np.lexsort((self.end[operations], self.start[operations]))]
        return queue

    def grid(self) -> TimeGrid:
        """The times by [position, step], in a permutation flow."""
        machine, setup, start, end = (
            each.reshape(len(self.order), -1) for each in (self.machine, self.setup, self.start, self.end)
        )
        return TimeGrid(machine[0], setup, start, end)
