"""A plan's own checks: each operation on a machine that can do it, and every pin and precedence kept."""

from dataclasses import dataclass

from xlflow.sheets.core.formulas import (
    COUNT,
    IF,
    Cell,
    N,
    Term,
    call,
    first_of,
    join,
    pick,
    place_of_number,
    term,
)
from xlflow.sheets.core.growing_tables import Column, Workings
from xlflow.sheets.flexible.plan_table import PlanTable
from xlflow.sheets.flexible.timetable import PlanCells, PlanTimetable
from xlflow.sheets.inputs.shop_tables import ShopData
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.model.status import NOT_ALLOWED, Fault, Status, check
from xlflow.sheets.schedule.audit import calendar_faults, resized, unknown_family
from xlflow.shop.problem import Problem


@dataclass(frozen=True)
class PlanAudit(Status):
    """A flexible sheet's status, and for each operation what is wrong with it in words; or empty."""

    #: These leave no figure right.
    machine_faults: Column
    #: These leave the figures right.
    breaches: Column


def audit_plan(
    answer: Answer, data: ShopData, plan: PlanTable, cells: PlanCells, clock: Clock | None
) -> PlanAudit:
    timetable, sheet = cells.timetable, plan.sheet
    operations, jobs = timetable.operations, timetable.jobs
    machine_faults = operations.table.column(
        "Fault", (_machine_fault(timetable, each) for each in timetable.rows)
    )
    breaches = _breaches(answer.problem, cells)
    table = Workings(sheet, "The shape of the plan and the tables", 1)

    def first_said(heading: str, words: Column) -> Fault:
        flags = operations.table.column(f"Has {heading}", (IF(each.equals(""), 0, 1) for each in words))
        (first,) = table.add(f"First {heading}", [place_of_number(1, flags.block)])
        return first > 0, join(f"{NOT_ALLOWED}: ", pick(words.block, first))

    (missing,) = table.add("First missing", [place_of_number(0, operations.row.block)])
    job = pick(jobs.names.block, N(pick(operations.job.block, missing)))
    step = pick(operations.step.block, missing)
    faults: list[Fault] = [
        resized(table, data.tables, plan.decisions),
        (missing > 0, join("The plan has no row for step ", step, " of “", job, "”. Undo, or solve again.")),
        (COUNT(plan.places) < plan.rows, "Every row of the plan needs a number under Place."),
        first_said("fault", machine_faults),
    ]
    if jobs.families and jobs.kinds:
        faults.append(unknown_family(table, jobs.names.block, jobs.kinds.block))
    if clock is not None:
        faults += calendar_faults(table, clock)
    status = check(
        sheet, answer, data.jobs, [plan.decisions], faults, [first_said("breach", breaches)], data.fixed
    )
    return PlanAudit(**vars(status), machine_faults=machine_faults, breaches=breaches)


def _machine_fault(timetable: PlanTimetable, operation: int) -> Term:
    operations = timetable.operations
    job, machine = timetable.jobs.names[operations.jobs_of[operation]], operations.typed_machine[operation]
    step = join("step ", operations.step[operation], " of “", job, "”")
    unable = join("“", machine, "” cannot do ", step)
    if operations.is_running[operation]:
        unable = join(
            step, " is running on “", operations.choices.at(operations.first_choice[operation] + 1), "”"
        )
    return first_of(
        (
            operations.route_row[operation].equals(0),
            IF(machine.equals(""), join(step, " has no machine"), unable),
        ),
        (operations.work[operation].equals(0), join(step, " has no time on “", machine, "”")),
        otherwise="",
    )


def _breaches(problem: Problem, cells: PlanCells) -> Column:
    timetable = cells.timetable
    operations, routes = timetable.operations, problem.ticks.flexible
    words = [term("")] * len(timetable.rows)
    if len(routes.pairs):
        words = _precedences(cells)
    if problem.position or problem.running:
        levels = timetable.fetch("Level", operations.level)

        def jumped(row: int) -> Term:
            ahead, level = timetable.ahead[row], levels[row]
            first, second = (
                timetable.jobs.names.at(job) for job in (timetable.job.at(ahead), timetable.job[row])
            )
            reason = IF(
                level < -len(problem.jobs), "”, which is running there", "”, by their pinned positions"
            )
            machine = timetable.machines.names.at(timetable.machine[row])
            text = join("on “", machine, "”, “", first, "” must come after “", second, reason)
            return IF(ahead > 0, IF(levels.at(ahead) > level, text, ""), "")

        jumps = timetable.by_operation(
            "Jumped", timetable.table.column("Jumped", map(jumped, timetable.rows))
        )
        words = [IF(jump.equals(""), other, jump) for jump, other in zip(jumps, words, strict=True)]
    return operations.table.column("Breach", words)


def _precedences(cells: PlanCells) -> list[Term]:
    """For each operation, a precedence that it breaks. The pairs are those that were read."""
    timetable = cells.timetable
    operations, names, routes = timetable.operations, timetable.jobs.names, timetable.operations.routes
    first = routes.first_operation.tolist()

    def overtakes(operation: int, job: int) -> Term:
        """Whether the operation is ahead of any of that job's in the same queue."""
        machine, place = operations.queued_at[operation], operations.place[operation]
        machines, places = (
            timetable.sheet.span(each[first[job] : first[job + 1]])
            for each in (operations.queued_at, operations.place)
        )
        pairs = zip(machines.values, places.values, strict=True)
        found = sum(other == machine.value and later > place.value for other, later in pairs)
        return machine * call("COUNTIFS", found, machines, machine, places, join(">", place)) > 0

    def said(later: int, rule: str, earlier: int, machine: Cell | None = None) -> Term:
        where = () if machine is None else (" on “", machine, "”")
        return join("“", names[later], f"” must {rule} “", names[earlier], "”", *where)

    rules = [
        (
            first[later],
            cells.job_start[later] < cells.job_start[earlier],
            said(later, "not start before", earlier),
        )
        for earlier, later in routes.start_pairs.tolist()
    ] + [
        (each, overtakes(each, earlier), said(later, "come after", earlier, operations.typed_machine[each]))
        for earlier, later in routes.pairs.tolist()
        for each in range(first[later], first[later + 1])
    ]
    table = Workings(timetable.sheet, "Precedences", len(rules))
    broken = table.column("Broken by", (IF(test, operation + 1, 0) for operation, test, _ in rules))
    words = table.column("Words", (text for *_, text in rules))
    places = (place_of_number(each + 1, broken.block) for each in timetable.rows)
    led = {operation for operation, *_ in rules}
    return [
        IF(place > 0, words.at(place), "") if each in led else term("") for each, place in enumerate(places)
    ]
