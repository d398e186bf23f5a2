"""Splits a block of cells into titles, header, labels and body, before its direction is known."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, takewhile
from string import ascii_lowercase

from xlflow.cells.grid import Area, Cells, Row, Spot
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, meaning, mentions, sounds_like_machine
from xlflow.reading.parse.number_text import is_date, is_number, is_word, rough_number

#: Enough rows or labels to see what a block is like.
SAMPLE = 60
_HEADS_LABELS = (Word.JOB, Word.MACHINE, Word.NAME, Word.NUMBER)


@dataclass(frozen=True)
class TableFrame:
    """A block of cells, with its titles, header, labels and body found on first use."""

    cells: Cells

    @cached_property
    def number_columns(self) -> set[int]:
        numbers, words = Counter[int](), Counter[int]()
        for row in islice(reversed([*self.cells.rows.values()]), SAMPLE):
            numbers.update(column for column, value in row.items() if is_number(value))
            words.update(column for column, value in row.items() if is_word(value))
        return {column for column, count in numbers.items() if 2 * count >= words[column] or count > 2}

    @cached_property
    def header(self) -> int | None:
        """The row that labels the columns, in words or in numbers."""
        rows = self.cells.rows
        leading = takewhile(lambda row: not self.is_data(rows[row]), self._first_rows)
        worded = [row for row in leading if self.is_worded(rows[row])]
        if worded:
            return max(
                worded, key=lambda row: (_count_headings(rows[row]), len(set(rows[row].values())), row)
            )
        return next((row for row in self._untitled[:1] if self._is_numbered(row)), None)

    @cached_property
    def body(self) -> list[int]:
        top = self._untitled[0] - 1 if self.header is None else self.header
        return [row for row in self.cells.rows if row > top]

    @cached_property
    def area(self) -> Area:
        """The block's range, without the titles."""
        return self.cells.only(self.body if self.header is None else [self.header, *self.body]).area

    @cached_property
    def columns(self) -> list[int]:
        return self.cells.only(row for row in self.cells.rows if row >= self.area.first.row).columns

    @cached_property
    def titles(self) -> list[str]:
        above = takewhile(lambda row: row < self.area.first.row, self.cells.rows)
        return [value for row in above for value in self.cells.rows[row].values() if isinstance(value, str)]

    @cached_property
    def upper(self) -> Row:
        """The row over the header, if it is its upper half, as when headings are merged down."""
        row = {} if self.header is None else self.cells.rows.get(self.header - 1, {})
        texts = [shown(value) for value in row.values()]
        is_title = len(row) == 1 and meaning(texts[0]) not in (Word.JOB, Word.MACHINE)
        return {} if is_title or not all(map(is_word, row.values())) else row

    @cached_property
    def label_columns(self) -> list[int]:
        """The leading columns that hold names or running numbers."""
        return list(takewhile(self._may_label, self.columns))

    @cached_property
    def labels(self) -> int | None:
        """The column that tells the rows apart best."""

        def merit(column: int) -> tuple[int, bool, bool]:
            heading = self.heading(column)
            is_named = meaning(heading) in (Word.JOB, Word.MACHINE) or corner_order(heading) is not None
            return len(set(self.down(column))), self.is_worded_column(column), is_named

        return max(self.label_columns, key=merit, default=None)

    def heading(self, column: int) -> str:
        if self.header is None:
            return ""
        return self.cells.text(Spot(self.header, column)) or shown(self.upper.get(column))

    def down(self, column: int) -> list[Value]:
        """The first filled cells of a column of the body."""
        values = (self.cells.rows[row].get(column) for row in self.body[:SAMPLE])
        return [value for value in values if value is not None]

    def is_data(self, row: Row) -> bool:
        values = [row.get(column) for column in self.number_columns]
        return 2 * sum(map(is_number, values)) > len(values) > 0 and not any(map(is_word, values))

    def is_worded(self, row: Row) -> bool:
        """Whether the row has words where the others have numbers."""
        if not self.number_columns:
            return len(row) > 1
        values = [row.get(column) for column in self.number_columns]
        words, numbers = sum(map(is_word, values)), sum(map(is_number, values))
        is_mixed = words + numbers == len(values) and words > 0 and _count_headings(row) > 1
        return (2 * words > len(values) or is_mixed) and (len(row) > 1 or len(self.cells.columns) <= 2)

    @cached_property
    def _first_rows(self) -> list[int]:
        return list(islice(self.cells.rows, SAMPLE))

    @cached_property
    def _untitled(self) -> list[int]:
        """The first rows, from where the titles, parameters and counts end."""
        rows = self._first_rows
        return next((rows[index:] for index, row in enumerate(rows) if not self._is_preamble(row)), rows)

    def _is_preamble(self, row: int) -> bool:
        values = list(self.cells.rows[row].values())
        widest = max(len(self.cells.rows[each]) for each in self._first_rows)
        if not any(map(is_number, values)) or len(values) == 1 < widest or shown(values[0]).endswith(":"):
            return True
        if len(values) > 2:
            return False
        below = sum(each > row for each in self.cells.rows)
        counts = {below, below - 1, widest, widest - 1}
        if widest > 2:
            return rough_number(values[-1]) in counts and not is_series([shown(v) for v in values], 2)
        return sorted(map(rough_number, values)) == sorted([below, widest])

    def _is_numbered(self, row: int) -> bool:
        """Whether a first row of numbers holds labels rather than times."""
        below = [self.cells.rows[each] for each in self._first_rows if each > row]
        left = min((min(values) for values in below), default=0)
        corner = shown(self.cells.rows[row].get(left))
        labels = [shown(value) for column, value in self.cells.rows[row].items() if column > left]
        if not below or len(labels) < 2 or len(set(labels)) < len(labels):
            return False
        if is_series([corner, *labels], 3 if corner == "0" else 5):  # as pandas heads its columns
            return True
        side = [shown(values.get(left)) for values in below]
        if not corner:
            return is_series(labels, 2) or is_series(side, 2) or all(map(is_word, side))
        if meaning(corner) in _HEADS_LABELS or corner_order(corner):
            return True
        return is_word(corner) and is_series(labels, 2) and not _is_one_of(corner, side)

    def is_worded_column(self, column: int) -> bool:
        values = self.down(column)
        return 2 * sum(is_word(value) or is_date(value) for value in values) > len(values)

    def _may_label(self, column: int) -> bool:
        heading = self.heading(column)
        is_announced = meaning(heading) in (*_HEADS_LABELS, Word.POSITION) or corner_order(heading)
        if is_announced or self.is_worded_column(column):
            return True
        if column != self.columns[0] or len(self.columns) == 1 or sounds_like_machine(heading):
            return False
        return (self.header is not None and not heading) or (
            meaning(heading) is None and is_series([shown(value) for value in self.down(column)], 3)
        )


