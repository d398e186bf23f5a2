"""Reads the sheet "Stops": the times when a machine, a stage or the whole shop is out of work."""

from datetime import datetime
from typing import Any

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, says
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.flexible.names import MachineNames
from xlflow.reading.flexible.side_table import headed_fields, read_moments
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_blank, is_clock, is_date
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted
from xlflow.shop.flexible.hours import Stop
from xlflow.shop.flexible.machines import Machines

_HEADINGS = {
    "machine": lambda text: meaning(text) is Word.MACHINE or says(text, Word.STAGE),
    "from": lambda text: says(text, Word.FROM) or mentions(text, Word.FROM, Word.START),
    "to": lambda text: says(text, Word.TO) or mentions(text, Word.TO, Word.END),
}


def stop_fields(cells: Cells) -> dict[str, Field]:
    """The fields machine, from and to; or none, if the sheet lacks one."""
    return headed_fields(cells, _HEADINGS, len(_HEADINGS))[0]


def read_stops(draft: Draft, machines: Machines) -> list[Stop]:
    if (cells := draft.stop_sheet) is None or not cells.rows:
        return []
    fields, others = headed_fields(cells, _HEADINGS, len(_HEADINGS))
    if not fields:
        raise InputError(f"{cells.title} needs the headings Machine, From and To, and a row for each stop.")
    faults = Faults(cells)
    for each in others:
        if each.label and any(map(is_clock, each.values)) and _is_half_of_a_moment(each, fields):
            faults.add(each.label, "Type each time of day in one cell with its date, under From or To.")
    names, places = MachineNames(machines, faults), list[str | None]()
    idle = {name_key(name) for name in draft.unused_machines if not names.find(name)}
    rows = [row for row, value in enumerate(fields["machine"].values) if name_key(shown(value)) not in idle]
    fields = {name: each.only(rows) for name, each in fields.items()}
    for spot, value in zip(fields["machine"].spots, fields["machine"].values, strict=True):
        if spot and is_blank(value):
            faults.add(spot, 'Type the machine or the stage that stops, or "All".')
        is_all = is_blank(value) or (says(shown(value), Word.EVERY) and not names.find(shown(value)))
        places.append(None if is_all or spot is None else names.require(shown(value), spot))
    begins, ends = (_moments(fields[name], faults, draft) for name in ("from", "to"))
    stops = [Stop(*each) for each in zip(places, begins, ends, strict=True)]
    for stop, spot in zip(stops, fields["to"].spots, strict=True):
        if spot and (remedy := _why_bad(stop)):
            faults.add(spot, remedy)
    faults.raise_any()
    return stops


def add_stops(draft: Draft, stops: list[Stop]) -> None:
    if stops and draft.stop_sheet:
        draft.data["stops"] = stops
        is_day = any(isinstance(each.end, datetime) and _is_day(each.end) for each in stops)
        draft.account.append(
            f"{draft.stop_sheet.title}: {counted(len(stops), 'stop')}. Work pauses, and resumes afterwards."
            + " A stop from one date to another takes in both days." * is_day
        )


def _is_half_of_a_moment(field: Field, fields: dict[str, Field]) -> bool:
    """Whether a field stands right after From or To, and that has only days."""
    before = field.label and Spot(field.label.row, field.label.column - 1)
    dates = (
        value for name in ("from", "to") if fields[name].label == before for value in fields[name].values
    )
    return any(is_date(value) and ":" not in shown(value) for value in dates)


def _moments(field: Field, faults: Faults, draft: Draft) -> list[Any]:
    for spot, value in zip(field.spots, field.values, strict=True):
        if spot and is_blank(value):
            faults.add(spot, "A stop needs both its beginning and its end. Type this one.")
    return [moment for moment, _ in read_moments(field, "stop", faults, draft)]


def _why_bad(stop: Stop) -> str | None:
    begin: Any = stop.begin
    if begin is None or stop.end is None:
        return None
    if isinstance(begin, datetime) != isinstance(stop.end, datetime):
        return "Type both ends of a stop as dates, or both as times from the start."
    is_to_midnight = isinstance(stop.end, datetime) and _is_day(stop.end) and stop.end.date() == begin.date()
    return None if begin < stop.end or is_to_midnight else "A stop must end after it begins. Check both ends."


def _is_day(moment: datetime) -> bool:
    return moment.time() == datetime.min.time()
