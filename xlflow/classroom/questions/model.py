"""Building the assignment model for Excel's Solver: first as Wagner left it, then with Stafford's anchors."""

from collections.abc import Sequence

import numpy as np

from xlflow.classroom.core.entries import TOLERANCE, Entries
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Handout
from xlflow.classroom.questions.model_sheet import PARTS, ModelSheet, Solution
from xlflow.sheets.reports.report import ReportTable
from xlflow.shop.schedule import Schedule


class SolverModel:
    parts = PARTS

    def solution(self, exercise: Exercise) -> Solution:
        problem, table = exercise.problem, Schedule(exercise.problem, exercise.best).timetable.grid()
        start, end, machines = table.start.T, table.end.T, problem.machines

        def by_position(title: str, labels: Sequence[str], rows: np.ndarray) -> ReportTable:
            headings = [f"{title}, by position", *map(str, range(1, len(problem.jobs) + 1))]
            return ReportTable(
                title, headings, [[label, *row] for label, row in zip(labels, rows.tolist(), strict=True)]
            )

        # Unanchored, the first job can wait long enough for the last machine never to be idle, even at first.
        claims = [("Makespan", int((end - start)[-1].sum())), (f"First start on {machines[-1]}", 0)]
        return Solution(
            by_position("Grid", problem.jobs, np.identity(len(problem.jobs), int)[:, list(exercise.best)]),
            by_position("P", machines, end - start),
            by_position("Idle", machines[1:], (start - np.insert(end[:, :-1], 0, 0, axis=1))[1:]),
            by_position("Wait", machines[:-1], start[1:] - end[:-1]),
            ReportTable("Without anchors", ["Solver's answer", "Value"], claims),
        )

    def write(self, handout: Handout) -> None:
        ModelSheet(handout, self.solution(handout.exercise)).write()

    def mark(self, exercise: Exercise, entries: Entries) -> list[float]:
        claims = [row[1:] for row in self.solution(exercise).unanchored.rows]
        unanchored = entries.share_right("unanchored", claims)
        grid, idle, wait = (np.nan_to_num(entries.numbers(name)) for name in ("grid", "idle", "wait"))
        order = tuple(grid.argmax(axis=0).tolist())
        if len(set(order)) < len(order) or not _vanishes(grid - np.identity(len(order))[:, list(order)]):
            return [0, 0, 0, unanchored, 0, 0]

        times = np.array(exercise.problem.times)[list(order)].T
        idle = np.insert(idle, 0, 0, axis=0)
        one_way = (idle[:-1] + times[:-1] + wait)[:, 1:]
        other_way = (wait + times[1:])[:, :-1] + idle[1:, 1:]
        return [
            1,
            entries.share_right("positions", times),
            _vanishes(one_way - other_way) and min(idle.min(), wait.min()) > -TOLERANCE,
            unanchored,
            _vanishes(wait[:, 0]) and _vanishes(idle[1:, 0] - times[:-1, 0].cumsum()),
            exercise.value(order) == exercise.optimum,
        ]


def _vanishes(differences: np.ndarray) -> bool:
    return bool((abs(differences) < TOLERANCE).all())
