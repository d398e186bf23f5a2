"""Whether an order on the sheet keeps the pins and the precedences."""

from xlflow.sheets.core.formulas import IF, Cell, Term, join, pick, place_of_name, place_of_number
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.model.ordered_jobs import NamedJobs
from xlflow.sheets.model.status import NOT_ALLOWED, Fault
from xlflow.shop.problem import Problem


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
    earlier, later = (
        table.add(*each) for each in zip(("Earlier", "Later"), zip(*pairs, strict=True), strict=True)
    )
    flags = table.add(
        "Reversed",
        (
            IF(place_of_name(a, names) > place_of_name(b, names), 1, 0)
            for a, b in zip(earlier, later, strict=True)
        ),
    )
    (first,) = table.add("First", [place_of_number(1, sheet.span(flags))])
    job, other = (pick(sheet.span(cells), first) for cells in (later, earlier))
    return [(first > 0, join(f"{NOT_ALLOWED}: “", job, "” must come after “", other, "”"))]
