"""Reading a study from a sheet: a heading for each setting, and its values below. See docs/studies.md."""

import os
import re
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from xlflow.cells.book import Page
from xlflow.cells.grid import Spot
from xlflow.cells.markers import refuse_newer_format
from xlflow.cells.vocabulary import heading_key
from xlflow.methods.core.method import DEFAULT_SECONDS
from xlflow.methods.testbeds import Kind, Testbed, find_testbed
from xlflow.reading.core.faults import Faults
from xlflow.reading.formats.files import open_book
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flows import FLOWS
from xlflow.shop.objectives import OBJECTIVES
from xlflow.studies.design import LARGEST_SEED, Design, DrawnProblems, Overrides
from xlflow.studies.folders import FolderProblems
from xlflow.studies.parsing import parse_contender, parse_seconds, parse_size, parse_whole
from xlflow.studies.study import MOST_PROBLEMS, Contender, Study

T = TypeVar("T")

HEADINGS = (
    "Test bed", "Folder", "Sizes", "Scenarios", "Methods",
    "Objective", "Flow", "Repetitions", "Time limit", "Seed",
)  # fmt: skip
_NOTES = re.compile("(note|remark|comment)s?", re.IGNORECASE)
#: Titles may stand above the headings, in at most so many rows.
_ROWS_TO_SEARCH = 30


def read_study(path: Path, overrides: Overrides) -> Study:
    """Reads a study from the one sheet of a file that defines one."""
    book = open_book(path)
    pages = [page for page in book.pages if not page.hidden and defines_study(page)]
    if not pages:
        raise InputError(
            f'{book.name} defines no study: no sheet has a heading "Methods" beside "Test bed" or "Folder". '
            f"To make one to fill in, use {Option('new', 'study')}."
        )
    if len(pages) > 1:
        names = listing([quoted(page.name) for page in pages])
        raise InputError(f"{book.name} defines a study on each of {names}. Hide or delete all but one.")
    return Definition(pages[0], path).study(overrides)


def defines_study(page: Page) -> bool:
    return _heading_row(page) is not None


def _heading_row(page: Page) -> int | None:
    for row, values in page.beginning(_ROWS_TO_SEARCH).cells.rows.items():
        headings = {_heading(str(value)) for value in values.values()}
        if "Methods" in headings and headings & {"Test bed", "Folder"}:
            return row
    return None


def _heading(text: str) -> str | None:
    """In any case and spacing, singular or plural."""
    key = heading_key(text).removesuffix("s")
    return next((each for each in HEADINGS if heading_key(each).removesuffix("s") == key), None)


