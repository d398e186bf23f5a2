"""A flexible shop's data as tables of workings, in which the timetable looks things up by number.

Jobs, machines and operations are numbered from 1, in the order of `Routes`. A number of 0 is none.
"""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import count, pairwise

from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import (
    IF,
    IFERROR,
    INDEX,
    MAX,
    MIN,
    ZERO,
    Cell,
    N,
    Term,
    call,
    first_of,
    join,
    pick,
    place_of_name,
    place_of_number,
    rounded,
    term,
)
from xlflow.sheets.core.growing_tables import Column, Workings
from xlflow.sheets.flexible.plan_table import PlanTable
from xlflow.sheets.inputs.job_data import JobData, machines_with_setups
from xlflow.sheets.inputs.shop_tables import ShopData
from xlflow.sheets.model.machine_clocks import MachineClocks
from xlflow.sheets.model.ordered_jobs import given_or_default
from xlflow.shop.flexible.machines import Machines
from xlflow.shop.problem import Problem


class JobLookup:
    """A row for each job. `data` has working times in place of dates."""

    def __init__(self, sheet: Sheet, problem: Problem, data: JobData) -> None:
        self.table = table = Workings(sheet, "The jobs", len(problem.jobs))
        self.names = table.column("Job", (join(cell, "") for cell in sheet.cells_of(data.names)))
        self.extras = {
            name: table.column(
                data.headings[name], (given_or_default(name, each) for each in sheet.cells_of(cells))
            )
            for name, cells in data.extras.items()
            if name in data.headings
        }
        self.families = self.kinds = None
        if data.families:
            self.families = table.column("Family", (join(cell, "") for cell in sheet.cells_of(data.families)))
        if data.setups:
            pairs = zip(self.names, self.families or (), strict=False)
            kinds = [IF(family.equals(""), name, family) for name, family in pairs] or self.names
            #: Each job's row and column in the setups.
            self.kinds = table.column(
                "Setup index", (place_of_name(each, data.setups[0].after) for each in kinds)
            )

    def level(self, job: int) -> Term:
        """In every queue a lower level goes first: below 0 if pinned to the front, above 0 to the back."""
        if "position" not in self.extras:
            return ZERO
        pin, far = self.extras["position"][job], len(self.names) + 1
        return first_of((pin > 0, pin - far), (pin < 0, pin + far), otherwise=0)


class MachineLookup:
    """A row for each machine."""

    def __init__(self, sheet: Sheet, problem: Problem, data: JobData) -> None:
        self.clocks = MachineClocks(sheet, problem.ticks)
        self.table = table = Workings(sheet, "The machines", len(problem.machines))
        self.names = table.column("Machine", (join(cell, "") for cell in data.machines))
        self.is_wait = table.column("Is a wait", map(int, problem.ticks.flexible.is_wait))
        self.clock = table.column("Clock", self.clocks.numbers)
        free = table.add("Available", [*map(N, data.available)] or [0] * table.rows)
        #: When it is first free, on its own clock.
        self.available = self.own_times("Own time", free)
        self._setups, self._has_families = data.setups, problem.families is not None
        if data.setups:
            self._matrices = data.setups[0].times.joined(data.setups[-1].times)
            tops = (each.times.area.first.row - self._matrices.area.first.row for each in data.setups)
            above = dict(zip(machines_with_setups(problem), tops, strict=True))
            self._above = table.column("Setup rows above", (above.get(row, 0) for row in range(table.rows)))

    def own_times(self, heading: str, times: list[Cell] | list[Term]) -> Column:
        """Writes a time for each machine as that on its own clock."""
        convert = self.clocks.to_own(self.table)
        return self.table.column(heading, map(convert, count(), self.clock, times))

    def changeover(self, machine: Term, before: Term, after: Term) -> Term:
        """The setup between two kinds of job. A `before` of 0 is the start."""
        row = self._above.at(machine) + IF(before > 0, before, len(self._setups[0].after.values) + 1)
        time = N(INDEX(self._matrices, row, MAX(after, 1)))
        return time if self._has_families else IF(before.equals(after), 0, time)


