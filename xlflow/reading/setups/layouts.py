"""Where setups stand on a sheet: in a list, or in a matrix for each machine."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from xlflow.cells.grid import Area, Cells, Row, Spot, runs
from xlflow.cells.units import Unit, unit_in_heading, unit_in_title
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, mentions, says
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.parse.number_text import is_number
from xlflow.reading.setups.bare import bare_entries, find_half_labelled, find_squares
from xlflow.reading.setups.entries import KnownLabels, SetupEntry
from xlflow.reading.setups.lists import find_list

#: What stands between the two halves of a corner such as "From \\ To".
_HALVES = re.compile(r"\s*(?:[/\\→↓]|->)\s*")


def find_entries(known: KnownLabels, faults: Faults, draft: Draft) -> Iterator[SetupEntry]:
    """The cells of each setup time on a sheet, whether it has a list or matrices."""
    entries = _entries(faults.cells, known, faults, draft)
    if unit := _titled_unit(faults.cells):
        return (entry._replace(unit=entry.unit or unit) for entry in entries)
    return entries


def _titled_unit(cells: Cells) -> Unit | None:
    """The unit in a title at the top, such as "Changeover times in hours"."""
    titles = takewhile(lambda row: len(row) == 1, cells.rows.values())
    texts = (shown(value) for row in titles for value in row.values())
    return next(filter(None, (unit_in_title(t) for t in texts if mentions(t, Word.SETUP, Word.TIME))), None)


def _entries(cells: Cells, known: KnownLabels, faults: Faults, draft: Draft) -> Iterator[SetupEntry]:
    if listed := find_list(cells, known):
        if listed.is_guess:
            draft.warnings.append(
                f"{cells.title}: each setup is taken to be from the job in column "
                f"{Spot(0, listed.before).letters} to that in {Spot(0, listed.after).letters}. "
                'If it is the other way round, head them "To" and "From".'
            )
        return listed.entries(cells, known, faults)
    if squares := find_squares(cells, known.jobs) or [*filter(None, [find_half_labelled(cells, known)])]:
        draft.account.append(
            "In the matrix of setups, the row is the job before and the column the job after."
        )
        return bare_entries(cells, squares, known)
    return (entry for strip in _side_by_side(cells, known) for entry in _matrix_entries(strip, known, faults))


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
    top = title = machine = unit = None
    is_turned = False
    for row, values in cells.rows.items():
        label = shown(values.get(left))
        follows_row = top is not None and title is None and row - 1 in cells.rows
        if len(values) == 1 and not known.is_before(shown(*values.values())):
            title = Spot(row, *values)
        elif _is_header(label, values, known, follows_row=follows_row, is_first=top is None):
            top, machine, title = row, _machine_of(cells, Spot(row, left), title, known, faults), None
            unit = None if known.is_machine(label) else unit_in_heading(label)
            is_turned = _is_turned(label)
        elif top is not None:
            title = None
            for column, value in values.items():
                if column > left and (is_number(value) or column in cells.rows[top]):
                    side, above = Spot(row, left), Spot(top, column)
                    before, after = (above, side) if is_turned else (side, above)
                    yield SetupEntry(machine, before, after, Spot(row, column), unit)


def _is_turned(corner: str) -> bool:
    """Whether a corner is like "To \\ From", so that the job before is along the top."""
    first, *rest = _HALVES.split(corner)
    return bool(rest) and says(first, Word.TO) and says(rest[0], Word.FROM)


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


def _machine_of(
    cells: Cells, corner: Spot, title: Spot | None, known: KnownLabels, faults: Faults
) -> Spot | None:
    """The cell that names a matrix's machine. None if it is for every machine."""
    label = cells.text(corner)
    if known.is_machine(label):
        return corner
    if title and known.is_machine(cells.text(title)):
        return title
    if known.machines == 1:
        return None
    if title:
        is_unclear = not label and not mentions(cells.text(title), Word.SETUPS_SHEET, Word.SETUP, Word.TO)
        if is_unclear or _has_machine(cells.text(title), known):
            faults.add(title, f'Put the machine in {corner}, or "All" for every machine.')
    is_general = _HALVES.search(label) or mentions(label, Word.FROM, Word.JOB, Word.FAMILY, Word.SETUP)
    return None if is_general and not _has_machine(label, known) else corner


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
