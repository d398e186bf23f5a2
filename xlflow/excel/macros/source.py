"""Which table a click means, and the problem in it."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from xlflow.actions.lists import split_list
from xlflow.cells.grid import Area, parse_area
from xlflow.cells.markers import Markers
from xlflow.excel.core.reply import MOST_LETTERS
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices, Question, parse_roles
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.faults import CellError
from xlflow.reading.saved.decisions import read_order, read_plan
from xlflow.reading.saved.own_sheet import remembered_settings
from xlflow.reading.workbook import read_book
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.flows import FLOWS
from xlflow.shop.problem import Problem

MOST_READINGS = 9
_HOW_TO_ANSWER = "Type the number. Or cancel, and say what a column is in the ribbon's box Columns: Ship=due."
#: The answers that a linked sheet remembers. Its link knows where the table is.
_ANSWERS = ("jobs_in", "roles", "decimal", "unit", "dates")
_REMEMBERED = (*_ANSWERS, "ignore", "machines")
#: ROWS of the table, which COM may spell in the person's language.
_LINK = re.compile(r"=\w+\((?:'((?:[^']|'')+)'|([^!]+))!([$A-Z0-9:]+)\)")


class Unanswered(Exception):
    """The person must be asked before we can go on."""

    def __init__(self, question: str, *, yes_or_no: bool = False) -> None:
        self.question, self.yes_or_no = question, yes_or_no


class Link(NamedTuple):
    """A schedule sheet, and the table that it follows."""

    schedule: str
    choices: Choices
    area: Area
    #: Each sheet that follows a table has a higher one than the sheet before it.
    turn: int


@dataclass(frozen=True)
class Source:
    """The table that a click means, as it was read."""

    #: With these, the same table is read again with no question.
    choices: Choices
    draft: Draft
    problem: Problem
    #: A schedule sheet that already follows this table.
    follower: str | None
    #: For the next one.
    turn: int
    #: The roles that questions have settled. Those in the ribbon's box are read afresh at each click.
    answered_roles: Mapping[str, str]


def find_source(book: LiveBook, answers: Iterator[str]) -> Source:
    """Reads the table that the click means. On a linked schedule sheet, that is the one it follows."""
    request, sheet = book.request, book.request.sheet
    markers = book.markers(sheet)
    if markers.get("layout") == "report":
        raise InputError("This sheet is a report. Go to the sheet with the jobs, and click again.")
    if markers.get("layout") == "study":
        raise InputError("This sheet defines a study. Choose Study > Run this sheet's study.")
    if "link" in markers:
        link = _link_of(book, sheet)
        if link is None:
            raise InputError("The table that this sheet followed was deleted. Solve from another table.")
        choices = replace(link.choices, flow=_text(markers, "flow"), is_flow_remembered=True)
    else:
        choices = _pointed_at(book, markers)
        link = _follower(book, choices)
        if link is not None:  # its questions have been answered before
            choices = replace(choices, **{name: getattr(link.choices, name) for name in _ANSWERS})
    newest = _follower(book, link.choices) if link and link.schedule == sheet else link
    lists = {name: split_list(_text(markers, name)) for name in ("ignore", "machines")}
    if "flow" in request.options:
        require_choice("flow", request.options["flow"], FLOWS)
        choices = replace(choices, flow=request.options["flow"], is_flow_remembered=False)
    choices = replace(
        choices,
        ignore=lists["ignore"] or choices.ignore,
        machines=lists["machines"] or choices.machines,
    )
    typed = _typed_roles(book, choices.sheet or sheet) | _typed_roles(book, sheet)
    choices, draft, problem = _read_asking(book, choices, typed, answers)
    roles = {heading: role for heading, role in choices.roles.items() if heading not in typed}
    return Source(choices, draft, problem, link and link.schedule, 1 + (newest.turn if newest else 0), roles)


def _read_asking(
    book: LiveBook, choices: Choices, typed: Mapping[str, str], answers: Iterator[str]
) -> tuple[Choices, Draft, Problem]:
    """Reads with the typed roles over the remembered ones, and takes an answer for each question."""
    has_earlier, choices = bool(choices.roles), replace(choices, roles={**choices.roles, **typed})
    while True:
        try:
            return choices, *read(book, choices)
        except Question as question:
            choices = _answered(question, choices, answers)
        except InputError as error:
            if not has_earlier or isinstance(error, CellError):
                raise
            # A column that was asked about may have gone, and nobody could take that answer back.
            has_earlier, choices = False, replace(choices, roles=typed)


def _typed_roles(book: LiveBook, sheet: str) -> dict[str, str]:
    """The roles in the ribbon's box Columns."""
    return parse_roles(filter(None, split_list(_text(book.markers(sheet), "roles")) or ()))


