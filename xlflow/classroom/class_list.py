"""The students' names, from a list of lines, a CSV file or a workbook."""

import csv
import re
import unicodedata
from collections.abc import Container, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.values import Broken
from xlflow.cells.vocabulary import heading_key
from xlflow.classroom.workbooks import open_filled
from xlflow.reading.formats.text import TextFile
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted

MOST_STUDENTS, LONGEST_NAME = 1_000, 100
_HEADER_ROWS, _TITLE_ROWS = 10, 2
#: Headings, in lower case and without spaces or accents.
_FIRST = ("firstname", "givenname", "forename", "first", "vorname", "prenom", "voornaam")
_LAST = (
    *("lastname", "surname", "familyname", "last", "nachname", "familienname", "nomdefamille"),
    *("apellido", "apellidos", "cognome", "sobrenome", "achternaam"),
)
#: A whole name; or, beside a first or a last name, the other half.
_NAME = ("name", "nom", "nombre", "nome", "naam")
_WHOLE = ("fullname", "studentname", *_NAME, "names", "student", "students", "pupil", "pupils")
#: What heads a list of people, and will do if it is the only column.
_OTHER_HEADING = re.compile(
    r"(student|pupil|user|login)?(ids?|numbers?|names?|emails?(address(es)?)?)|participants?|learners?"
    r"|(class|student)list|class|roster|attendees|teilnehmer|matrikelnummer|eleves?|etudiants?|alumnos?"
)
#: Rows that course systems and teachers add to a list.
_NO_STUDENT = re.compile(r"(total|average|points possible)( students)?[\W\d]*|.*:", re.IGNORECASE)


class ClassList(NamedTuple):
    names: list[str]
    #: Where they were found, and any doubts.
    account: list[str]


class _Header(NamedTuple):
    row: int
    columns: list[int]


def numbered(count: int) -> list[str]:
    """The names of a class that has no list."""
    return [f"Student {number}" for number in range(1, count + 1)]


def read_class_list(path: Path, headings: Sequence[str] = ()) -> ClassList:
    """Reads the students' names from a file.

    `headings` name the columns. Without them, usual headings do; or the file has only the one column.
    """
    opened = open_filled(path, "Put a name on each line.")
    if isinstance(opened, TextFile):
        tables = list(_splits(opened, is_table=path.suffix.lower() in (".csv", ".tsv")))
    else:
        tables = [page.cells for page in opened.pages if not page.hidden and page.cells.rows]
    cells, header = _find_names(path.name, tables, headings)
    if isinstance(opened, TextFile):
        _require_whole_cells(cells, header)
    others = {row: text for row in cells.rows if row > header.row and (text := _no_student(cells, row))}
    names = _names(cells, header, others.keys())
    if header.row in cells.rows:
        how = "under " + " and ".join(quoted(cells.text(Spot(header.row, each))) for each in header.columns)
    else:
        how = f"with no heading: {quoted(names[0][1])} is the first student"
    account = [f"{cells.title}, rows {names[0][0].row + 1} to {names[-1][0].row + 1}, {how}."]
    account += [
        f"Row {row + 1}, {quoted(text)}, is no student, and is left out." for row, text in others.items()
    ]
    return ClassList([name for _, name in names], [*account, *opened.warnings])


