"""What a planner looks for first: the late jobs, the slack of each operation, and what moved."""

from collections.abc import Iterable, Sequence
from functools import cache

from xlflow.sheets.core.canvas import mark
from xlflow.sheets.core.formulas import (
    COUNTIF_POSITIVE,
    IF,
    LARGE,
    MAX,
    MIN,
    ROUND,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    join,
    pick,
    place_of_number,
)
from xlflow.sheets.core.growing_tables import GrowingTable, Strip, Workings
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.flexible.hours import kind_of_time
from xlflow.shop.problem import Problem
from xlflow.shop.slack import SLACK, Plan

MOST_NAMED = 6


def write_slack(schedule: ScheduleCells, flow: str) -> list[list[Cell]]:
    """Writes each operation's slack. Returns the cells by step and position."""
    table, ordered = schedule.table, schedule.table.ordered
    title = "Slack: how much longer each operation could take without delaying the end"
    figures = Workings(table.sheet, title, len(table.positions) + len(table.starts) - 1)

    @cache
    def strip(heading: str, step: int) -> Strip:
        return figures.strip(f"{heading} {step + 1}")

    def keep(heading: str, step: int, position: int, time: Term) -> Cell:
        return strip(heading, step).put(position, ROUND(time, MOST_PLACES))

    steps = range(len(table.starts))
    for step in steps:
        strip("Slack", step)
    plan = Plan(
        table.starts,
        table.ends,
        [[ordered.setup(position, step) for position in table.positions] for step in steps],
        [*map(ordered.release, table.positions)],
        ordered.available,
        ZERO,
        least=lambda *times: MIN(*times) if times[1:] else times[0],
        most=lambda *times: MAX(*times) if times[1:] else times[0],
        keep=keep,
    )
    slack = SLACK[flow](plan)
    return [[slack[step, position] for position in table.positions] for step in steps]


def late_jobs(by_job: GrowingTable, cells: Sequence[Cell], names: Block, problem: Problem) -> Term:
    """A sentence that names the latest few jobs. `cells` has each job's lateness."""
    sheet, jobs = by_job.sheet, len(cells)
    lateness = sheet.span(cells)
    # Hundredths of lateness, and below them the position, so that no two late jobs tie.
    keys = (
        IF(N(late) > 0, ROUND(N(late) * 100, 0) * jobs + (jobs - index), 0)
        for index, late in enumerate(cells)
    )
    ranked = sheet.span(by_job.add("Lateness rank", keys))
    table = Workings(sheet, "The latest jobs", min(MOST_NAMED, jobs))
    worst = table.add("Rank", (LARGE(ranked, rank + 1) for rank in range(min(MOST_NAMED, jobs))))
    places = table.add("Position", (IF(key > 0, place_of_number(key, ranked), 0) for key in worst))
    entries = (
        IF(
            place > 0,
            join(", " * (rank > 0), pick(names, place), " by ", ROUND(N(pick(lateness, place)), 2)),
            "",
        )
        for rank, place in enumerate(places)
    )
    count = COUNTIF_POSITIVE(lateness)
    rest = IF(count > MOST_NAMED, join(" and ", count - MOST_NAMED, " more, in red below"), "")
    return join(IF(count > 0, join(*table.add("Text", entries), rest), "None"), f".{_lateness_unit(problem)}")


def _lateness_unit(problem: Problem) -> str:
    if problem.calendar is None:
        return ""
    if kind_of_time(problem.hours) == "clock":
        return f" Lateness counts {problem.calendar.unit} on the clock, nights and weekends too."
    return f" Lateness counts working {problem.calendar.unit} only."


def changed_jobs(answer: Answer) -> set[str]:
    """Those that the solve moved or added."""
    changes = answer.result and answer.result.changes
    return {*changes.added, *(move.job for move in changes.moved)} if changes else set()


def changes_in_words(answer: Answer) -> str:
    changes = answer.result and answer.result.changes
    return changes.in_words(MOST_NAMED) if changes else ""


def write_changes(answer: Answer, table: GrowingTable, moved: Iterable[bool]) -> tuple[Term, Block]:
    """What the solve changed in words, and a 1 for each row of the table that it moved or added."""
    sheet = table.sheet
    flags = sheet.span(table.add("Moved", map(int, moved)))
    (words,) = table.add("Changes", [changes_in_words(answer)])
    mark(sheet, moved=flags, changes=sheet.span([words]))
    return join(words.fixed, ""), flags
