"""Reads the sheet "Machines": the machines of each stage, their hours, and when they are first free."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, says
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.roles import is_availability
from xlflow.reading.core.draft import CellSource, Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.flexible.names import keys_of
from xlflow.reading.flexible.side_table import headed_fields, read_moments
from xlflow.reading.jobs.stages import counted_names, read_count, require_free_names
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_blank, is_number
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flexible.hours import ALWAYS, week_in
from xlflow.shop.flexible.machines import UNLIMITED, Machines

_HEADINGS = {
    "stage": lambda text: says(text, Word.STAGE, Word.STEP) or meaning(text) is Word.FAMILY,
    "count": lambda text: says(text, Word.MACHINE_COUNT, Word.COUNT) or meaning(text) is Word.QUANTITY,
    "machine": lambda text: meaning(text) in (Word.MACHINE, Word.NAME),
    "available": is_availability,
    "hours": lambda text: says(text, Word.WORKING_HOURS, Word.HOURS, Word.CALENDAR_SHEET),
}


def machine_fields(cells: Cells) -> tuple[dict[str, Field], list[Field]]:
    """The fields that a list of machines has, by name, and its others. None if the sheet is no such list."""
    fields, others = headed_fields(cells, _HEADINGS, 2)
    if "count" in fields and "machine" not in fields and _holds_names(fields["count"]):
        fields["machine"] = fields.pop("count")  # headed "Machines"
    if "hours" in fields and any(type(value) is float for value in fields["hours"].values):
        others.append(fields.pop("hours"))  # a capacity
    return (fields, others) if fields.keys() & {"stage", "machine"} else ({}, [])


def add_machine_sheet(draft: Draft) -> bool:
    """Gives the draft the sheet's stages, hours and first free times. Returns whether it gave the last."""
    if (cells := draft.machine_sheet) is None or not cells.rows:
        return False
    fields, others = machine_fields(cells)
    if not fields:
        raise InputError(
            f"{cells.title} lists no machines. It needs the headings Stage and Machine, or Stage and Count."
        )
    sheet = _MachineSheet(draft, fields, Faults(cells))
    sheet.add_stages()
    sheet.add_hours()
    has_free_times = sheet.add_free_times()
    sheet.faults.raise_any()
    draft.account.append(f"Machines and stages: {cells.title}.")
    if unread := [
        quoted(each.heading) for each in others if any(map(is_number, each.values)) or _is_crew(each)
    ]:
        draft.warnings.append(
            f"{cells.title}: {listing(unread, 5)} has no effect. Speeds, operators, tools and batches are "
            "not modelled. For machines of unlike speed, give each a column of times."
        )
    return has_free_times


class _Row(NamedTuple):
    record: int
    #: The machine, or else the stage, that the row is about.
    name: str
    stage: str
    spot: Spot
    size: int | str | None
    count_spot: Spot | None

    @property
    def names(self) -> set[str]:
        """Every name by which the job table may mean this row."""
        return {self.name, self.stage, *counted_names(self.name, self.size or 1)}