class Definition:
    """A sheet that defines a study.

    Every cell from the headings down, but for a column of notes, is either used or refused.
    """

    def __init__(self, page: Page, path: Path, *, is_saved: bool = True) -> None:
        refuse_newer_format(page.markers, f'The sheet "{page.name}"')
        top = _heading_row(page)
        assert top is not None, "the caller has asked defines_study"
        self._path, self._cells, self._faults = path, page.cells, Faults(page.cells)
        self._is_saved = is_saved
        self._headings: dict[str, Spot] = {}
        self._below: dict[str, list[Spot]] = {heading: [] for heading in HEADINGS}
        for column in self._cells.columns:
            self._take_column(Spot(top, column))
        self._faults.raise_any()

    def study(self, overrides: Overrides) -> Study:
        contenders = self._all("Methods", parse_contender, needed=True)
        study = self._design(list(contenders.values())).changed(overrides).study()
        for spot, contender in contenders.items():
            if contender in study.contenders:
                self._try(spot, partial(study.require_use_for, contender))
        self._faults.raise_any()
        return replace(study, files=(self._path, *study.files))

    def _design(self, contenders: list[Contender]) -> Design:
        objective = self._one("Objective", partial(_choice, "objective", OBJECTIVES))
        flow = self._one("Flow", partial(_choice, "flow", FLOWS))
        count = self._one("Repetitions", partial(parse_whole, least=1, most=MOST_PROBLEMS)) or 1
        time_limit = self._one("Time limit", parse_seconds) or DEFAULT_SECONDS
        seed = self._one("Seed", partial(parse_whole, least=0, most=LARGEST_SEED)) or 0
        problems = self._filed(count) if self._below["Folder"] else self._drawn(count, objective, flow)
        self._faults.raise_any()
        assert problems is not None, "whatever is missing has been recorded as a fault"
        usual = problems.testbed.objective if isinstance(problems, DrawnProblems) else "makespan"
        return Design(self._path.stem, problems, contenders, objective or usual, time_limit, seed, flow)

    def _drawn(self, count: int, objective: str | None, flow: str | None) -> DrawnProblems | None:
        testbed = self._one("Test bed", lambda name: find_testbed(name.lower()))
        if not self._below["Test bed"]:
            self._lacks("Test bed" if "Test bed" in self._headings else "Folder", "a test bed or a folder")
        if testbed is None:
            return None
        sizes = self._all("Sizes", partial(parse_size, testbed=testbed), needed=True)
        scenarios = self._all("Scenarios", partial(_scenario, testbed))
        draw_one = partial(testbed.draw, Kind(1, testbed.machines, testbed.scenarios[0]), 0)
        for spot in self._below["Objective"]:
            self._try(spot, partial(draw_one, objective=objective))
        for spot in self._below["Flow"]:
            self._try(spot, partial(draw_one, flow=flow))
        return DrawnProblems.of(testbed, list(sizes.values()), count, list(scenarios.values()))

    def _filed(self, count: int) -> FolderProblems | None:
        for heading in ("Test bed", "Sizes", "Scenarios"):
            for spot in self._below[heading]:
                self._faults.add(spot, "The problems come from the folder. Clear this cell, or the folder.")
        folder = self._one("Folder", self._folder)
        return None if folder is None else FolderProblems(folder, count, self._path)

    def _folder(self, text: str) -> Path:
        """The folder that a cell names.

        Either slash will do, so that a sheet can move between computers.
        """
        folder = self._path.parent / os.path.expanduser(text.strip('"').replace("\\", "/"))  # noqa: PTH111
        if not (self._is_saved or folder.is_absolute()):
            raise InputError("This workbook is in no folder yet. Save it, or type the folder's whole path.")
        if not os.path.isdir(folder):  # noqa: PTH112, which can raise
            raise InputError(
                "There is no such folder. Type its whole path, or its path from this file's folder."
            )
        return folder

    def _take_column(self, top: Spot) -> None:
        rows = (row for row, values in self._cells.rows.items() if row > top.row and top.column in values)
        spots, heading = [Spot(row, top.column) for row in rows], _heading(self._cells.text(top))
        if heading in self._headings:
            self._faults.add(top, f"{self._headings[heading]} has that heading too. Keep one of the columns.")
        elif heading is not None:
            self._headings[heading], self._below[heading] = top, spots
        elif (spots or self._cells[top] is not None) and not _NOTES.fullmatch(self._cells.text(top)):
            self._faults.add(top, f"Give this column one of the headings {', '.join(HEADINGS)} or Notes.")

    def _one(self, heading: str, parse: Callable[[str], T]) -> T | None:
        for spot in self._below[heading][1:]:
            self._faults.add(spot, f"A study has only one value under {heading}. Clear this cell.")
        return next(iter(self._all(heading, parse).values()), None)

    def _all(self, heading: str, parse: Callable[[str], T], *, needed: bool = False) -> dict[Spot, T]:
        if needed and not self._below[heading]:
            self._lacks(heading, f"one or more {heading.lower()}")
        found: dict[Spot, T] = {}
        for spot in self._below[heading]:
            value = self._try(spot, partial(parse, self._cells.text(spot)))
            if value in found.values():
                self._faults.add(spot, "That is listed twice. Clear this cell.")
            elif value is not None:
                found[spot] = value
        return found

    def _lacks(self, heading: str, what: str) -> None:
        if top := self._headings.get(heading):
            self._faults.add(Spot(top.row + 1, top.column), f"A study needs {what}. Fill this cell in.")
        else:
            beside = Spot(self._headings["Methods"].row, self._cells.columns[-1] + 1)
            self._faults.add(
                beside, f'A study needs {what}. Type the heading "{heading}" here, and them below.'
            )

    def _try(self, spot: Spot, read: Callable[[], T]) -> T | None:
        try:
            return read()
        except InputError as error:
            self._faults.add(spot, str(error))
            return None


def _choice(kind: str, choices: Collection[str], text: str) -> str:
    require_choice(kind, text.lower(), choices)
    return text.lower()


def _scenario(testbed: Testbed, text: str) -> str:
    scenario = text.upper().replace(" ", "")
    testbed.check_scenario(scenario)
    return scenario
