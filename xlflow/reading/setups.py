"""The setup times that a sheet gives, by the jobs and machines of the job table."""

import re
from collections.abc import Sequence

import numpy as np

from xlflow.reading.cells import Cells, Spot
from xlflow.reading.draft import Draft, SetupSource
from xlflow.reading.faults import Faults
from xlflow.reading.measures import MIXED_UNITS, TEXT_NUMBERS, Scale, unit_question
from xlflow.reading.numbers import Amount, Numbers
from xlflow.reading.setup_layouts import Entry, Known, find_entries
from xlflow.reading.spellings import is_number
from xlflow.reading.vocabulary import Word, meaning, says
from xlflow.shop.checks import require_size
from xlflow.shop.errors import InputError
from xlflow.shop.ticks import MOST_PLACES
from xlflow.shop.wording import listing, quoted

#: Each is the last index of its axis.
_EVERY, _START = -1, -1


def add_setups(draft: Draft) -> None:
    """Turn the draft's setup cells into matrices. A time for one machine overrules one for every machine."""
    cells, draft.setups = draft.setups, None
    if cells is None:
        return
    require_size(len(draft.jobs), len(draft.machines), setups=True)
    reader = _SetupReader(cells, draft)
    for entry in find_entries(cells, reader.labels.known, reader.faults):
        reader.take(entry)
    reader.faults.raise_any()
    draft.warnings += reader.numbers.warnings
    if reader.labels.unused:
        names = listing([quoted(name) for name in sorted(reader.labels.unused)], 5)
        draft.warnings.append(f"The setups of {names} are left out: the problem has no such job or machine.")
    if reader.factors:
        reader.store(draft)
    elif not reader.labels.unused and not reader.has_entries and _has_numbers(cells):
        raise InputError(
            f"{cells.title} holds no setups for these jobs. Give a matrix for each machine, "
            "or a list with the headings Machine, From, To and Time."
        )


class _SetupReader:
    def __init__(self, cells: Cells, draft: Draft) -> None:
        self.faults = Faults(cells)
        self.numbers = Numbers(self.faults, draft.choices.decimal)
        self.labels = _Labels(self.faults, draft)
        self.scale = Scale(draft.unit)
        shape = len(draft.machines) + 1, len(draft.jobs) + 1, len(draft.jobs)
        self.times = np.full(shape, np.nan)
        self.places = np.full((*shape, 2), -1, np.int32)
        self.factors: set[float | None] = set()
        self.has_entries = False

    def take(self, entry: Entry) -> None:
        self.has_entries = True
        labels = self.labels
        index = labels.machine(entry.machine), labels.before(entry.before), labels.job(entry.after)
        if None in index or index[1] == index[2]:  # no job follows itself, and people put anything there
            return
        if (amount := self.numbers.amount(entry.time, "setup time")) is None:
            return
        time = self._converted(amount, entry)
        if self.places[index][0] >= 0 and self.times[index] != time:
            self.faults.add(entry.time, f"This setup has another time in {Spot(*self.places[index])}. Keep one.")
        self.times[index], self.places[index] = time, entry.time

    def _converted(self, amount: Amount, entry: Entry) -> float:
        if amount.unit and self.scale.unit is None:
            raise unit_question(self.faults.cells.title, "in the job table")
        ratio = self.scale.factor(amount.unit or entry.unit)
        self.factors.add(amount.factor and amount.factor * ratio)
        return amount.number if ratio == 1 else round(amount.number * ratio, MOST_PLACES)

    def store(self, draft: Draft) -> None:
        cells, is_general = self.faults.cells, np.isnan(self.times[:_EVERY])
        draft.data["setups"] = np.nan_to_num(np.where(is_general, self.times[_EVERY], self.times[:_EVERY]))
        draft.account.append(f"Setups: {cells.title}{f', in {draft.unit}' if draft.unit else ''}.")
        if draft.sources:
            places = np.where(is_general[..., None], self.places[_EVERY], self.places[:_EVERY])
            obstacle = TEXT_NUMBERS if None in self.factors else MIXED_UNITS if len(self.factors) > 1 else None
            draft.sources.setups = SetupSource(cells.sheet, places, next(filter(None, self.factors), 1), obstacle)


class _Names:
    """Finds a name as it is written, or else in another letter case if only one fits."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = names
        self._exact = {name: index for index, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for index, name in enumerate(names):
            for key in {name.casefold(), name.casefold().partition(" (")[0]}:
                self._loose[key] = None if key in self._loose else index

    def find(self, text: str) -> int | None:
        return self._exact.get(text, self._loose.get(text.casefold()))


class _Labels:
    """Looks up the names in cells, and reports each cell that names nothing."""

    def __init__(self, faults: Faults, draft: Draft) -> None:
        self._faults, self._may_be_unused = faults, draft.unused
        self._jobs, self._machines = _Names(draft.jobs), _Names(draft.machines)
        self._seen: dict[Spot, int | None] = {}
        self.unused: set[str] = set()
        self.known = Known(
            is_machine=lambda text: self._machines.find(text) is not None or says(text, Word.EVERY),
            is_before=lambda text: self._jobs.find(text) is not None or text in draft.unused or says(text, Word.START),
        )

    def machine(self, spot: Spot | None) -> int | None:
        if spot is None:
            return _EVERY
        if spot not in self._seen:
            self._look_up(spot, "machine", _EVERY if _means_every(self._faults.cells.text(spot)) else None)
        return self._seen[spot]

    def before(self, spot: Spot) -> int | None:
        if spot not in self._seen:
            self._look_up(spot, "job", _START if says(self._faults.cells.text(spot), Word.START) else None)
        return self._seen[spot]

    def job(self, spot: Spot) -> int | None:
        if spot not in self._seen:
            self._look_up(spot, "job", None)
        return self._seen[spot]

    def _look_up(self, spot: Spot, kind: str, otherwise: int | None) -> None:
        names, text = self._jobs if kind == "job" else self._machines, self._faults.cells.text(spot)
        index = names.find(text)
        self._seen[spot] = otherwise if index is None else index
        if self._seen[spot] is None and text in self._may_be_unused:
            self.unused.add(text)
        elif self._seen[spot] is None:
            known = listing([quoted(name) for name in names.names[:3]])
            self._faults.add(spot, f"The job table has no such {kind}. Use one like {known}, or remove these setups.")


def _means_every(corner: str) -> bool:
    first = re.split(r"\s*[/\\]", corner)[0]
    return not corner or says(first, Word.EVERY, Word.FROM) or meaning(first) in (Word.JOB, Word.SETUP)


def _has_numbers(cells: Cells) -> bool:
    return any(is_number(value) for row in cells.rows.values() for value in row.values())
