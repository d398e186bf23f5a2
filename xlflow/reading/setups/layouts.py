"""Where setups stand on a sheet: in a list of Machine, From, To, Time, or in a matrix for each machine."""

import re
from collections.abc import Callable, Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from xlflow.cells.grid import Area, Cells, Row, Spot, runs
from xlflow.cells.units import Unit, unit_in_heading, unit_in_title
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, says
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.parse.number_text import is_number


class SetupEntry(NamedTuple):
    """The cells that together give one setup time."""

    machine: Spot | None
    before: Spot
    after: Spot
    time: Spot
    #: The unit that the heading states.
    unit: Unit | None = None


class KnownLabels(NamedTuple):
    """Tests of whether a text names a machine, or something that can come before a job."""

    is_machine: Callable[[str], bool]
    is_before: Callable[[str], bool]


def find_entries(cells: Cells, known: KnownLabels, faults: Faults) -> Iterator[SetupEntry]:
    """The cells of each setup time on a sheet, whether it has a list or matrices."""
    entries = _entries(cells, known, faults)
    if unit := _titled_unit(cells):
        return (entry._replace(unit=entry.unit or unit) for entry in entries)
    return entries


def _titled_unit(cells: Cells) -> Unit | None:
    """The unit in a title at the top, such as "Changeover times in hours"."""
    titles = takewhile(lambda row: len(row) == 1, cells.rows.values())
    texts = (shown(value) for row in titles for value in row.values())
    return next(filter(None, (unit_in_title(t) for t in texts if mentions(t, Word.SETUP, Word.TIME))), None)


def _entries(cells: Cells, known: KnownLabels, faults: Faults) -> Iterator[SetupEntry]:
    for top in islice(cells.rows, SAMPLE):
        if columns := _list_columns(cells.rows[top], known):
            return _list_entries(cells, top, columns, faults)
    return (entry for strip in _side_by_side(cells, known) for entry in _matrix_entries(strip, known, faults))


def _list_columns(row: Row, known: KnownLabels) -> dict[Word, int] | None:
    columns: dict[Word, int] = {}
    texts = {column: value for column, value in islice(row.items(), SAMPLE) if isinstance(value, str)}
    for column, text in texts.items():
        word = next((word for word in (Word.FROM, Word.TO) if says(text, word) and word not in columns), None)
        if word is None and (meaning(text) in (Word.TIME, Word.SETUP) or unit_in_heading(text)):
            word = Word.TIME
        columns.setdefault(word or meaning(text) or Word.FILLER, column)
    names_jobs = all(known.is_before(text) for text in list(texts.values())[1:])
    return columns if {Word.FROM, Word.TO, Word.TIME} <= columns.keys() and not names_jobs else None


def _list_entries(cells: Cells, top: int, columns: dict[Word, int], faults: Faults) -> Iterator[SetupEntry]:
    machine = columns.get(Word.MACHINE)
    before, after, time = (columns[word] for word in (Word.FROM, Word.TO, Word.TIME))
    if machine is None:  # then an unknown column may be meant as it
        for column in cells.rows[top].keys() - {before, after, time}:
            faults.add(Spot(top, column), "A list of setups has the headings Machine, From, To and Time.")
    unit = unit_in_heading(cells.text(Spot(top, time)))
    for row, values in cells.rows.items():
        is_remark = len(values) == 1 and not any(map(is_number, values.values()))
        is_total = after not in values and any(
            meaning(shown(value)) is Word.TOTAL for value in values.values()
        )
        if row > top and not is_remark and not is_total and values != cells.rows[top]:
            place = None if machine is None else Spot(row, machine)
            yield SetupEntry(place, Spot(row, before), Spot(row, after), Spot(row, time), unit)


def _side_by_side(cells: Cells, known: KnownLabels) -> list[Cells]:
    starts = [
        run[0] for index, run in enumerate(runs(cells.columns)) if not index or _is_side(cells, run, known)
    ]
    if len(starts) <= 1:
        return [cells]
    first, last = cells.area
    ends = [*starts[1:], last.column + 1]
    return [
        cells.within(Area(Spot(first.row, start), Spot(last.row, end - 1)))
        for start, end in zip(starts, ends, strict=True)
    ]


def _is_side(cells: Cells, columns: list[int], known: KnownLabels) -> bool:
    """Whether the first of these columns has jobs down it, under a corner."""
    rows = [row for row in islice(cells.rows.values(), SAMPLE) if not row.keys().isdisjoint(columns[1:])]
    corner, *side = [shown(row.get(columns[0])) for row in rows[:3]] or [""]
    return (
        bool(side)
        and all(map(known.is_before, side))
        and (known.is_machine(corner) or not known.is_before(corner))
    )


def _matrix_entries(cells: Cells, known: KnownLabels, faults: Faults) -> Iterator[SetupEntry]:
    """The entries of matrices that lie one below another, each with its machine in or above its corner."""
    left = min((min(values) for values in cells.rows.values() if len(values) > 1), default=0)
    top = title = machine = None
    for row, values in cells.rows.items():
        label = shown(values.get(left))
        follows_row = top is not None and title is None and row - 1 in cells.rows
        if len(values) == 1 and not known.is_before(shown(*values.values())):
            title = Spot(row, *values)
        elif _is_header(label, values, known, follows_row=follows_row, is_first=top is None):
            top, machine, title = row, _machine_of(cells, Spot(row, left), title, known, faults), None
        elif top is not None:
            title = None
            for column, value in values.items():
                if column > left and (is_number(value) or column in cells.rows[top]):
                    yield SetupEntry(machine, Spot(row, left), Spot(top, column), Spot(row, column))


def _is_header(label: str, row: Row, known: KnownLabels, *, follows_row: bool, is_first: bool) -> bool:
    """Whether a row starts a new matrix.

    A job and a machine can have the same name, and numbered jobs look like times.
    """
    if known.is_machine(label) and not (follows_row and known.is_before(label)):
        return True
    names_jobs = any(known.is_before(shown(value)) for value in list(row.values())[bool(label) :])
    if is_first:
        return names_jobs
    is_worded = not any(map(is_number, row.values()))
    return names_jobs and not known.is_before(label) and (is_worded or not follows_row)


def _machine_of(cells: Cells, corner: Spot, title: Spot | None, known: KnownLabels, faults: Faults) -> Spot:
    if title is None or known.is_machine(cells.text(corner)):
        return corner
    if known.is_machine(cells.text(title)):
        return title
    is_unclear = cells[corner] is None and not says(cells.text(title), Word.SETUPS_SHEET, Word.SETUP)
    if is_unclear or _has_machine(cells.text(title), known):
        faults.add(title, f'Put the machine in {corner}, or "All" for every machine.')
    return corner


def _has_machine(title: str, known: KnownLabels) -> bool:
    """Whether a title names a machine, as "Changeovers on Saw" does.

    A lone number or letter is too little to go by.
    """
    words = re.findall(r"\w+", title)[:SAMPLE]
    phrases = (" ".join(words[start : start + size]) for start in range(len(words)) for size in (1, 2, 3))
    return any(
        known.is_machine(each) and len(each) > 1 and not each.isdecimal() and not says(each, Word.EVERY)
        for each in phrases
    )
