"""The evaluator's figures, in the units and the order in which a sheet shows them."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from xlflow.cells.values import serial_number
from xlflow.sheets.core.formulas import Cell, term
from xlflow.sheets.schedule.summary import MachineLoad
from xlflow.shop.core.ticks import NEVER, Ints, from_ticks
from xlflow.shop.flexible.evaluator import rows_by_job
from xlflow.shop.hours.week import DAY
from xlflow.shop.schedule import Schedule


class Figures:
    """A schedule's times as cell values. Operations are numbered as in its timetable."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.problem, self.table = schedule, schedule.problem, schedule.timetable
        self.ticks = self.problem.ticks
        self.makespan = int(self.table.completion.max())

    def numbers(self, ticks: Ints) -> list[float]:
        """In the person's own unit."""
        scale = self.ticks.per_time
        numbers: list[float] = (ticks if scale == 1 else ticks / scale).tolist()
        return numbers

    def times(self, ticks: Ints, *, ending: bool = False) -> list[float]:
        """Working times as the sheet shows them: with a calendar, as dates."""
        if (axis := self.problem.axis) is None:
            return self.numbers(ticks)
        return [serial_number(axis.clock_time(time, ending=ending)) for time in self.numbers(ticks)]

    def spans(self, operations: Ints) -> tuple[list[float], list[float]]:
        """Their starts and ends. One of no length does not wait for the end of a break."""
        starts = self.times(self.table.start[operations])
        ends = self.times(self.table.end[operations], ending=True)
        return [*map(min, starts, ends)] if self.problem.axis else starts, ends

    def due(self, jobs: Ints) -> list[float | str]:
        due = self.ticks.due[jobs]
        times = self.times(np.where(due == NEVER, 0, due), ending=True)
        if self.problem.axis:  # midnight as in `Clock.deadlines`
            times = [each if each % 1 else each - 1 / DAY for each in times]
        return self._if_due(jobs, times)

    def lateness(self, jobs: Ints) -> list[float | str]:
        completion = self.table.completion[self._positions[jobs]]
        return self._if_due(jobs, self.numbers(completion - self.ticks.due[jobs]))

    def families(self, jobs: Ints) -> list[str]:
        """Empty if the problem has none."""
        families = self.problem.family
        return [families[job] or "" for job in jobs] if families else []

    def loads(self, names: Sequence[Cell]) -> Iterator[MachineLoad]:
        table, routes, scale = self.table, self.ticks.routes, self.ticks.per_time
        sums = np.zeros((len(names), 3), np.int64)
        critical = np.where(self.schedule.slack > 0, 0, table.work)
        np.add.at(sums, table.machine, np.column_stack([table.work, table.setup, critical]))
        for machine, free in enumerate(self.ticks.available.tolist()):
            work, setups, critical_work = (term(from_ticks(each, scale)) for each in sums[machine].tolist())
            at_work = self.makespan - free
            if routes:
                own_time = routes.hours[machine].own_time
                at_work = max(0, own_time(self.makespan) - own_time(free))
            capacity = None if routes and routes.is_wait[machine] else term(from_ticks(at_work, scale))
            yield MachineLoad(names[machine], work, setups, critical_work, capacity)

    @cached_property
    def by_step(self) -> Ints:
        """In a permutation flow, the operations by step and position."""
        return np.arange(len(self.table.job)).reshape(len(self.table.order), -1).T

    @cached_property
    def by_place(self) -> Ints:
        """In the flexible flow, the operations in the order of the plan."""
        return rows_by_job(self.ticks.flexible, self.schedule.solution, self.table.order).argsort()

    @cached_property
    def steps(self) -> Ints:
        """In the flexible flow, each operation's step in its route, from 1."""
        routes, steps = self.ticks.flexible, np.empty_like(self.table.job)
        steps[self.by_place] = routes.step[routes.operation[list(self.schedule.solution)]] + 1
        return steps

    @cached_property
    def queues(self) -> list[Ints]:
        """In the flexible flow, each machine's operations, first to last."""
        machines = self.table.machine[self.by_place]
        return [self.by_place[machines == machine] for machine in range(len(self.problem.machines))]

    @cached_property
    def turns(self) -> Ints:
        """In the flexible flow, each operation's place in its queue, from 0."""
        turns = np.empty_like(self.table.job)
        for queue in self.queues:
            turns[queue] = np.arange(len(queue))
        return turns

    @cached_property
    def _positions(self) -> Ints:
        return self.table.order.argsort()

    def _if_due(self, jobs: Ints, figures: list[float]) -> list[float | str]:
        return ["" if due == NEVER else each for due, each in zip(self.ticks.due[jobs], figures, strict=True)]
