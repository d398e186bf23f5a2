"""Turns the cells of the machines and of the special columns into the arguments of `Problem`."""

from collections import Counter
from dataclasses import replace
from itertools import chain

from xlflow.cells.values import Broken, shown
from xlflow.cells.vocabulary import Word
from xlflow.reading.calendar.dated_columns import is_dated, read_dates, serial_warnings
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.roles import Roles
from xlflow.reading.core.draft import CellSource, Draft, Sources
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.constraints import read_positions, read_predecessors
from xlflow.reading.jobs.times import TEXT_NUMBERS, FieldNumbers, UnitConversion, find_conversion
from xlflow.reading.jobs.warnings import unformatted_date_warnings
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_blank, is_clock
from xlflow.reading.parse.numbers import NumberReader

#: What one number of a field is called, and what its empty cell means.
_NUMBERS: dict[Word, tuple[str, float | None]] = {
    Word.UNLOAD: ("time", 0),
    Word.DUE: ("due date", None),
    Word.WEIGHT: ("weight", 1),
    Word.RELEASE: ("release time", 0),
    Word.QUANTITY: ("quantity", 1),
}
_COUNTS = (Word.WEIGHT, Word.QUANTITY)
_EFFECTS = {
    Word.UNLOAD: "each job returns to the first station to be unloaded",
    Word.DUE: "a job that is complete after this time is late",
    Word.WEIGHT: "multiplies a job's flow time and tardiness, and its count if late",
    Word.RELEASE: "a job cannot start before this time",
    Word.QUANTITY: "multiplies a job's times",
    Word.POSITION: "pins a job to that place in the order",
    Word.AFTER: "these jobs must come earlier",
    Word.AVAILABLE: "a machine is busy until then",
}


def read_columns(table: Table, roles: Roles, faults: Faults, draft: Draft, sources: Sources) -> None:
    """Puts the values of every column into `draft.data`, and their cells into `sources`."""
    fields = roles.special | ({Word.AVAILABLE: roles.available} if roles.available else {})
    given = [word for word in (Word.DUE, Word.RELEASE, Word.AVAILABLE) if word in fields]
    dated = {word.value: fields[word] for word in given if is_dated(fields[word], draft.choices)}
    for name, (dates, source) in read_dates(dated, draft.choices, faults).items():
        draft.data[name], sources.special[name] = dates, source
    draft.warnings += serial_warnings(dated.values(), draft.choices)
    if "available" in dated:
        source = sources.special.pop("available")
        sources.available = [replace(source, spots=[spot]) for spot in source.spots]

    plain = {word: each for word, each in fields.items() if word.value not in dated}
    among = [*roles.machines, *(each for word, each in plain.items() if word in _NUMBERS)]
    numbers = NumberReader(faults, draft.choices.decimal, chain.from_iterable(each.values for each in among))
    _read_labels(roles, numbers, draft, sources)
    _read_numbers(table, roles, plain, numbers, draft, sources)
    for word, effect in _EFFECTS.items():
        if word in fields and fields[word].given:
            is_day = word is Word.DUE and "due" in dated
            draft.account.append(
                f"{fields[word]}: {effect}{'; a date alone is the end of that working day' * is_day}."
            )
    draft.warnings += [*numbers.warnings, *unformatted_date_warnings(roles, draft.data)]


def _read_labels(roles: Roles, numbers: NumberReader, draft: Draft, sources: Sources) -> None:
    special, faults = roles.special, numbers.faults
    if Word.POSITION in special:
        draft.data["position"] = read_positions(special[Word.POSITION], numbers)
    if Word.FAMILY in special:
        draft.data["family"] = read_families(special[Word.FAMILY], faults)
    if Word.AFTER in special:
        uses = Counter(map(shown, roles.names.values if roles.names else ()))
        repeated = {name for name in uses if uses[name] > 1}
        lists = read_predecessors(special[Word.AFTER], draft.jobs, draft.done or (), repeated, faults)
        draft.data["after"] = lists
    for word in special.keys() & {Word.POSITION, Word.FAMILY, Word.AFTER}:
        has_text = any(isinstance(value, str) for value in special[word].given)
        obstacle = TEXT_NUMBERS if word is Word.POSITION and has_text else None
        sources.special[word.value] = CellSource(sources.sheet, special[word].spots, obstacle=obstacle)


def read_families(field: Field, faults: Faults) -> list[str | None]:
    """Each job's family. "Red" and "red" are one, spelt as it first is."""
    for spot, value in zip(field.spots, field.values, strict=True):
        if spot and isinstance(value, Broken):
            faults.add(spot, "Mend the formula, or type the job's family.")
    first: dict[str, str] = {}
    return [None if is_blank(v) else first.setdefault(name_key(shown(v)), shown(v)) for v in field.values]


def _read_numbers(
    table: Table,
    roles: Roles,
    fields: dict[Word, Field],
    numbers: NumberReader,
    draft: Draft,
    sources: Sources,
) -> None:
    times = [FieldNumbers.of(each, numbers, "time").in_units_of(table) for each in roles.machines]
    special = {
        word: FieldNumbers.of(fields[word], numbers, what, signed=word is Word.DUE)
        for word, (what, _) in _NUMBERS.items()
        if word in fields
    }
    available = fields.get(Word.AVAILABLE)
    free = _free_times(table, roles, available, numbers, draft) if available else []
    numbers.faults.raise_any()
    instants = [measure for word, measure in special.items() if word not in _COUNTS]
    conversion = find_conversion(table, times, [*instants, *free], draft)
    draft.unit = conversion.unit

    def converted(
        measure: FieldNumbers, blank: float | None, *, word: Word
    ) -> tuple[list[float | None], CellSource]:
        values, source = measure.converted(
            UnitConversion() if word in _COUNTS else conversion, sources.sheet, blank
        )
        is_per_piece = Word.QUANTITY in special and word in (Word.TIME, Word.UNLOAD, Word.QUANTITY)
        return values, replace(source, exact=is_per_piece and source.factor == 1)

    columns, time_sources = zip(*(converted(each, 0, word=Word.TIME) for each in times), strict=True)
    draft.data["times"], sources.times = list(zip(*columns, strict=True)), list(time_sources)
    for word, measure in special.items():
        draft.data[word.value], sources.special[word.value] = converted(measure, _NUMBERS[word][1], word=word)
    for (time,), source in (converted(each, 0, word=Word.AVAILABLE) for each in free):
        draft.data.setdefault("available", []).append(time)
        sources.available.append(source)


def _free_times(
    table: Table, roles: Roles, row: Field, numbers: NumberReader, draft: Draft
) -> list[FieldNumbers]:
    """The row "Available from", as a number for each machine in that machine's unit."""
    measures = []
    for index, machine in enumerate(roles.machines):
        cell = replace(row.only([index]), unit=row.unit or machine.unit)
        is_duration = draft.choices.calendar is None and any(map(is_clock, machine.values))
        if (spot := cell.spots[0]) and is_clock(cell.values[0]) and not is_duration:
            numbers.faults.add(spot, "Type the date with this time, or the working time from the start.")
        measures.append(FieldNumbers.of(cell, numbers, "first free time").in_units_of(table))
    return measures
