"""The schedule sheet's own checks: each job once, pins and precedences kept, and the table still its size."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.cells.grid import Spot
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import (
    COUNTA,
    IF,
    IFERROR,
    ZERO,
    Block,
    Cell,
    Term,
    first_of,
    join,
    pick,
    place_of_name,
    place_of_number,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.inputs.job_data import JobData
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.clock import Clock
from xlflow.sheets.model.ordered_jobs import NamedJobs
from xlflow.sheets.model.status import NOT_ALLOWED, Fault, Status, check
from xlflow.shop.problem import Problem


@dataclass(frozen=True)
class Audit(Status):
    """A schedule sheet's status, and how its order matches its jobs."""

    #: For each position, 1 if it repeats a job or names none.
    misfits: list[Cell]
    #: For each job of the data, its position; or 0.
    positions: list[Cell]


def audit(
    sheet: Sheet,
    answer: Answer,
    data: JobData,
    sequence: Block,
    chosen: NamedJobs,
    listed: NamedJobs,
    clock: Clock | None,
) -> Audit:
    rows = sheet.span(chosen.rows)
    positions = listed.table.add("In position", (place_of_number(row, rows) for row in listed.rows))
    by_row = sheet.span(positions)
    misfits = chosen.table.add(
        "Misfit", (IF(pick(by_row, row).equals(place), 0, 1) for place, row in enumerate(chosen.rows, 1))
    )

    table = Workings(sheet, "The shape of the order and the table", 1)
    resizing = resized(table, [data.table], sequence)
    (misfit,) = table.add("First misfit", [place_of_number(1, sheet.span(misfits))])
    (missing,) = table.add("First missing", [place_of_number(0, by_row)])
    name = pick(sheet.span(chosen.names), misfit)
    wrong = first_of(
        (name.equals(""), join("Position ", misfit, " is empty")),
        (pick(rows, misfit).equals(0), join("“", name, "” is not a job")),
        otherwise=join("“", name, "” is repeated"),
    )
    faults: list[Fault] = [
        resizing,
        (misfit > 0, join(wrong, ", and “", pick(sheet.span(listed.names), missing), "” is missing.")),
    ]
    if chosen.families and chosen.kinds:
        faults.append(unknown_family(table, sheet.span(chosen.names), sheet.span(chosen.kinds)))
    if clock is not None:
        faults += calendar_faults(table, clock)
    status = check(sheet, answer, data, [sequence], faults, breaches(answer.problem, chosen))
    return Audit(**vars(status), misfits=misfits, positions=positions)


def resized(checks: Workings, tables: Sequence[Block], decisions: Block) -> Fault:
    """The fault that cells were inserted among the decisions, or inserted or typed in or next to a table."""
    sheet, count, blocks = checks.sheet, ZERO, []
    for first, last in (table.area for table in tables):
        below = sheet.block(Spot(last.row + 1, first.column), Spot(last.row + 1, last.column))
        beside = sheet.block(Spot(first.row, last.column + 1), Spot(last.row, last.column + 1))
        count = count + COUNTA(below) + COUNTA(beside)
        blocks.append(sheet.block(first, Spot(last.row + 1, last.column + 1)))
    for block in (*blocks, decisions):
        size = len(block.area.rows) * block.width
        count += IF(Term(f"ROWS({block.text})*COLUMNS({block.text})", size).equals(size), 0, 1)
    (flag,) = checks.add("Resized", [IFERROR(count, 1)])
    return flag > 0, "Edited since solving: rows or columns were added or removed. Solve again."


def unknown_family(checks: Workings, names: Block, kinds: Block) -> Fault:
    """The fault that a job has no place in the setups, for which `kinds` has a 0."""
    (stranger,) = checks.add("First stranger", [place_of_number(0, kinds)])
    job = pick(names, stranger)
    return stranger > 0, join("The setups lack the family of “", job, "”. Retype it, or solve again.")


def calendar_faults(checks: Workings, clock: Clock) -> list[Fault]:
    (unsound,) = checks.add("Calendar", [IFERROR(clock.unsound, 1)])
    (undated,) = checks.add("Undated", [clock.undated])
    needs = "a start, a unit, periods in order and apart, and holidays in their column"
    return [
        (unsound > 0, f"The calendar needs {needs}."),
        (undated > 0, "A cell among the dates has a time or a number, but no date. Type that too."),
    ]


def breaches(problem: Problem, ordered: NamedJobs) -> list[Fault]:
    return [*_pins(ordered), *_precedences(problem, ordered)]


def _pins(ordered: NamedJobs) -> list[Fault]:
    if "position" not in ordered.extras:
        return []
    sheet, pins = ordered.table.sheet, ordered.extras["position"]

    def is_off(place: int, pin: Cell) -> Term:
        return IF((pin * (pin - place) * (pin + len(pins) + 1 - place)).equals(0), 0, 1)

    flags = ordered.table.add("Off its pin", (is_off(*each) for each in enumerate(pins, 1)))
    (first,) = ordered.table.add("First off", [place_of_number(1, sheet.span(flags))])
    job, pin = (pick(sheet.span(cells), first) for cells in (ordered.names, pins))
    return [(first > 0, join(f"{NOT_ALLOWED}: “", job, "” is pinned to position ", pin))]


def _precedences(problem: Problem, ordered: NamedJobs) -> list[Fault]:
    """Checks that each job comes after those that it must follow.

    The pairs are those that were read. A change to the After cells shows as an edit.
    """
    lists = zip(problem.jobs, problem.after or (), strict=False)
    if not (pairs := [(earlier, job) for job, each in lists for earlier in each]):
        return []
    sheet = ordered.table.sheet
    table, names = Workings(sheet, "Precedences", len(pairs)), sheet.span(ordered.names)
    earlier = table.add("Earlier", (job for job, _ in pairs))
    later = table.add("Later", (job for _, job in pairs))

    def is_reversed(first: Cell, second: Cell) -> Term:
        return IF(place_of_name(first, names) > place_of_name(second, names), 1, 0)

    flags = table.add("Reversed", map(is_reversed, earlier, later))
    (first,) = table.add("First", [place_of_number(1, sheet.span(flags))])
    job, other = (pick(sheet.span(cells), first) for cells in (later, earlier))
    return [(first > 0, join(f"{NOT_ALLOWED}: “", job, "” must come after “", other, "”"))]
