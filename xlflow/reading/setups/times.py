"""The setup times that a sheet gives, by the jobs and machines of the job table."""

from collections.abc import Iterable, Iterator

import numpy as np

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.units import UNITS
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.core.draft import Draft, SetupSource
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.times import UnitConversion, obstacle_to_linking, unit_question
from xlflow.reading.parse.number_text import is_blank, is_number, is_word
from xlflow.reading.parse.numbers import Amount, NumberReader
from xlflow.reading.setups.entries import KnownLabels, SetupEntry, is_forbidden
from xlflow.reading.setups.labels import (
    LAST,
    Axis,
    families_named,
    means_start,
    part_namesakes,
    take_products_as_families,
)
from xlflow.reading.setups.layouts import find_entries
from xlflow.reading.setups.stages import by_machine, machines_and_stages
from xlflow.shop.core.checks import kinds_of, require_setup_size
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import listing, quoted


def add_setups(draft: Draft) -> None:
    """Turn the draft's setup cells into matrices. A time for one machine overrules one for every machine."""
    cells, draft.setups = draft.setups, None
    draft.warnings += draft.setup_warnings
    if cells is not None:
        take_products_as_families(cells, draft)
        _read(cells, draft)
    if "family" in draft.data and "setups" not in draft.data:
        draft.account.append('Family has no effect until a sheet "Setups" gives times between families.')


def _read(cells: Cells, draft: Draft) -> None:
    faults = Faults(cells)
    jobs = Axis("job", draft.jobs, draft.unused_jobs, faults)
    machines = Axis("machine", machines_and_stages(draft), draft.unused_machines, faults)
    if "family" in draft.data:
        part_namesakes(draft)
    own = list(dict.fromkeys(kinds_of(draft.jobs, draft.data["family"]))) if "family" in draft.data else []
    families = Axis("family", own, (), faults)
    known = KnownLabels(
        is_machine=lambda text: machines.knows(text) or says(text, Word.EVERY),
        is_before=lambda text: jobs.knows(text) or families.knows(text) or means_start(text),
        jobs=len(draft.jobs),
        machines=len(draft.machines),
    )
    entries: Iterable[SetupEntry] = find_entries(known, faults, draft)
    if own:
        entries = list(entries)
        jobs = (entries and families_named(entries, families, jobs, draft)) or jobs
    require_setup_size(len(jobs.names), len(draft.machines))
    reader = _SetupReader(faults, draft, jobs, machines)
    for entry in entries:
        reader.take(entry)
    faults.raise_any()
    draft.warnings += [*reader.numbers.warnings, *reader.doubts()]
    if skipped := jobs.skipped | machines.skipped:
        names = listing([quoted(name) for name in sorted(skipped)], 5)
        draft.warnings.append(f"The setups of {names} are left out: the problem has no such job or machine.")
    if reader.factors or reader.forbidden or (jobs.kind == "family" and reader.has_entries):
        reader.store(draft)
    elif not reader.has_entries and any(map(is_number, cells.values())):
        raise InputError(
            f"{cells.title} holds no setups for these jobs. Give a matrix for each machine, "
            f"with the jobs' names or of {len(draft.jobs)} × {len(draft.jobs)} numbers; "
            "or a list with the headings Machine, From, To and Time."
        )


class _SetupReader:
    def __init__(self, faults: Faults, draft: Draft, kinds: Axis, machines: Axis) -> None:
        self.faults, self.kinds, self.machines = faults, kinds, machines
        self.numbers = NumberReader(self.faults, draft.choices.decimal)
        self.conversion = UnitConversion(draft.unit, UNITS.get(draft.choices.unit or ""))
        shape = len(machines.names) + 1, len(kinds.names) + 1, len(kinds.names)
        self.times = np.full(shape, np.nan)
        self.places = np.full((*shape, 2), -1, np.int32)
        self.factors: set[float | None] = set()
        self.has_entries = False
        self.forbidden: list[Spot] = []
        self.dashes: list[Spot] = []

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
        if (time := self._time(entry)) is None:
            return
        if self.places[index][0] >= 0 and self.times[index] != time:
            self.faults.add(
                entry.time, f"This setup has another time in {Spot(*self.places[index])}. Keep one."
            )
        self.times[index], self.places[index] = time, entry.time

    def _time(self, entry: SetupEntry) -> float | None:
        """The entry's time, which is infinite if its changeover is forbidden. None if it has none."""
        value = self.faults.cells[entry.time]
        if is_forbidden(value):
            self.forbidden.append(entry.time)
            return np.inf
        if is_word(value):
            self.faults.add(entry.time, 'Type the setup time, or 0, or "never" to forbid this changeover.')
        elif value is not None and is_blank(value):
            self.dashes.append(entry.time)
        amount = self.numbers.amount(entry.time, "setup time")
        return amount and self._converted(amount, entry)

    def doubts(self) -> Iterator[str]:
        """Warns of cells that may mean a forbidden changeover or a free one, and of half a matrix."""
        title = self.faults.cells.title
        if self.forbidden:
            yield (
                f"{title}: these changeovers are taken as forbidden, and get a time of all nines: "
                f"{listing([*map(str, self.forbidden)])}. If they need no setup, type 0."
            )
        if self.dashes:
            yield (
                f"{title}: a dash is taken as no setup, in {listing([*map(str, self.dashes)])}. "
                'To forbid a changeover, type "never".'
            )
        given = ~np.isnan(self.times[:, :LAST]).all(axis=0)
        above, below = (each[np.triu_indices(len(given), 1)] for each in (given, given.T))
        if len(given) > 2 and (above != below).all() and (above.all() or below.all()):
            yield f"{title} gives each setup in one direction only, so the way back is 0. If not, fill it in."

    def _converted(self, amount: Amount, entry: SetupEntry) -> float:
        if amount.unit and self.conversion.unit is None:
            raise unit_question(self.faults.cells.title, "in the job table")
        ratio = self.conversion.factor(amount.unit or entry.unit)
        self.factors.add(amount.factor and amount.factor * ratio)
        return amount.number if ratio == 1 else round(amount.number * ratio, MOST_PLACES)

    def store(self, draft: Draft) -> None:
        self.times, self.places = by_machine(self.times, self.places, draft)
        cells, is_general = self.faults.cells, np.isnan(self.times[:LAST])
        times = np.where(is_general, self.times[LAST], self.times[:LAST])
        draft.data["setups"] = np.nan_to_num(times, posinf=0)
        draft.forbidden = np.isinf(times) if self.forbidden else None
        unit = self.conversion.bare or draft.unit
        between = " between families" if self.kinds.kind == "family" else ""
        draft.account.append(f"Setups{between}: {cells.title}{f', in {unit}' if unit else ''}.")
        if draft.sources:
            places = np.where(is_general[..., None], self.places[LAST], self.places[:LAST])
            factor, obstacle = next(filter(None, self.factors), 1), obstacle_to_linking(self.factors)
            obstacle = "some changeovers are forbidden" if self.forbidden else obstacle
            draft.sources.setups = SetupSource(cells.sheet, places, factor, obstacle)


def _means_every(label: str) -> bool:
    return not label or says(label, Word.EVERY, Word.FROM, Word.JOB)
