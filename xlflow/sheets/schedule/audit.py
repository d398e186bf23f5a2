"""The schedule sheet's own checks: each job once, pins and precedences kept, and the table still its size."""

from dataclasses import dataclass

from xlflow.cells.grid import Spot
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import (
    COUNTA,
    IF,
    IFERROR,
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
    (resized,) = table.add("Resized", [_resized(sheet, data, sequence)])
    (misfit,) = table.add("First misfit", [place_of_number(1, sheet.span(misfits))])
    (missing,) = table.add("First missing", [place_of_number(0, by_row)])
    name = pick(sheet.span(chosen.names), misfit)
    wrong = first_of(
        (name.equals(""), join("Position ", misfit, " is empty")),
        (pick(rows, misfit).equals(0), join("“", name, "” is not a job")),
        otherwise=join("“", name, "” is repeated"),
    )
    faults: list[Fault] = [
        (resized > 0, "Edited since solving: rows or columns were added or removed. Solve again."),
        (misfit > 0, join(wrong, ", and “", pick(sheet.span(listed.names), missing), "” is missing.")),
    ]
    if chosen.families and chosen.kinds:
        (stranger,) = table.add("First stranger", [place_of_number(0, sheet.span(chosen.kinds))])
        job = pick(sheet.span(chosen.names), stranger)
        faults.append(
            (stranger > 0, join("The setups lack the family of “", job, "”. Retype it, or solve again."))
        )
    if clock is not None:
        remedy = (
            "The calendar needs a start, a unit, periods in order and apart, and holidays in their column."
        )
        faults.append((table.add("Calendar", [IFERROR(clock.unsound, 1)])[0] > 0, remedy))
        undated = table.add("Undated", [clock.undated])[0]
        faults.append(
            (undated > 0, "A cell among the dates has a time or a number, but no date. Type that too.")
        )
    status = check(sheet, answer, data, [sequence], faults, breaches(answer.problem, chosen))
    return Audit(**vars(status), misfits=misfits, positions=positions)


def _resized(sheet: Sheet, data: JobData, sequence: Block) -> Term:
    """Above 0 if cells were inserted into the order, or inserted or typed in or next to the table."""
    first, last = data.table.area
    below = sheet.block(Spot(last.row + 1, first.column), Spot(last.row + 1, last.column))
    beside = sheet.block(Spot(first.row, last.column + 1), Spot(last.row, last.column + 1))
    count = COUNTA(below) + COUNTA(beside)
    with_edges = sheet.block(first, Spot(last.row + 1, last.column + 1))
    for block in (with_edges, sequence):
        size = len(block.values)
        count += IF(Term(f"ROWS({block.text})*COLUMNS({block.text})", size).equals(size), 0, 1)
    return IFERROR(count, 1)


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