class OperationLookup:
    """A row for each operation, job by job, with the machine and the place that the plan gives it."""

    def __init__(
        self, problem: Problem, data: ShopData, jobs: JobLookup, machines: MachineLookup, plan: PlanTable
    ) -> None:
        self.routes = routes = problem.ticks.flexible
        self.table = table = Workings(plan.sheet, "The operations, job by job", len(routes.job))
        self.jobs_of: list[int] = routes.job.tolist()
        self.is_running: list[bool] = routes.is_running[routes.first_assignment[:-1]].tolist()
        self.job = table.column("Job", (job + 1 for job in self.jobs_of))
        self.step = table.column("Step", (routes.step + 1).tolist())

        #: A row for each row of the plan table.
        self.by_row = Workings(plan.sheet, "The rows of the plan", table.rows)
        self.of_row = self._operations_of_rows(plan, jobs)
        self.row = table.column(
            "Plan row", (place_of_number(each + 1, self.of_row.block) for each in range(table.rows))
        )
        self.key = table.column("Typed place", (N(pick(plan.places, row)) for row in self.row))
        self.place = self._places()
        self.typed_machine = table.column(
            "Typed machine", (join(pick(plan.machines, row), "") for row in self.row)
        )
        known = table.column(
            "Found", (place_of_name(name, machines.names.block) for name in self.typed_machine)
        )
        #: The first if the plan names none, so that no formula gives an error.
        self.machine = table.column("Machine", (MAX(each, 1) for each in known))
        self._write_work(problem, data, jobs, machines, known)

    def is_first(self, operation: int) -> bool:
        """Whether this row, from 0, is its job's first."""
        return operation == 0 or self.jobs_of[operation - 1] != self.jobs_of[operation]

    def is_last(self, operation: int) -> bool:
        return operation + 1 == len(self.jobs_of) or self.is_first(operation + 1)

    def _operations_of_rows(self, plan: PlanTable, jobs: JobLookup) -> Column:
        most = int(self.routes.step.max()) + 2
        codes = self.table.column(
            "Code", (job * most + step for job, step in zip(self.job, self.step, strict=True))
        )
        # Through INDEX, so that a person who sorts or drags the rows does not take these references along.
        found = (
            place_of_name(join(INDEX(plan.jobs, row), ""), jobs.names.block) * most
            + MIN(N(INDEX(plan.steps, row)), most)
            for row in range(1, self.table.rows + 1)
        )
        return self.by_row.column("Operation", (place_of_number(code, codes.block) for code in found))

    def _places(self) -> Column:
        """Sorts by the typed places. A step that is placed ahead of its job's earlier one follows that."""
        strip, keys = self.table.strip("Kept"), list[Cell]()
        for operation, key in enumerate(self.key):
            keys.append(strip.put(operation, key if self.is_first(operation) else MAX(key, keys[-1])))
        self.kept_key = Column(self.table.sheet, keys)
        return self.table.sorted_places("Place", self.kept_key, range(1, len(keys) + 1), len(keys))

    def _write_work(
        self, problem: Problem, data: ShopData, jobs: JobLookup, machines: MachineLookup, known: Column
    ) -> None:
        routes, table, sheet, span = self.routes, self.table, self.table.sheet, len(problem.machines) + 1
        able = Workings(sheet, "The machines that can do each operation", len(routes.machine))
        codes = able.column("Code", (routes.operation * span + routes.machine + 1).tolist())
        self.choices = able.column("Machine", (problem.machines[machine] for machine in routes.machine))
        rows = able.column("Row of the routes", _route_rows(problem))
        first = routes.first_assignment.tolist()
        self.first_choice = table.column("First choice", first[:-1])
        self.choice_count = table.column("Choices", (b - a for a, b in pairwise(first)))

        def route_row(operation: int, machine: Cell) -> Term:
            code = machine + operation * span
            place = IFERROR(
                call("MATCH", bisect_right(codes.block.values, code.value), code, codes.block, 1), 1
            )
            return IF(codes.at(place).equals(code), rows.at(place), 0)

        #: 0 if the machine cannot do the operation.
        self.route_row = table.column("Row of the routes", map(route_row, count(), known))
        left = sheet.cells_of(data.time_left) if data.time_left else []
        waits = [machines.is_wait.at(machine) > 0 for machine in self.machine]

        def lot_setup(operation: int) -> Term:
            return N(pick(data.lot_setups, self.route_row[operation])) if data.lot_setups else ZERO

        def work(operation: int) -> Term:
            job, time = self.jobs_of[operation], N(pick(data.times, self.route_row[operation]))
            if self.is_running[operation]:
                return rounded(N(left[job]))
            whole = time * jobs.extras["quantity"][job] if "quantity" in jobs.extras else time
            if routes.is_wait.any():
                whole = IF(waits[operation], IF(time > 0, time + lot_setup(operation), 0), whole)
            return rounded(whole)

        operations = range(table.rows)
        self.work = table.column("Time", map(work, operations))
        #: The machine, if the operation has still to queue and be set up there.
        self.queued_at = table.column(
            "Queued at",
            (0 if self.is_running[each] else IF(waits[each], 0, self.machine[each]) for each in operations),
        )
        self.lot_setup = None
        if data.lot_setups:
            setups = (IF(self.queued_at[each] > 0, lot_setup(each), 0) for each in operations)
            self.lot_setup = table.column("Setup", setups)
        self.level = table.column(
            "Level",
            (
                term(-2 * len(jobs.names)) if self.is_running[each] else jobs.level(self.jobs_of[each])
                for each in operations
            ),
        )


def _route_rows(problem: Problem) -> Iterator[int]:
    """For each assignment, the row of the table Routes that has its time."""
    routes, machines = problem.ticks.flexible, Machines(problem.machines, problem.stages)
    rows, by_machine = count(1), {}
    for job, route in enumerate(problem.routes or ()):
        for number, step in enumerate(route):
            by_machine[job, number] = machines.spread({each.where: next(rows) for each in step})
    for operation, machine in zip(routes.operation.tolist(), routes.machine.tolist(), strict=True):
        yield by_machine[routes.job[operation], routes.step[operation]][machine]
