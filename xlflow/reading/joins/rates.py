"""Routings that give pieces an hour, or the time for a thousand, in place of the time for one piece."""

import re
from dataclasses import replace

from xlflow.cells.units import is_rate, unit_named
from xlflow.cells.vocabulary import Word, mentions, tokens
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.numbers import NumberReader

_PER_MANY = re.compile(r"(?:/|\b(?:per|por|par|pro|je)\b) ?([1-9]\d{0,2}(?:[,. ]?\d{3})*)\b", re.IGNORECASE)


def is_output_rate(text: str) -> bool:
    """Whether a heading or a title is like "Pieces per hour", and not like "Cost per hour"."""
    return is_rate(text) and not mentions(text, Word.MONEY) and not set("€$£¥") & set(text)


def per_piece(field: Field, table: Table, choices: Choices) -> Field | None:
    """A field of times as those for one piece. None if they are that already."""
    said = [field.heading] if field.unit and not is_rate(field.heading) else [field.heading, *_titles(table)]
    rate = next(filter(is_output_rate, said), None)
    lot = next(filter(None, map(_PER_MANY.search, said)), None)
    if rate is None and lot is None:
        return None
    faults = Faults(table.cells)
    numbers = NumberReader(faults, choices.decimal)
    amounts = [spot and numbers.amount(spot, "rate" if rate else "time") for spot in field.spots]
    for spot, amount in zip(field.spots, amounts, strict=True):
        if spot and amount and amount.unit:
            faults.add(spot, "Type a plain number here, and its unit in the heading.")
    faults.raise_any()
    size = int(re.sub(r"\D", "", lot[1])) if lot else 1
    given = [each.number if each else None for each in amounts]
    unit = next(filter(None, map(unit_named, reversed(tokens(rate))))) if rate else field.unit
    return replace(
        field,
        heading=_PER_MANY.sub("", field.heading),
        values=[each and (1 / each if rate else each / size) for each in given],
        unit=unit,
    )


def _titles(table: Table) -> list[str]:
    above = (row for number, row in table.cells.rows.items() if number < table.area.first.row)
    texts = [value for row in above for value in row.values() if isinstance(value, str)]
    return [*texts, table.cells.text(table.area.first), table.cells.sheet]
