"""The small tables that stand beside the job table, on the sheets "Machines" and "Stops"."""

from collections.abc import Callable, Mapping
from itertools import islice

from xlflow.cells.grid import Cells
from xlflow.cells.values import shown
from xlflow.reading.calendar.dated_columns import is_dated, read_dates
from xlflow.reading.core.draft import CellSource, Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.other_times import read_times
from xlflow.reading.locate.table import CellLine, Field, fields_at
from xlflow.reading.parse.number_text import is_clock

#: How many rows of titles and notes may stand above the header.
_MOST_TITLES = 10


def headed_fields(
    cells: Cells, headings: Mapping[str, Callable[[str], bool]], least: int
) -> tuple[dict[str, Field], list[Field]]:
    """The fields under the first row that has at least so many of these headings, by name; and the others."""
    for header, row in islice(cells.rows.items(), _MOST_TITLES):
        columns: dict[str, int] = {}
        for column, value in row.items():
            names = (name for name, fits in headings.items() if name not in columns and fits(shown(value)))
            if isinstance(value, str) and (name := next(names, None)):
                columns[name] = column
        if len(columns) >= least and len(row) > 1:
            records = [
                each for each in cells.rows if each > header and cells.rows[each].keys() & columns.values()
            ]
            lines = [CellLine(column, records, True) for column in row]
            fields = dict(zip(row, fields_at(cells, lines, header), strict=True))
            return {name: fields.pop(column) for name, column in columns.items()}, list(fields.values())
    return {}, []


def read_moments(field: Field, what: str, faults: Faults, draft: Draft) -> list[tuple[object, CellSource]]:
    """A field of dates, or of times from the start of the plan, with the cell of each."""
    if is_dated(field, draft.choices):
        if draft.choices.calendar is None and (
            first := next(s for s in field.spots if s and faults.cells[s])
        ):
            faults.add(
                first, 'Dates need a sheet "Calendar". Add one, or type times from the start of the plan.'
            )
            faults.raise_any()
        dates, source = read_dates({what: field}, draft.choices, faults)[what]
        return [(date, source.at(index)) for index, date in enumerate(dates)]
    for spot, value in zip(field.spots, field.values, strict=True):
        if spot and is_clock(value) and (draft.choices.calendar or draft.unit is None):
            faults.add(spot, "Type the date with this time, or the working time from the start.")
    return [*read_times(field, "time", faults, draft)]
