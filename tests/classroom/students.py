"""A student at a returned workbook, who knows only what its sheet shows."""

import re

import numpy as np

from tests.examples import all_costs
from tests.spreadsheets import Opened
from xlflow import Problem, Schedule, solve
from xlflow.classroom.generation import ExerciseRequest, draw_exercises
from xlflow.classroom.handouts import write_handouts


def hand_out(folder, topic, students, rule=None, jobs=4):
    """The students' workbooks, in the order of their names."""
    plan = ExerciseRequest.of(topic, rule, jobs, None, seed=1)
    write_handouts(plan, draw_exercises(plan, students), len(students), folder)
    return sorted(folder.iterdir())


class Student(Opened):
    def __init__(self, path):
        super().__init__(path)
        (_, *headings), *rows = self.values("jobs")
        times, count = np.array([row[1:] for row in rows]), len(rows)
        data = {"jobs": [row[0] for row in rows]}
        if headings[-1] == "Unload":
            times, data["unload"] = times[:, :-1], times[:, -1]
        if "xlflow_setups" in self.sheet.defined_names:
            lines = [row[1:] for row in self.values("setups") if isinstance(row[1], int)]
            data["setups"] = np.reshape(lines, (-1, count + 1, count))
        self.problem = Problem(times, **data)

    @property
    def set_order(self):
        """The order that the sheet gives, to work out or to beat."""
        text = " ".join(str(cell.value) for cell in self.sheet["A"])
        return tuple(map(self.problem.jobs.index, re.search(r"\w( → \w)+", text)[0].split(" → ")))

    def costs(self):
        return all_costs(self.problem)["makespan"]

    def last_optimum(self):
        """Where several tie, this is not the one that the key has."""
        costs = self.costs()
        return min(reversed(costs), key=costs.get)

    def worst(self):
        costs = self.costs()
        return max(costs, key=costs.get)

    def by_rule(self, rule):
        return solve(self.problem, method=rule).schedule.order

    def fill(self, name, rows):
        for row, values in enumerate(np.atleast_2d(np.array(rows, dtype=object))):
            for column, value in enumerate(values):
                self.type(f"entry_{name}", row, column, value)

    def type_order(self, order):
        self.fill("order", Schedule(self.problem, order).sequence)

    def work_out(self, order, *measures):
        schedule = Schedule(self.problem, order)
        self.fill("times", schedule.timetable.grid().end)
        for name in measures:
            self.fill(name, schedule.measures[name])

    def work_out_cycles(self):
        """By Baker's formula, and not as the key does."""
        times, unload, order = self.problem.times, self.problem.unload, self.set_order
        for cycle in range(len(order) + 3):
            at = [order[cycle - step] if 0 <= cycle - step < len(order) else None for step in range(4)]
            busy = [None if job is None else times[job][station] for station, job in enumerate(at[:3])]
            if at[3] is not None:
                busy[0] = (busy[0] or 0) + unload[at[3]]
            for column, value in enumerate([*busy, max(filter(None, busy))]):
                self.type("entry_cycles", cycle, column, value)

    def leave_solvers_answer(self, order, drift=0, noise=0):
        """With `drift`, the clock of each machine is that much behind the one before, as anchors forbid."""
        table = Schedule(self.problem, order).timetable.grid()
        start, end = table.start.T, table.end.T
        idle = start - np.insert(end[:, :-1], 0, 0, axis=1)
        self.fill("grid", np.identity(len(order))[:, list(order)] + noise)
        self.fill("positions", end - start + noise)
        self.fill("idle", idle[1:] - noise)
        self.fill("wait", start[1:] - end[:-1] + drift + noise)

    def save(self):
        self.book.save(self.path)


def feedback(opened):
    """{part: (its words, its marks)}, from a sheet with values."""
    lines = opened.sheet.iter_rows(max_row=150, max_col=10, values_only=True)
    return {line[0]: (line[1], line[8]) for line in lines if str(line[9]).startswith("of ")}