def is_series(labels: Sequence[str], least: int) -> bool:
    """Whether there are at least so many labels, running 1, 2, 3 or 0, 1, 2 or A, B, C."""
    count = len(labels)
    runs = (range(1, count + 1), range(count), ascii_lowercase[:count])
    return count >= least and any([label.lower() for label in labels] == [*map(str, run)] for run in runs)


def corner_order(corner: str) -> Word | None:
    """What the rows are, by a corner such as "Job \\ Machine", which names the rows first."""
    first, *rest = re.split(r"\s*[/\\|／×\n]\s*|\s{2,}|\s+(?:x|vs\.?|-)\s+", corner, maxsplit=1)
    if not rest:
        return None
    for side, top in ((Word.JOB, Word.MACHINE), (Word.MACHINE, Word.JOB)):
        if (mentions(first, side) or meaning(first) is side) and mentions(rest[0], top):
            return side
    return None


def _count_headings(row: Row) -> int:
    texts = [value for value in row.values() if isinstance(value, str)]
    return sum(meaning(text) is not None or sounds_like_machine(text) for text in texts)


def _is_one_of(label: str, others: list[str]) -> bool:
    """Whether the label goes with the others, as "A" with "B", "C" or "Lot 1" with "Lot 2"."""
    stems = {re.sub(r"\d+|\b\w\b", "#", each) for each in (label, *others)}
    return len(stems) == 1 or sounds_like_machine(label)
