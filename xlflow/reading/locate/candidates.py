"""The blocks of a sheet that could be its job table, and how likely each is."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import islice

from xlflow.cells.book import Page
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, says
from xlflow.reading.locate.blocks import find_blocks
from xlflow.reading.locate.direction import Labels, has_evidence
from xlflow.reading.locate.frame import SAMPLE, TableFrame
from xlflow.reading.locate.patterns import are_timetable_formulas, rises
from xlflow.reading.parse.number_text import is_number
from xlflow.shop.core.wording import listing

_MAY_HEAD_TIMES = (None, Word.PROCESS, Word.TIME, Word.LOAD, Word.UNLOAD)
#: As in "times = [8, 4, 5]" once commas or spaces have cut it up.
_PROGRAM_TEXT = re.compile(r"^[\[{]?\s*\w[\w ]*:?=|^[^\[{]*\d\s*\|?[\]}]|[\[{]\|?\s*\d[^\]}]*$")


class Likeness(IntEnum):
    """How much a block looks like a job table."""

    TEXT = 0
    #: A few parameters, or a list of due dates or prices.
    SCRAP = 1
    #: Start or completion times.
    WORKINGS = 2
    #: Headings with no times yet.
    TEMPLATE = 3
    NUMBERS = 4
    #: Numbers, with words for jobs or machines.
    JOB_TABLE = 5


@dataclass(frozen=True)
class Candidate:
    """A block of cells that may be the job table."""

    page: Page
    frame: TableFrame

    def __str__(self) -> str:
        frame = self.frame
        top = [shown(value) for value in frame.cells.rows[frame.area.first.row].values()]
        return ": ".join([*frame.titles[-1:], listing(top, 4)])

    @cached_property
    def labels(self) -> Labels:
        return Labels.of(self.frame)

    @cached_property
    def likeness(self) -> Likeness:
        frame = self.frame
        if self._is_program_text():
            return Likeness.TEXT
        is_spoken_for = frame.header is not None and has_evidence(self.labels)
        numeric = [
            c for c in frame.columns[:SAMPLE] if c != frame.labels and any(map(is_number, frame.down(c)))
        ]
        times = [column for column in numeric if self._may_hold_times(column)]
        if not times:
            has_room = any(self._may_hold_times(c) and not frame.down(c) for c in frame.columns)
            if is_spoken_for and has_room:
                return Likeness.TEMPLATE
            return Likeness.SCRAP if numeric else Likeness.TEXT
        if len(frame.body) == 1 and any(says(label, Word.MACHINE_COUNT) for label in self.labels.side):
            return Likeness.SCRAP if frame.header is None else Likeness.TEMPLATE
        if self._is_timetable(times) or self._lists_setups():
            return Likeness.WORKINGS
        if len(frame.body) > 3 and len(times) > 1 and self._only_rises(times):
            return Likeness.NUMBERS  # probably completion times that have lost their formulas
        if is_spoken_for or (len(times) > 1 and has_evidence(self.labels)):
            return Likeness.JOB_TABLE
        return Likeness.NUMBERS if len(times) > 1 and len(frame.body) > 1 else Likeness.SCRAP

    @property
    def has_job_data(self) -> bool:
        labels = (*self.labels.top, *self.labels.side)
        return any(
            len(text) > 1 and meaning(text) in (Word.DUE, Word.WEIGHT, Word.RELEASE) for text in labels
        )

    def _is_program_text(self) -> bool:
        """Whether most rows are pieces of named lists in brackets, as in the data file of a solver."""
        rows = [*islice(self.frame.cells.rows.values(), SAMPLE)]
        texts = ([value for value in row.values() if isinstance(value, str)] for row in rows)
        return 2 * sum(any(map(_PROGRAM_TEXT.search, each)) for each in texts) > len(rows)

    def _may_hold_times(self, column: int) -> bool:
        heading = self.frame.heading(column)
        return len(heading) == 1 or meaning(heading) in _MAY_HEAD_TIMES

    def _is_timetable(self, columns: list[int]) -> bool:
        """Whether the columns hold the formulas of start or completion times.

        On the first machine a job waits for nothing, so its formulas show nothing.
        """
        timetabled = [are_timetable_formulas(self.frame.down(column)) for column in columns]
        return any(timetabled) and all(timetabled[1:])

    def _only_rises(self, columns: list[int]) -> bool:
        down = [self.frame.down(column) for column in columns]
        return all(map(rises, down)) and all(map(rises, zip(*down, strict=False)))

    def _lists_setups(self) -> bool:
        headings = [self.frame.heading(column) for column in self.frame.columns[:5]]
        return all(
            any(len(text) > 1 and says(text, word) for text in headings) for word in (Word.FROM, Word.TO)
        )


def find_candidates(page: Page) -> list[Candidate]:
    candidates = (Candidate(page, TableFrame(block)) for block in find_blocks(page.cells))
    return [each for each in candidates if each.likeness > Likeness.TEXT]
