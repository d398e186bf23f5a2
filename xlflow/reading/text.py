"""Text files: their encoding, and their cells if they are separated values."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import islice

from xlflow.reading.book import Book, Page
from xlflow.reading.cells import Cells
from xlflow.shop.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
#: In the order of preference when two split the lines equally well.
_SEPARATORS = "\t;,|"


@dataclass(frozen=True)
class Text:
    name: str
    content: str
    warnings: tuple[str, ...] = ()

    def as_book(self) -> Book:
        try:
            cells = Cells.of(self.name, _split(self.content))
        except csv.Error:
            raise InputError(f"{self.name} has a quotation mark that is never closed. Remove it.") from None
        return Book(self.name, [Page(self.name, lambda: cells)], self.warnings)


def decode(name: str, content: bytes) -> Text:
    encoding = next((encoding for mark, encoding in _MARKS if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
        if "\0" not in text:
            return Text(name, text.rstrip("\x1a"))
    except UnicodeDecodeError:
        pass

    from charset_normalizer import from_bytes

    guesses = from_bytes(content)
    # A few accented letters fit many code pages, of which the Western one is by far the most common.
    western = from_bytes(content, cp_isolation=["cp1252"]).best() if b"\0" not in content else None
    guess = western or guesses.best()
    if guess is None or "\0" in str(guess):
        raise InputError(f"{name} is neither a workbook nor text. Save the table as .xlsx or .csv.")
    warning = (
        f"{name} is not UTF-8 and was read as {guess.encoding}. If names look wrong, save it as CSV UTF-8."
    )
    return Text(name, str(guess), (warning,))


def _split(content: str) -> list[list[str]]:
    if declared := re.match(r"sep=(.)\r?\n", content):  # Excel obeys this line, and does not show it
        content, separator = content[declared.end() :], declared[1]
    else:
        separator = max(_SEPARATORS, key=lambda each: _lines_split_alike(content, each))
    lines = io.StringIO(content, newline="")
    return list(csv.reader(lines, delimiter=separator, skipinitialspace=True))


def _lines_split_alike(content: str, separator: str) -> int:
    lines = islice(csv.reader(io.StringIO(content, newline=""), delimiter=separator), 200)
    return max(Counter(len(line) for line in lines if len(line) > 1).values(), default=0)