class _MachineSheet:
    def __init__(self, draft: Draft, fields: dict[str, Field], faults: Faults) -> None:
        self.draft, self.fields, self.faults = draft, fields, faults
        counted = Machines(draft.machines, draft.stages).names
        self.spellings = {
            keys_of(name)[form]: name for form in (1, 0) for name in (*counted, *draft.machines)
        }
        self.rows = self._used([*self._rows()], {*counted, *draft.machines})

    def add_stages(self) -> None:
        found: dict[str, list[str] | int | str] = {}
        for row in self.rows:
            count, spot = row.size, row.count_spot
            if row.name == row.stage or count == UNLIMITED:
                self._add_whole_stage(found, row, count)
            elif isinstance(members := found.setdefault(row.stage, []), list):
                members += counted_names(row.name, count or 1)
                found |= {row.name: count} if count and count != 1 else {}
            if spot and count:
                require_free_names(row.name, count, spot, self.faults, self.draft)
        for row in self.rows:
            listed = found.get(row.stage)
            if row.name == row.stage and isinstance(listed, list) and self._is_named(row, "machine"):
                self.faults.add(row.spot, "Its stage has that name too. Give each machine a name of its own.")
            elif _size(self.draft.stages.get(row.stage, listed)) != _size(listed) and listed:
                given = self.draft.stages[row.stage]
                self.faults.add(
                    row.spot, f"The job table gives that stage {given} machines. Make them agree."
                )
        self.faults.raise_any()
        self.draft.stages |= found

    def _add_whole_stage(
        self, found: dict[str, list[str] | int | str], row: _Row, count: int | str | None
    ) -> None:
        has_members = any(each.stage == row.stage != each.name for each in self.rows)
        if count == UNLIMITED and not (has_members and row.name == row.stage):
            found[row.name if row.name in self.draft.machines else row.stage] = count
        elif has_members:
            found.setdefault(row.stage, [])
            if count and count != sum(each.stage == row.stage != each.name for each in self.rows):
                self.faults.add(row.spot, "The stage's count is not that of its machines. Make them agree.")
        elif count:
            found[row.stage] = count

    def add_hours(self) -> None:
        parts, hours = self.draft.choices.calendar, dict[str, str]()
        for row in self.rows:
            if not self._is_named(row, "hours") or not (spot := self.fields["hours"].spots[row.record]):
                continue
            text = self.faults.cells.text(spot)
            text = ALWAYS if says(text, Word.ALWAYS) else text
            if parts is not None:
                calendar = parts.calendar("minutes")
                try:
                    week_in(text, calendar)
                except InputError:
                    self.faults.add(
                        spot, f'Type hours like "Mon-Fri 06:00-22:00", or "{ALWAYS}", or clear the cell.'
                    )
                hours[row.name] = text
            elif text != ALWAYS:  # as every machine is, without a calendar
                self.faults.add(
                    spot,
                    'Hours need a sheet "Calendar", which says when the plan starts. Add one.',
                )
        if hours:
            self.draft.data["hours"] = hours
            own = listing([f"{name} {text}" for name, text in hours.items()], 6)
            self.draft.account.append(
                f"Hours of their own: {own}. Time is counted while any machine is at work."
            )

    def add_free_times(self) -> bool:
        draft, rows = self.draft, [row for row in self.rows if self._is_named(row, "available")]
        if not rows:
            return False
        field = self.fields["available"].only([row.record for row in rows])
        if "available" in draft.data and field.label:
            self.faults.add(field.label, "The job table has such a row too. Keep one.")
        moments = read_moments(field, "available", self.faults, draft)
        machines = Machines(draft.machines, draft.stages)
        is_dated = any(isinstance(moment, datetime) for moment, _ in moments)
        nothing = (None if is_dated else 0, CellSource(self.faults.cells.sheet, [None], blank=0))
        spread = machines.spread(dict(zip((row.name for row in rows), moments, strict=True)), nothing)
        draft.data["available"] = [moment for moment, _ in spread]
        if draft.sources:
            draft.sources.available = [source for _, source in spread]
        draft.account.append(f"{field}: a machine is busy until then.")
        return True

    def _rows(self) -> Iterator[_Row]:
        """The rows, with names spelt as in the job table. A stage may be merged down."""
        first = self.fields.get("machine") or self.fields["stage"]
        seen: dict[tuple[str, str], Spot] = {}
        above = ""
        for record, spot in enumerate(first.spots):
            machine, stage = self._name("machine", record), self._name("stage", record)
            if not machine and "stage" in self.fields:
                spot = self.fields["stage"].spots[record]
            if spot is None:
                continue
            if machine and not stage and above:
                stage = self._stage_above(record, machine, above)
            above = stage
            count_spot = self.fields["count"].spots[record] if "count" in self.fields else None
            count = count_spot and read_count(count_spot, self.faults)
            row = _Row(record, machine or stage, stage or machine, spot, count, count_spot)
            if not row.name:
                self.faults.add(spot, "Type the machine or the stage that this row is about.")
            elif (other := seen.setdefault((row.name, row.stage), spot)) != spot:
                self.faults.add(spot, f"That is in {other} already. Keep one, or give each its own name.")
            else:
                yield row

    def _stage_above(self, record: int, machine: str, above: str) -> str:
        """The stage of a machine that has none beside it. Only one on its left may be merged down."""
        spot, own = (self.fields[name].spots[record] for name in ("stage", "machine"))
        if not (spot and own and spot < own):
            return ""
        if machine in self.draft.machines:
            self.faults.add(spot, f"Type the stage of {quoted(machine)}: {quoted(above)}, or its own name.")
        return above

    def _used(self, rows: list[_Row], known: set[str]) -> list[_Row]:
        """The rows that some job needs. If each table has a name that the other lacks, one is misspelt."""
        used = [row for row in rows if row.names & known]
        spare = [row for row in rows if row not in used and row.name not in self.draft.unused_machines]
        listed = {name for row in rows for name in row.names}
        if missing := [quoted(name) for name in self.draft.machines if name not in listed]:
            for row in spare:
                remedy = "Spell it as the job table does, or else add a row for each of those."
                self.faults.add(
                    row.spot, f"No job goes there, and this sheet lacks {listing(missing, 5)}. {remedy}"
                )
        self.faults.raise_any()
        idle = [row.name for row in rows if row not in used]
        self.draft.unused_machines |= {name for row in rows if row not in used for name in row.names}
        if idle:
            self.draft.account.append(f"No job has a time on {listing(idle, 6)}.")
        return used

    def _name(self, heading: str, record: int) -> str:
        text = shown(self.fields[heading].values[record]) if self._is_given(heading, record) else ""
        return self.spellings.setdefault(name_key(text), text)

    def _is_named(self, row: _Row, heading: str) -> bool:
        return self._is_given(heading, row.record)

    def _is_given(self, heading: str, record: int) -> bool:
        return heading in self.fields and not is_blank(self.fields[heading].values[record])


def _holds_names(field: Field) -> bool:
    values = field.given
    is_count = [is_number(value) or says(shown(value), Word.UNLIMITED) for value in values]
    return says(field.heading, Word.MACHINE) and bool(values) and not any(is_count)


def _is_crew(field: Field) -> bool:
    return bool(field.given) and mentions(field.heading, Word.OPERATOR, Word.TOOL, Word.BATCH)


def _size(members: object) -> object:
    return len(members) if isinstance(members, list) else members
