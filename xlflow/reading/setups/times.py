"""The setup times that a sheet gives, by the jobs and machines of the job table."""

import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.units import UNITS
from xlflow.cells.vocabulary import Word, meaning, says
from xlflow.reading.core.draft import Draft, SetupSource
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.times import UnitConversion, obstacle_to_linking, unit_question
from xlflow.reading.parse.number_text import is_number
from xlflow.reading.parse.numbers import Amount, NumberReader
from xlflow.reading.setups.labels import LAST, Axis, families_named, means_start
from xlflow.reading.setups.layouts import KnownLabels, SetupEntry, find_entries
from xlflow.shop.core.checks import kinds_of, require_setup_size
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import listing, quoted


def add_setups(draft: Draft) -> None:
    """Turn the draft's setup cells into matrices. A time for one machine overrules one for every machine."""
    cells, draft.setups = draft.setups, None
    if cells is not None:
        _read(cells, draft)
    if "family" in draft.data and "setups" not in draft.data:
        draft.account.append('Family has no effect until a sheet "Setups" gives times between families.')


def _read(cells: Cells, draft: Draft) -> None:
    faults = Faults(cells)
    jobs = Axis("job", draft.jobs, draft.unused_jobs, faults)
    machines = Axis("machine", draft.machines, draft.unused_machines, faults)
    own = list(dict.fromkeys(kinds_of(draft.jobs, draft.data["family"]))) if "family" in draft.data else []
    families = Axis("family", own, (), faults)
    known = KnownLabels(
        is_machine=lambda text: machines.knows(text) or says(text, Word.EVERY),
        is_before=lambda text: jobs.knows(text) or families.knows(text) or means_start(text),
    )
    entries: Iterable[SetupEntry] = find_entries(cells, known, faults)
    if own:
        entries = list(entries)
        jobs = (entries and families_named(entries, families, jobs, draft)) or jobs
    require_setup_size(len(jobs.names), len(draft.machines))
    reader = _SetupReader(faults, draft, jobs, machines)
    for entry in entries:
        reader.take(entry)
    faults.raise_any()
    draft.warnings += reader.numbers.warnings
    if skipped := jobs.skipped | machines.skipped:
        names = listing([quoted(name) for name in sorted(skipped)], 5)
        draft.warnings.append(f"The setups of {names} are left out: the problem has no such job or machine.")
    if reader.factors or (jobs.kind == "family" and reader.has_entries):
        reader.store(draft)
    elif not reader.has_entries and any(map(is_number, cells.values())):
        raise InputError(
            f"{cells.title} holds no setups for these jobs. Give a matrix for each machine, "
            "or a list with the headings Machine, From, To and Time."
        )


class _SetupReader:
    def __init__(self, faults: Faults, draft: Draft, kinds: Axis, machines: Axis) -> None:
        self.faults, self.kinds, self.machines = faults, kinds, machines
        self.numbers = NumberReader(self.faults, draft.choices.decimal)
        self.conversion = UnitConversion(draft.unit, UNITS.get(draft.choices.unit or ""))
        shape = len(draft.machines) + 1, len(kinds.names) + 1, len(kinds.names)
        self.times = np.full(shape, np.nan)
        self.places = np.full((*shape, 2), -1, np.int32)
        self.factors: set[float | None] = set()
        self.has_entries = False

    def take(self, entry: SetupEntry) -> None:
        self.has_entries = True
        machine = LAST if entry.machine is None else self.machines.index(entry.machine, _means_every)
        index = machine, self.kinds.index(entry.before, means_start), self.kinds.index(entry.after)
        if None in index:
            return
        # No job follows itself, and people put anything there. Within a family, only a number counts.
        if index[1] == index[2] and (
            self.kinds.kind == "job" or not is_number(self.faults.cells[entry.time])
        ):
            return
        if (amount := self.numbers.amount(entry.time, "setup time")) is None:
            return
        time = self._converted(amount, entry)
        if self.places[index][0] >= 0 and self.times[index] != time:
            self.faults.add(
                entry.time, f"This setup has another time in {Spot(*self.places[index])}. Keep one."
            )
        self.times[index], self.places[index] = time, entry.time

    def _converted(self, amount: Amount, entry: SetupEntry) -> float:
        if amount.unit and self.conversion.unit is None:
            raise unit_question(self.faults.cells.title, "in the job table")
        ratio = self.conversion.factor(amount.unit or entry.unit)
        self.factors.add(amount.factor and amount.factor * ratio)
        return amount.number if ratio == 1 else round(amount.number * ratio, MOST_PLACES)

    def store(self, draft: Draft) -> None:
        cells, is_general = self.faults.cells, np.isnan(self.times[:LAST])
        draft.data["setups"] = np.nan_to_num(np.where(is_general, self.times[LAST], self.times[:LAST]))
        unit = self.conversion.bare or draft.unit
        between = " between families" if self.kinds.kind == "family" else ""
        draft.account.append(f"Setups{between}: {cells.title}{f', in {unit}' if unit else ''}.")
        if draft.sources:
            places = np.where(is_general[..., None], self.places[LAST], self.places[:LAST])
            factor, obstacle = next(filter(None, self.factors), 1), obstacle_to_linking(self.factors)
            draft.sources.setups = SetupSource(cells.sheet, places, factor, obstacle)


@lru_cache(maxsize=256)
def _means_every(corner: str) -> bool:
    first = re.split(r"\s*[/\\]", corner)[0]
    return not corner or says(first, Word.EVERY, Word.FROM) or meaning(first) in (Word.JOB, Word.SETUP)
