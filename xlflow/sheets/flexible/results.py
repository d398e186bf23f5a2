"""What a plan's sheet shows of its timetable: the times beside each operation, the jobs, and the loads."""

from collections.abc import Iterable, Sequence

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import mark
from xlflow.sheets.core.formulas import IF, MAX, Block, Cell, Term, by_row, place_of_number
from xlflow.sheets.core.growing_tables import Column, Workings
from xlflow.sheets.flexible.audit import PlanAudit
from xlflow.sheets.flexible.plan_table import Listing, PlanTable
from xlflow.sheets.flexible.timetable import PlanCells
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.schedule.dispatch import DispatchList, OperationCells, Queue
from xlflow.sheets.schedule.frame import colour_like_bars, lateness_heading, shows_setups, time_style
from xlflow.sheets.schedule.summary import MachineLoad
from xlflow.shop.problem import Problem


class Results:
    """Fills in the printed tables from a plan's cells."""

    def __init__(
        self, problem: Problem, cells: PlanCells, checks: PlanAudit, clock: Clock | None, order: Sequence[int]
    ) -> None:
        """`order` is that in which the jobs got their colours."""
        self.problem, self.cells, self.checks, self.clock = problem, cells, checks, clock
        self.timetable, self.sheet = cells.timetable, cells.timetable.sheet
        numbers = {job: place % len(styles.JOB_COLOURS) + 1 for place, job in enumerate(order)}
        self._colours = cells.jobs.column("Colour", (numbers[job] for job in range(len(order))))
        self._time_style = time_style(problem.calendar)

    def write_jobs(self, listing: Listing) -> tuple[Column, Column]:
        """The jobs in the order in which they start. Returns their names and their starts in working time."""
        cells, jobs, style = self.cells, self.timetable.jobs, self._time_style
        table = Workings(self.sheet, "The jobs, in the order in which they start", listing.rows)
        rows = table.add(
            "Job", (place_of_number(row + 1, cells.position.block) for row in range(listing.rows))
        )

        def fetch(heading: str, column: Column) -> Column:
            return table.column(heading, map(column.at, rows))

        positions = listing.add("Position", range(1, listing.rows + 1), styles.CENTRED)
        names = listing.add("Job", map(jobs.names.at, rows), styles.NAME)
        if jobs.families:
            listing.add("Family", map(jobs.families.at, rows), styles.NAME)
        starts, ends = fetch("Start", cells.job_start), fetch("Complete", cells.completion)
        first = listing.add("Start", self._shown(table, starts), style)
        last = listing.add("Complete", self._shown(table, ends, ending=True), style | {"bold": True})
        if "due" in jobs.extras:
            due = fetch("Due", jobs.extras["due"])
            listing.add("Due", self.clock.deadlines(table, due) if self.clock else due, style)
            last = listing.add(lateness_heading(self.problem), map(cells.lateness.at, rows))
        self._fade_on_fault(first.block.joined(last.block))
        if "due" in jobs.extras:
            self.sheet.highlight(last.block, f"N({last[0].text})>0", styles.BAD)
        colour_like_bars(self.sheet, positions.block, fetch("Colour", self._colours))
        mark(self.sheet, completion=names.block.joined(last.block))
        return names, starts

    def write_plan(self, plan: PlanTable, moved: Block) -> list[DispatchList]:
        """The figures beside the decision cells. `moved` has a 1 for each operation that the solve moved."""
        sheet, timetable, checks, style = self.sheet, self.timetable, self.checks, self._time_style
        operations, jobs = timetable.operations, timetable.jobs
        table = operations.by_row
        # A row that names no operation shows the first, faded.
        numbers = table.add("Shown", (MAX(each, 1) for each in operations.of_row))

        def of_operation(heading: str, column: Column) -> Column:
            return table.column(heading, map(column.at, numbers))

        places, job_numbers = of_operation("Place", operations.place), of_operation("Job", operations.job)

        def timed(column: Column) -> Iterable[Term]:
            return map(column.at, places)

        def of_job(heading: str, column: Column | None) -> Sequence[Cell]:
            return table.add(heading, map(column.at, job_numbers)) if column else ()

        turns = plan.add("Turn on machine", timed(timetable.turn), styles.CENTRED)
        setups = plan.add("Setup", timed(timetable.setup)) if shows_setups(self.problem) else []
        work = plan.add("Run", timed(timetable.work))
        starts = plan.add("Start", self._shown(table, table.add("Start", timed(timetable.start))), style)
        ends = plan.add(
            "Finish", self._shown(table, table.add("Finish", timed(timetable.end)), ending=True), style
        )
        slack = plan.add("Slack", timed(timetable.slack))
        plan.allow_filters()
        faults, breaches = (
            of_operation("Fault", checks.machine_faults),
            of_operation("Breach", checks.breaches),
        )
        plan.add_notes(of_operation("Note", self._notes()))

        times = starts.block.joined(ends.block)
        self._fade_on_fault(turns.block.joined(slack.block))
        sheet.highlight(times, f"{by_row(slack[0].spot)}=0", styles.CRITICAL)
        sheet.highlight(plan.machines, f'{by_row(faults[0].spot)}<>""', styles.BAD)
        sheet.highlight(plan.places, f'{by_row(breaches[0].spot)}<>""', styles.BAD)
        is_moved = of_operation("Moved", Column(sheet, sheet.cells_of(moved)))
        for block in (plan.places, plan.machines):
            sheet.highlight(block, f"{by_row(is_moved[0].spot)}=1", styles.MOVED)
        colour_like_bars(sheet, plan.jobs, of_job("Colour", self._colours))
        first = of_operation("First choice", operations.first_choice)
        count = of_operation("Choices", operations.choice_count)
        choices = f"={_offset(operations.choices[0], first[0], count[0])}"
        sheet.validations.append(
            (plan.machines.area, {"validate": "list", "source": choices, "show_error": False})
        )
        mark(sheet, timetable=times)

        lines = OperationCells(
            sheet.cells_of(plan.jobs),
            sheet.cells_of(plan.steps),
            of_job("Family", jobs.families),
            of_job("Quantity", jobs.extras.get("quantity")),
            *(setups, work, starts, ends, slack),
            of_job("Lateness", self.cells.lateness),
        )
        return self._lists(lines, table.column("Code", timed(timetable.code)).block)

    def loads(self) -> list[MachineLoad]:
        timetable, machines, total = self.timetable, self.timetable.machines, self.cells.on_machine
        pairs = zip(timetable.slack, timetable.work, strict=True)
        critical = timetable.table.column("Critical", (IF(slack > 0, 0, work) for slack, work in pairs))
        ends = machines.own_times("At work", [timetable.makespan] * len(machines.names))
        loads = []
        for machine, name in enumerate(machines.names):
            sums = [total(machine, column) for column in (timetable.work, timetable.setup, critical)]
            at_work = MAX(ends[machine] - machines.available[machine], 0)
            loads.append(
                MachineLoad._make([name, *sums, None if machines.is_wait[machine].value else at_work])
            )
        return loads

    def _notes(self) -> Column:
        operations, checks = self.timetable.operations, self.checks

        def note(each: int) -> Term:
            fault, breach = checks.machine_faults[each], checks.breaches[each]
            is_held = operations.key[each] < operations.kept_key[each]
            usual = "running now" if operations.is_running[each] else ""
            otherwise = IF(is_held, "follows its job's earlier step", usual)
            return IF(fault.equals(""), IF(breach.equals(""), otherwise, breach), fault)

        return operations.table.column("Note", map(note, self.timetable.rows))

    def _lists(self, lines: OperationCells, codes: Block) -> list[DispatchList]:
        """One for each machine that can do anything."""
        timetable, able = self.timetable, self.timetable.operations.routes.machine.tolist()
        return [
            DispatchList(name, lines, Queue(codes, timetable.code_of(machine), length, able.count(machine)))
            for machine, (name, length) in enumerate(
                zip(timetable.machines.names, self.cells.queue_length, strict=True)
            )
            if machine in able
        ]

    def _shown(self, table: Workings, times: Sequence[Cell], *, ending: bool = False) -> Sequence[Term]:
        return self.clock.clock_times(table, times, ending=ending) if self.clock else times

    def _fade_on_fault(self, figures: Block) -> None:
        self.sheet.highlight(figures, f'{self.checks.fault.fixed.text}<>""', styles.FADED)


def _offset(top: Cell, above: Cell, count: Cell) -> str:
    """For each row, the part of a column that those cells of the row give."""
    return f"OFFSET({top.fixed.text},{by_row(above.spot)},0,{by_row(count.spot)},1)"
