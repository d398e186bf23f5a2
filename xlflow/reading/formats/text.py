"""The cells of a text file, whatever separates them."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain, islice

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Cells
from xlflow.cells.values import Value
from xlflow.cells.vocabulary import Word, says, sounds_like_machine
from xlflow.reading.core.limits import MOST_CELLS
from xlflow.reading.locate.frame import is_series
from xlflow.reading.parse.number_text import is_date, is_number
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import quoted

#: Columns lined up with spaces. Two or more leave room for names like "Job 1".
_WIDE_GAP, _GAP = "  ", " "
#: In the order of preference when two split the lines equally well.
_SEPARATORS = ("\t", ";", ",", "|", _WIDE_GAP, _GAP)
_DECLARED = re.compile(r'"?sep=([^\r\n"])"?[\r\n]\n?', re.IGNORECASE)  # Excel obeys this line, and hides it
_LINE = re.compile(r"[^\r\n]*(?:\r*\n|\r)|[^\r\n]+")
_LEFTOVER = re.compile(r"[\t;|]|^,|,$|^[\d.,]+ +[\d.,]{1,2}( |$)")
_RULE = re.compile(r"[\s|+:]*[-=_]{3}[-=_\s|+:]*")
_SAMPLE_LINES, _SAMPLE_WIDTH = 100, 2_000


@dataclass(frozen=True)
class TextFile:
    """A decoded text file, which may be a table, a list or a benchmark instance."""

    name: str
    content: str
    warnings: tuple[str, ...] = ()

    def lines(self) -> Iterator[str]:
        declared = _DECLARED.match(self.content)
        return (line[0] for line in _LINE.finditer(self.content, declared.end() if declared else 0))

    def as_book(self) -> Book:
        page = Page(self.name, self._cells, widths=self._widths, load_first=self._cells)
        return Book(self.name, [page], self.warnings)

    @cached_property
    def _separator(self) -> str:
        if declared := _DECLARED.match(self.content):
            return declared[1]
        sample = [line[:_SAMPLE_WIDTH] for line in islice(filter(str.strip, self.lines()), _SAMPLE_LINES)]
        return max(_SEPARATORS, key=lambda separator: _merit(sample, separator))

    def _widths(self) -> Iterator[int]:
        separator = re.escape(self._separator[0])
        cell = re.compile(rf"[^\s{separator}][^{separator}]*")
        return (cell.subn("", line, count=MOST_CELLS + 1)[1] for line in self.lines())

    def _cells(self, count: int | None = None) -> Cells:
        rows: Iterator[list[str]] = islice(self._rows(), count)
        rows = (
            self._lined_up(_with_whole_names(list(rows)))
            if self._separator in (_WIDE_GAP, _GAP)
            else _with_corner(_with_colons(rows))
        )
        cells = Cells.of(self.name, (map(_value, row) for row in rows))
        return replace(cells, decimal="." if self._separator == "," else None)

    def _rows(self) -> Iterator[list[str]]:
        """Each line's cells. An open quotation mark is an error.

        It would swallow the lines after it, and their jobs with them.
        """
        number = 0
        try:
            for number, row in enumerate(_split(chain(self.lines(), "\n\n"), self._separator), 1):  # noqa: B007
                yield row
        except csv.Error:
            row, number = ["too long"], number + 1
        if any(row):
            raise InputError(
                f"{self.name}, row {number} has a quotation mark that is never closed, or a cell of "
                "endless text. Mend that row."
            )

    def _lined_up(self, rows: list[list[str]]) -> Iterator[list[str]]:
        """Lines up the headings and the times of a table that is separated by spaces.

        Spaces cannot show an empty cell. That is harmless in the corner, but not among the times.
        """
        for index, row in enumerate(rows):
            above, below = rows[index - 1] if index else [], rows[index + 1] if index + 1 < len(rows) else []
            if _is_data(row) and len(row) < len(above) and (_is_data(above) or len(above) == len(below)):
                raise InputError(
                    f"{self.name}, line {index + 1} holds {quoted(' '.join(row))}, which is less than the "
                    "line above. Type 0 or a dash where a job skips a machine."
                )
            if _is_data(below) and not _is_data(above) and not _is_data(row) and len(row) > len(below):
                yield _as_header(row, len(below))
                continue
            lacks_corner = len(row) == len(below) - 1 > 1 and _is_data(below) and not _is_data(above)
            yield ["", *row] if lacks_corner and not (_is_data(row) and is_number(below[0])) else row


def _with_whole_names(rows: list[list[str]]) -> list[list[str]]:
    """Rejoins names that spaces cut up: "Big gear", "Job 1:", and "Job 1" among other jobs."""
    starts = Counter(row[0] for row in rows if _is_data(row))
    mended = []
    for row in rows:
        end = next((index for index, word in enumerate(row) if is_number(word)), 0)
        if end == 1 and starts[row[0]] > 1 and says(row[0], Word.JOB, Word.MACHINE):
            end = 2
        is_data = end > 0 and len(row) > end + 1 and all(map(is_number, row[end:]))
        mended.append([" ".join(row[:end]).removesuffix(":"), *row[end:]] if is_data else row)
    return mended


def _with_colons(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """Splits the name from the first time, if every line is like "J1: 5, 9, 3"."""
    first = [*islice(rows, _SAMPLE_LINES)]
    are_split = all(_after_colon(row) != row for row in first if len(row) > 1)
    return map(_after_colon, chain(first, rows)) if are_split else chain(first, rows)


def _after_colon(row: list[str]) -> list[str]:
    name, colon, time = row[0].rpartition(": ") if row else ("", "", "")
    return [name, time, *row[1:]] if colon and is_number(time) and _is_data(row) else row


def _as_header(words: list[str], width: int) -> list[str]:
    """Rejoins headings such as "# Job" and "Machine 1". A line that still does not fit is a title."""
    headings: list[str] = []
    for word in words[words[0] in ("#", "%", "//") :]:
        is_ending = word.isdecimal() or word[:1] in ("(", "[") or (len(word) == 1 and word.isupper())
        if headings and is_ending and len(words) > width + (words[0] == "#"):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    if len(headings) == width - 1 and all(map(sounds_like_machine, headings)):
        return ["", *headings]
    return headings if len(headings) == width else [" ".join(words)]


def _with_corner(rows: Iterator[list[str]]) -> Iterator[list[str]]:
    """Adds the corner cell that R omits above the names of the rows."""
    header, *body = [*islice(rows, _SAMPLE_LINES)] or [[]]
    filled = [row for row in body if row]
    if filled and header and all(len(row) == len(header) + 1 and row[-1] for row in filled):
        names = [row[0] for row in filled]
        are_names = is_series(names, 3) or not any(map(is_number, names))
        if are_names and sounds_like_machine(header[0]):
            header = ["", *header]
    return chain([header], body, rows)


def _split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    lines = ("" if _RULE.fullmatch(line) else line for line in lines)
    if separator in (_WIDE_GAP, _GAP):
        gap = r"\s{2,}|\t" if separator == _WIDE_GAP else r"[ \t]+"
        lines, separator = (re.sub(gap, "\t", line.strip()) for line in lines), "\t"
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _merit(sample: list[str], separator: str) -> tuple[int, int]:
    """How many lines split cleanly, with a number or a date among the cells; and how many split alike."""
    try:
        rows = [[cell.strip() for cell in row] for row in _split(sample, separator) if len(row) > 1]
    except csv.Error:
        return 0, 0
    if separator in (_WIDE_GAP, _GAP) and all("\t" in line for line in sample if re.search(r"\d\s+\d", line)):
        return 0, 0
    data = (row for row in rows if any(map(is_number, row)) or any(map(is_date, row)))
    clean = sum(not any(map(_LEFTOVER.search, row)) for row in data)
    return clean, max(Counter(map(len, rows)).values(), default=0)


def _is_data(row: list[str]) -> bool:
    return len(row) > 1 and all(map(is_number, row[1:]))


@lru_cache(maxsize=4096)
def _value(text: str) -> Value:
    """A cell's value. Plain whole numbers, which are most of a file, become numbers. 007 stays text."""
    is_plain = text.isascii() and text.isdigit() and len(text) < 16 and (text[0] != "0" or text == "0")
    return float(text) if is_plain else text