def _splits(text: TextFile, *, is_table: bool) -> Iterator[Cells]:
    """The text cut at each separator, the likeliest first. In a plain list, a comma is part of a name."""
    lines = list(text.lines())
    is_table = is_table or any(re.search(r";|,\S", line) for line in lines)
    separators = sorted("\t;,", key=lambda each: -sum(each in line for line in lines))
    for separator in separators if is_table else "\t":
        try:
            cells = Cells.of(text.name, csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError(f"{text.name} has a cell of endless text. Mend that row.") from None
        if cells.rows:
            yield cells


def _find_names(file: str, tables: list[Cells], headings: Sequence[str]) -> tuple[Cells, _Header]:
    for cells in tables:
        if header := _header(cells, headings):
            return cells, header
    if not tables:
        raise InputError(f"{file} has no names. Put one on each line.")
    first = tables[0]
    if not headings and len(first.columns) == 1:
        texts = ((row, first.text(Spot(row, *first.columns))) for row in list(first.rows)[: _TITLE_ROWS + 1])
        tops = (row for row, text in texts if _OTHER_HEADING.fullmatch(heading_key(text)))
        return first, _Header(next(tops, min(first.rows) - 1), first.columns)
    top = max(list(first.rows)[:_HEADER_ROWS], key=lambda row: len(first.rows[row]))
    found = listing([quoted(first.text(Spot(top, column))) for column in first.rows[top]])
    wanted = " beside one headed ".join(map(quoted, headings or ["Name"]))
    raise InputError(
        f"{first.title} has no column headed {wanted}: row {top + 1} holds {found}. "
        f'Put "Name" above the names, or give their heading with {Option("column")}.'
    )


def _header(cells: Cells, headings: Sequence[str]) -> _Header | None:
    wanted = [*map(heading_key, headings)]
    for row in list(cells.rows)[:_HEADER_ROWS]:
        found = {
            heading_key(cells.text(Spot(row, column))): column for column in reversed(list(cells.rows[row]))
        }
        if wanted and found.keys() >= set(wanted):
            return _Header(row, [found[word] for word in wanted])
        if not wanted and (columns := _usual_columns(found)):
            return _Header(row, columns)
    return None


def _usual_columns(found: dict[str, int]) -> list[int]:
    first, last, name, whole = (
        [found[word] for word in words if word in found][:1] for words in (_FIRST, _LAST, _NAME, _WHOLE)
    )
    pairs = (columns for columns in (first + last, first + name, name + last) if len(columns) == 2)
    return next(pairs, whole or first or last)


def _require_whole_cells(cells: Cells, header: _Header) -> None:
    """Refuses a text file whose names were split wrongly.

    A bare comma would cut a name in two, and an open quotation mark would run names together.
    """
    last = max(cells.rows.get(header.row, cells.columns))
    for row, values in cells.rows.items():
        if row > header.row and any(
            re.search("[\r\n]", cells.text(Spot(row, each))) for each in header.columns
        ):
            raise InputError(
                f"{cells.title}, row {row + 1} has a name of several lines. Close its quotation mark."
            )
        if row > header.row and max(values) > last:
            raise InputError(
                f"{cells.title}, row {row + 1} has more cells than the headings. "
                "Put a name that has a comma in double quotes."
            )


def _no_student(cells: Cells, row: int) -> str | None:
    """The label of a row that holds no student, such as a total; or None."""
    label = cells.text(Spot(row, min(cells.rows[row])))
    return label if _NO_STUDENT.fullmatch(label) else None


def _names(cells: Cells, header: _Header, left_out: Container[int]) -> list[tuple[Spot, str]]:
    names: dict[str, tuple[Spot, str]] = {}
    for row in (row for row in cells.rows if row > header.row and row not in left_out):
        if cells.rows[row] == cells.rows.get(header.row) or _is_ruling(cells, row):
            continue
        spots = [Spot(row, column) for column in header.columns]
        name = _name(cells, spots)
        if earlier := names.get(name.casefold()):
            raise InputError(
                f"{cells.title}, {earlier[0]} and {spots[0]} both hold {quoted(name)}. "
                "Add an initial or a number to one, so that their marks can be told apart."
            )
        names[name.casefold()] = spots[0], name
    if not 1 <= len(names) <= MOST_STUDENTS:
        raise InputError(
            f"{cells.title} has {len(names):,} names. A class list needs 1 to {MOST_STUDENTS:,}."
        )
    return list(names.values())


def _is_ruling(cells: Cells, row: int) -> bool:
    return all(re.fullmatch(r"[-=_`*|+\s]+", cells.text(Spot(row, column))) for column in cells.rows[row])


def _name(cells: Cells, spots: list[Spot]) -> str:
    text = " ".join(map(cells.text, spots))
    name = unicodedata.normalize("NFC", " ".join(re.sub(r"[\x00-\x1f\ufffe\uffff]", " ", text).split()))
    where = f"{cells.title}, {spots[0]}"
    if not name:
        raise InputError(f"{where} is empty, but its row is not. Type the name, or delete the row.")
    if any(isinstance(cells[spot], Broken) for spot in spots) or len(name) > LONGEST_NAME:
        raise InputError(f"{where} holds {quoted(name)}. Type a name of up to {LONGEST_NAME} letters.")
    return name
