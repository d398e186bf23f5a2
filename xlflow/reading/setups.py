"""Setups, as a matrix for each machine or as a list of Machine, From, To, Time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from xlflow.reading.cells import Cells, Faults, Spot
from xlflow.reading.numbers import Numbers, is_number
from xlflow.reading.vocabulary import Word, meaning
from xlflow.shop.checks import require_size
from xlflow.shop.errors import InputError
from xlflow.shop.ticks import Floats
from xlflow.shop.wording import listing, quoted

#: Corners that mean every machine, besides an empty one.
_EVERY_MACHINE = {
    "all",
    "all machines",
    "every machine",
    "from/to",
    "from\\to",
    "from / to",
    "from \\ to",
    "from",
}
#: Each is the last index of its axis.
_ANY, _START = -1, -1


class Entry(NamedTuple):
    """The cells that together give one setup time."""

    machine: Spot | None
    before: Spot
    after: Spot
    time: Spot


def read_setups(cells: Cells, jobs: Sequence[str], machines: Sequence[str]) -> Floats:
    """[machine, before, after], with the start as the last `before`.

    A time for one machine overrules a time for every machine.
    """
    require_size(len(jobs), len(machines), setups=True)
    faults = Faults(cells)
    numbers, labels = Numbers(faults), _Labels(faults, jobs, machines)
    given = np.full((len(machines) + 1, len(jobs) + 1, len(jobs)), np.nan)
    for entry in _list_entries(cells) or _matrix_entries(cells, faults, jobs):
        index = labels.machine(entry.machine), labels.job(entry.before, start=True), labels.job(entry.after)
        if None in index or index[1] == index[2]:  # no job follows itself, and people put anything there
            continue
        if (time := numbers.read(entry.time, "setup time")) is not None:
            if not np.isnan(given[index]) and given[index] != time:
                faults.add(entry.time, "This setup already has another time. Keep one of them.")
            given[index] = time
    faults.raise_any()
    matrices: Floats = np.where(np.isnan(given[:_ANY]), given[_ANY], given[:_ANY])
    return np.nan_to_num(matrices)


def _list_entries(cells: Cells) -> list[Entry]:
    for top, values in cells.rows.items():
        column = {meaning(value): each for each, value in values.items() if isinstance(value, str)}
        time = column.get(Word.TIME, column.get(Word.NO_MACHINE))
        if Word.FROM in column and Word.TO in column and time is not None:
            _require_known_headings(
                cells, top, {column.get(Word.MACHINE), column[Word.FROM], column[Word.TO], time}
            )
            return [
                Entry(
                    Spot(row, column[Word.MACHINE]) if Word.MACHINE in column else None,
                    Spot(row, column[Word.FROM]),
                    Spot(row, column[Word.TO]),
                    Spot(row, time),
                )
                for row in cells.rows
                if row > top
            ]
    return []


def _require_known_headings(cells: Cells, top: int, known: set[int | None]) -> None:
    """Without a Machine column, an unknown one may be meant as it."""
    faults = Faults(cells)
    for column in cells.rows[top].keys() - known if None in known else ():
        faults.add(Spot(top, column), "A list of setups has the headings Machine, From, To and Time.")
    faults.raise_any()


def _matrix_entries(cells: Cells, faults: Faults, jobs: Sequence[str]) -> Iterator[Entry]:
    """Matrices lie one below another, with an empty row between them."""
    found = False
    for first in (row for row in cells.rows if row - 1 not in cells.rows):
        rows = list(cells.run_down(first))
        titles = []
        while rows and len(cells.rows[rows[0]]) == 1 < len(jobs):
            titles.append(Spot(rows[0], *cells.rows[rows.pop(0)]))
        if len(rows) < 2:
            continue
        found = True
        top, left = rows[0], min(column for row in rows for column in cells.rows[row])
        corner = Spot(top, left)
        if titles and cells[corner] is None:
            faults.add(titles[-1], f'Put the machine in {corner}, or "All" for every machine.')
        for row in rows[1:]:
            for column, value in cells.rows[row].items():
                if column > left and (is_number(value) or cells[Spot(top, column)] is not None):
                    yield Entry(corner, Spot(row, left), Spot(top, column), Spot(row, column))
    if not found and any(is_number(value) for row in cells.rows.values() for value in row.values()):
        raise InputError(
            f"{cells.title} holds no setups that can be read. Give a matrix for each machine, "
            "or a list with the headings Machine, From, To and Time."
        )


class _Labels:
    """Looks up the names in cells, and reports each cell that names nothing once."""

    def __init__(self, faults: Faults, jobs: Sequence[str], machines: Sequence[str]) -> None:
        self._faults = faults
        self._index = {
            "job": {name: index for index, name in enumerate(jobs)},
            "machine": {name: index for index, name in enumerate(machines)},
        }
        self._seen: dict[Spot, int | None] = {}

    def machine(self, spot: Spot | None) -> int | None:
        if spot is None:
            return _ANY
        if spot not in self._seen:
            text = self._faults.cells.text(spot)
            self._look_up(spot, "machine", _ANY if not text or text.casefold() in _EVERY_MACHINE else None)
        return self._seen[spot]

    def job(self, spot: Spot, *, start: bool = False) -> int | None:
        if spot not in self._seen:
            is_start = start and meaning(self._faults.cells.text(spot)) is Word.START
            self._look_up(spot, "job", _START if is_start else None)
        return self._seen[spot]

    def _look_up(self, spot: Spot, kind: str, otherwise: int | None) -> None:
        names, text = self._index[kind], self._faults.cells.text(spot)
        if text not in names:
            alike = [index for name, index in names.items() if name.casefold() == text.casefold()]
            otherwise = alike[0] if len(alike) == 1 and otherwise is None else otherwise
        self._seen[spot] = names.get(text, otherwise)
        if self._seen[spot] is None:
            known = listing([quoted(name) for name in names], 5)
            self._faults.add(
                spot, f"The job table has no such {kind}. Use one of {known}, or remove these setups."
            )
