"""Choosing among the tables on a person's sheets, and deciding which way round the chosen one is."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

from xlflow.cells.book import Page
from xlflow.cells.grid import Area, Spot
from xlflow.reading.classify.kinds import ask_if_lines, ask_if_operations
from xlflow.reading.classify.roles import is_availability, with_roles
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.moot import read_unless_moot
from xlflow.reading.jobs.operations import as_operations
from xlflow.reading.jobs.stages import with_count_row
from xlflow.reading.joins.job_data import read_with_job_data
from xlflow.reading.locate.candidates import Candidate, Likeness, find_candidates
from xlflow.reading.locate.direction import find_direction, guess_from_shape, rests_on_the_corner
from xlflow.reading.locate.frame import SAMPLE, TableFrame
from xlflow.reading.locate.parts import find_parts
from xlflow.reading.locate.table import Table, orient
from xlflow.reading.parse.number_text import is_number
from xlflow.reading.setups.among_tables import without_changeovers
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import counted, listing, quoted


def read_page(
    page: Page,
    choices: Choices,
    candidates: Sequence[Candidate] | None = None,
    others: Sequence[TableFrame] = (),
) -> Draft:
    """Finds and reads the job table on a sheet that is not one of ours, joined to `others` if they fit."""
    return read_unless_moot(partial(_read_page, page, candidates, others), choices)


def _read_page(
    page: Page, candidates: Sequence[Candidate] | None, others: Sequence[TableFrame], choices: Choices
) -> Draft:
    if choices.area is not None:
        [chosen], rivals = _with_times([_in_range(page, choices.area)], choices), []
    else:
        candidates = find_candidates(page) if candidates is None else candidates
        _ask_if_in_parts(page, candidates)
        chosen = _choose(page, _with_times(candidates, choices), choices)
        rivals = [each for each in candidates if each is not chosen]
    table, doubts = _oriented(chosen, choices)
    table = table if choices.area else with_count_row(table, page.cells)
    rivals = [each for each in rivals if not all(map(table.area.holds, each.frame.area))]
    draft = read_with_job_data(table, choices, others)
    draft.warnings[:0] = doubts
    draft.warnings += _stray_availability(page, table.area)
    _mention(rivals, table.area, draft, is_pointed_at=choices.near is not None)
    return draft


def _in_range(page: Page, area: Area) -> Candidate:
    cells = page.cells.within(area)
    if not cells.rows:
        raise InputError(f"{cells.title}, {area} is empty. Give the table's range, with headings.")
    return Candidate(page, TableFrame(cells))


def _with_times(candidates: Sequence[Candidate], choices: Choices) -> Sequence[Candidate]:
    """The candidates that are no changeovers. A person who names a table's parts says that it is none."""
    is_told = choices.jobs_in or choices.machines or "job" in choices.roles.values()
    return candidates if is_told and len(candidates) == 1 else without_changeovers(candidates)


def _ask_if_in_parts(page: Page, candidates: Sequence[Candidate]) -> None:
    """Asks for the range of the times, in a data file that has several tables and no header."""
    if any(each.likeness == Likeness.JOB_TABLE and each.frame.header is not None for each in candidates):
        return
    parts = [find_parts(each.frame) for each in candidates]
    if any(parts):
        blocks = [
            block
            for each, found in zip(candidates, parts, strict=True)
            for block in found or [each.frame.cells]
        ]
        raise _which_table(page, [Candidate(page, TableFrame(block)) for block in blocks])


def _choose(page: Page, candidates: Sequence[Candidate], choices: Choices) -> Candidate:
    if not candidates:
        raise InputError(
            f'{page.cells.title} has no job table. It needs headings, such as "Job", "Saw", "Drill", '
            f"and below them a row of times for each job. For one to fill in, use {Option('new')}."
        )
    best = max(each.likeness for each in candidates)
    likely = [each for each in candidates if each.likeness >= min(best, Likeness.TEMPLATE)]
    for margin in (0, 1):
        near = [each for each in likely if choices.near and each.frame.cells.area.holds(choices.near, margin)]
        if len(near) == 1:
            return near[0]
    tied = [each for each in candidates if each.likeness == best]
    if len(tied) > 1:
        raise _which_table(page, tied)
    return tied[0]


