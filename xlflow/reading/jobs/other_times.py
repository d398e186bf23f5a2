"""Times that stand elsewhere than in the machines' columns, brought to the unit that the draft has."""

from dataclasses import replace

from xlflow.cells.units import UNITS
from xlflow.reading.core.draft import CellSource, Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.times import FieldNumbers, UnitConversion, unit_question
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.numbers import NumberReader


def read_times(
    field: Field, what: str, faults: Faults, draft: Draft, table: Table | None = None
) -> list[tuple[float | None, CellSource]]:
    """Each record's time, or None for an empty cell, and its cell. Raises all the faults so far.

    `table` is the field's own, which may state a unit for each record.
    """
    numbers = NumberReader(faults, draft.choices.decimal)
    measure = FieldNumbers.of(field, numbers, what)
    measure = measure.in_units_of(table) if table else measure
    faults.raise_any()
    if draft.unit is None and (stated := [unit for unit in measure.units if unit]):
        raise unit_question(faults.cells.title, "of the processing times", stated)
    conversion = UnitConversion(draft.unit, UNITS.get(draft.choices.unit or ""))
    times, source = measure.converted(conversion, faults.cells.sheet, None)
    draft.warnings += [each for each in numbers.warnings if each not in draft.warnings]
    source = replace(source, blank=0, exact="quantity" in draft.data and source.factor == 1)
    return [(time, source.at(index)) for index, time in enumerate(times)]