def read(book: LiveBook, choices: Choices) -> tuple[Draft, Problem]:
    draft = read_book(book.for_reader(), choices)
    return draft, finish(draft)


def with_sheet_order(book: LiveBook, source: Source) -> Problem:
    """The problem with the ribbon's settings, and the order or plan of the sheet that follows the table."""
    problem, origin = source.problem, source.problem.origin
    if source.follower:
        page = book.page(source.follower)
        origin = replace(origin, plan=read_plan(page)).following(read_order(page, problem.jobs), problem.jobs)
    settings = remembered_settings(book.page(book.request.sheet))
    return problem.with_origin(replace(origin, settings=settings))


def remembered(source: Source) -> str:
    """The reading choices as JSON, for a linked sheet to keep."""
    answers = {name: getattr(source.choices, name) for name in _REMEMBERED}
    answers["roles"] = source.answered_roles
    return json.dumps({"selected": source.choices.area is not None, "turn": source.turn} | answers)


def _pointed_at(book: LiveBook, markers: Markers) -> Choices:
    """Where to look for the table: a selection counts if it could be one, unless the sheet marks its own."""
    request = book.request
    selection, cell = request.area("selection"), request.area("cell")
    is_table = selection and min(len(selection.rows), len(selection.columns)) > 1 and "jobs" not in markers
    return Choices(sheet=request.sheet, area=selection if is_table else None, near=cell and cell.first)


def _follower(book: LiveBook, choices: Choices) -> Link | None:
    """The newest schedule sheet that follows the table pointed at."""
    links = (_link_of(book, sheet) for sheet in book.sheet_names if re.fullmatch(r"Schedule( \d+)?", sheet))
    near = choices.near
    followers = (each for each in links if each and each.choices.sheet == choices.sheet)
    return max(
        (each for each in followers if near and each.area.holds(near, 1)),
        key=lambda each: each.turn,
        default=None,
    )


def _link_of(book: LiveBook, schedule: str) -> Link | None:
    """The table that a schedule sheet follows, from a reference that Excel keeps up to date."""
    cells, kept = (book.markers(schedule).get(name) for name in ("link", "choices"))
    if not isinstance(cells, Area) or not isinstance(kept, Area):
        return None
    match = _LINK.fullmatch(book.content(schedule, cells.first).formula or "")
    if not match or not (area := parse_area(match[3])):
        return None
    sheet = match[2] or match[1].replace("''", "'")
    try:
        answers = json.loads(book.text(schedule, kept.first) or "")
        choices = Choices(sheet=sheet, area=area if answers["selected"] else None, near=area.first)
        choices = replace(choices, **{name: answers[name] for name in _REMEMBERED if name in answers})
        turn = int(answers.get("turn", 0))
    except (TypeError, ValueError, KeyError):
        return None
    return Link(schedule, choices, area, turn) if sheet in book.sheet_names else None


def _answered(question: Question, choices: Choices, answers: Iterator[str]) -> Choices:
    """The choices with the next valid answer applied. With none left, the question is asked."""
    readings = {str(number): each for number, each in enumerate(question.readings[:MOST_READINGS], 1)}
    for answer in answers:
        if answer.strip(" .") in readings:
            return readings[answer.strip(" .")].applied_to(choices)
    lines = [f"{number}.  {each.description[:80]}" for number, each in readings.items()]
    ending = "\n".join(["", "", *lines, "", _HOW_TO_ANSWER])
    raise Unanswered(question.prompt[: MOST_LETTERS - len(ending)] + ending)


def _text(markers: Markers, name: str) -> str | None:
    return value or None if isinstance(value := markers.get(name), str) else None