def _which_table(page: Page, tied: list[Candidate]) -> Question:
    options: list[tuple[str, Area]] = [(str(each), each.frame.area) for each in tied]
    headers = {tuple(each.labels.top) for each in tied} - {()}
    repeats = bool(tied[0].labels.side) and len({frozenset(each.labels.side) for each in tied}) == 1
    if len({each.frame.area.columns for each in tied}) == 1 and len(headers) <= 1 and not repeats:
        options.append(("all of them, as one table", options[0][1].joined(options[-1][1])))
    return Question(
        f"{page.cells.title} has {len(tied)} tables. Which holds the processing times?",
        [Interpretation(f"{area}, {description}", {"area": area}) for description, area in options],
    )


def _oriented(candidate: Candidate, choices: Choices) -> tuple[Table, list[str]]:
    frame, labels = candidate.frame, candidate.labels
    if not any(map(is_number, frame.cells.values())):
        return orient(frame, find_direction(labels, choices) or "rows"), []  # no times to ask about
    by_rows = orient(frame, "rows") if choices.jobs_in != "columns" else None
    if by_rows and _lists_operations(with_roles(by_rows, choices, strict=False), choices):
        return by_rows, []
    jobs_in, doubt = find_direction(labels, choices), None
    if jobs_in is None and (jobs_in := guess_from_shape(labels)):
        doubt = f"No word says so, but the jobs look to be the {jobs_in}"
    elif jobs_in is None:
        raise _which_direction(candidate)
    elif not (choices.jobs_in or choices.machines) and rests_on_the_corner(labels, jobs_in):
        doubt = f"Only the corner cell says that the jobs are the {jobs_in}"
    doubts = [f"{doubt}. If they are not, use {Option('jobs_in')}."] if doubt else []
    return (by_rows if by_rows and jobs_in == "rows" else orient(frame, jobs_in)), doubts


def _lists_operations(table: Table, choices: Choices) -> bool:
    """Whether a table has a row for each operation. Where that is likely but not plain, it is a question."""
    if listed := as_operations(table.fields):
        ask_if_lines(table, listed.job, listed.machine, choices)
    else:
        ask_if_operations(table, choices)
    return listed is not None


def _which_direction(candidate: Candidate) -> Question:
    def reading(jobs_in: str, jobs: int, machines: int, names: list[str]) -> Interpretation:
        examples = f" ({listing(names, 3)})" if names else ""
        size = f"{counted(jobs, 'job')}{examples} on {counted(machines, 'machine')}"
        return Interpretation(f"{size}, in {jobs_in}", {"jobs_in": jobs_in})

    frame, labels = candidate.frame, candidate.labels
    return Question(
        f"{frame.cells.title}, {frame.area}: are the jobs the rows or the columns?",
        [
            reading("rows", labels.rows, labels.columns, labels.side),
            reading("columns", labels.columns, labels.rows, labels.top),
        ],
    )


def _stray_availability(page: Page, table: Area) -> list[str]:
    outside = (row for row in page.cells.rows if row not in table.rows)
    firsts = (Spot(row, next(iter(page.cells.rows[row]))) for row in islice(outside, SAMPLE))
    return [
        f"{quoted(page.cells.text(spot))} in {spot} was not read. Move it to right below the last job."
        for spot in firsts
        if is_availability(page.cells.text(spot))
    ]


def _mention(rivals: list[Candidate], table: Area, draft: Draft, *, is_pointed_at: bool) -> None:
    """Reports the numbers that were not read. Those below or beside the table get a warning."""

    def is_doubtful(rival: Candidate) -> bool:
        if rival.likeness == Likeness.SCRAP:
            return rival.frame.area.last.row >= table.first.row
        return rival.likeness >= Likeness.NUMBERS and not is_pointed_at

    if doubtful := [str(each.frame.area) for each in rivals if is_doubtful(each)]:
        draft.warnings.append(
            f"The numbers in {listing(doubtful, 4)} were not read. To include them, use {Option('range')}."
        )
    if plain := [str(each.frame.area) for each in rivals if not is_doubtful(each)]:
        draft.account.append(f"Not read: {listing(plain, 4)}.")
