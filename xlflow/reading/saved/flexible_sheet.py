"""Reads back the schedule sheet of a flexible shop."""

from collections.abc import Callable, Collection, Iterator
from datetime import datetime
from itertools import filterfalse
from typing import Any

from xlflow.cells.book import Page
from xlflow.cells.grid import Spot
from xlflow.cells.units import UNITS
from xlflow.cells.values import Broken
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.calendar.dated_columns import is_dated, read_dates
from xlflow.reading.classify.names import name_key, read_names
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.draft import CellSource, Draft, Sources
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.columns import read_families
from xlflow.reading.jobs.constraints import read_positions, read_predecessors, undone
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.dates import DateReader
from xlflow.reading.parse.number_text import is_blank
from xlflow.reading.parse.numbers import NumberReader
from xlflow.reading.saved.decisions import read_plan
from xlflow.reading.saved.marked import marked_block, with_marked_calendar
from xlflow.reading.saved.shop_tables import MarkedTable
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.ticks import MOST_PLACES
from xlflow.shop.core.wording import counted, listing, quoted
from xlflow.shop.flexible.hours import checked_stops, week_in
from xlflow.shop.flexible.machines import UNLIMITED
from xlflow.shop.origin import PlannedStep

_PROGRESS = ("Steps done", "Running on", "Time left")
_JOB_COLUMNS = ("Due", "Weight", "Release", "Quantity", "Position", "Family", "After", "Done", *_PROGRESS)

#: A job's steps by their numbers on the sheet, each with (time, setup) by machine or stage.
_Steps = dict[float, dict[str, tuple[float, float]]]


def read_flexible_sheet(page: Page, choices: Choices) -> Draft:
    """Reads the tables, calendar, setups and plan of a marked sheet."""
    return _SheetReader(page, with_marked_calendar(page, choices)).read()


class _SheetReader:
    def __init__(self, page: Page, choices: Choices) -> None:
        self.page, self.choices, self.faults = page, choices, Faults(page.cells)
        self.numbers = NumberReader(self.faults, choices.decimal)
        self.unit = UNITS.get(choices.unit or (choices.calendar and choices.calendar.unit) or "")
        self.data: dict[str, Any] = {"flow": choices.flow}
        #: The machines that each name of a machine or a stage stands for.
        self.places: dict[str, Collection[str]] = {}

    def read(self) -> Draft:
        page, cells = self.page, self.page.cells
        machines = self._read_machines()
        table = self._table("jobs", ["Job"], _JOB_COLUMNS)
        names = read_names(table.spots("Job"), "job", self.faults)
        routes = self._read_routes(names)
        self._drop_done(table, [routes[name] for name in names])
        jobs = [cells.text(spot) for spot in table.spots("Job")]
        done = tuple(filterfalse(set(jobs).__contains__, names))
        self._read_jobs(table, jobs, done)
        self._read_progress(table, jobs, routes)
        self._read_hours_and_stops()
        self.faults.raise_any()
        if not jobs:
            raise InputError(f"{cells.title} has no job left to plan. Add one, or clear a mark.")
        self.data["routes"] = [[step for step in routes[job].values() if step] for job in jobs]

        account = [f"{cells.title}, a solved sheet.", f"Machines: {listing(machines, 25)}."]
        account += [f"Done: {listing(done, 5)} left out."] if done else []
        draft = Draft(jobs, machines, self.data, account, self.numbers.warnings, choices=self.choices)
        draft.unit, draft.unused_jobs = self.unit, frozenset(done)
        draft.done = done if done or "Done" in table.fields else None
        draft.setups = marked_block(page, "setups") if "setups" in page.markers else None
        draft.plan = tuple(_renumbered(read_plan(page) or (), routes)) or None
        rules = {name.lower(): CellSource(cells.sheet, table.spots(name)) for name in ("Position", "After")}
        draft.sources = Sources(cells.title, cells.sheet, table.area, "rows", None, None, [], rules)
        return draft

    def _table(self, marker: str, needed: Collection[str], optional: Collection[str] = ()) -> MarkedTable:
        return MarkedTable(self.page, marker, self.faults, needed, optional, self.choices.ignore)

    def _read_machines(self) -> list[str]:
        table = self._table("machine_table", ["Machine"], ["Available from"])
        machines = read_names(table.spots("Machine"), "machine", self.faults)
        self.places = {name: [name] for name in machines}
        if field := table.fields.get("Available from"):
            self.data["available"] = self._moments("available", field, "first free time")
        table, stages = self._table("stage_table", ["Stage", "Machine"]), dict[str, Any]()
        for spot, member in zip(table.spots("Stage"), table.spots("Machine"), strict=True):
            stage, is_wait = self.page.cells.text(spot), name_key(self.page.cells.text(member)) == UNLIMITED
            if not stage:
                self.faults.add(spot, "Type the name of the stage, or clear the row.")
            elif stages.get(stage) == UNLIMITED or (is_wait and stage in stages):
                self.faults.add(spot, "A wait has one row, and no machines. Keep that row, or the others.")
            elif is_wait:
                stages[stage] = UNLIMITED if self._name(spot, self.places, "machine", "Machine list") else []
            elif machine := self._name(member, self.places, "machine", "Machine list"):
                stages[stage] = list(dict.fromkeys([*stages.get(stage, ()), machine]))
        self.places |= {stage: members for stage, members in stages.items() if members != UNLIMITED}
        self.data["stages"] = stages or None
        return machines

    def _read_routes(self, jobs: list[str]) -> dict[str, _Steps]:
        table = self._table("route_table", ["Job", "Step", "Machine", "Time"], ["Setup"])
        routes: dict[str, _Steps] = {job: {} for job in jobs}
        setups = [self._time(spot, "setup time") or 0 for spot in table.spots("Setup")] or [0] * len(
            table.rows
        )
        columns = map(table.spots, ("Job", "Step", "Machine", "Time"))
        for job_spot, step_spot, place_spot, time_spot, setup in zip(*columns, setups, strict=True):
            job, place = self._name(job_spot, routes, "job", "Job data"), self._place(place_spot)
            number, time = self._count(step_spot, "step"), self._time(time_spot, "time")
            if number is None:
                self.faults.add(step_spot, "Type the number of the step. 2.5 comes between 2 and 3.")
            elif setup and not time:
                self.faults.add(time_spot, "This row has a setup. Type its time too, or clear the setup.")
            elif job and place:
                step = routes[job].setdefault(number, {})
                if place in step:
                    self.faults.add(place_spot, "This step has another row for that machine. Keep one.")
                elif time:
                    step[place] = time, setup
        return {job: dict(sorted(steps.items())) for job, steps in routes.items()}

    def _drop_done(self, table: MarkedTable, routes: list[_Steps]) -> None:
        """Leaves out the jobs that are marked as done, or have all their steps done."""
        kept = undone(table.fields["Done"], self.faults) if "Done" in table.fields else range(len(routes))
        counts = [self._count(spot, "count") for spot in table.spots("Steps done")] or [None] * len(routes)
        table.keep([record for record in kept if not counts[record] or counts[record] != len(routes[record])])

    def _read_jobs(self, table: MarkedTable, jobs: list[str], done: Collection[str]) -> None:
        readers: dict[str, Callable[[Field], object]] = {
            "Due": lambda field: self._moments("due", field, "due date"),
            "Release": lambda field: self._moments("release", field, "release time"),
            "Weight": lambda field: self._factors(field, "weight"),
            "Quantity": lambda field: self._factors(field, "quantity"),
            "Position": lambda field: read_positions(field, self.numbers),
            "Family": lambda field: read_families(field, self.faults),
            "After": lambda field: read_predecessors(field, jobs, done, (), self.faults),
        }
        for heading in readers.keys() & table.fields.keys():
            self.data[heading.lower()] = readers[heading](table.fields[heading])

    def _read_progress(self, table: MarkedTable, jobs: list[str], routes: dict[str, _Steps]) -> None:
        steps_done, running = {}, {}
        absent: list[Spot | None] = [None] * len(jobs)
        columns = (table.fields[each].spots if each in table.fields else absent for each in _PROGRESS)
        for job, name, count_spot, machine_spot, left_spot in zip(
            jobs, table.spots("Job"), *columns, strict=True
        ):
            steps, done = [*routes[job].values()], (count_spot and self._count(count_spot, "count")) or 0
            if count_spot and done not in range(len(steps) + 1):
                self.faults.add(
                    count_spot, f"This job has {counted(len(steps), 'step')}. Type how many are done."
                )
            elif not any(steps[int(done) :]):
                self.faults.add(
                    name, "This job has no time under Routes. Type its steps there, or delete the job."
                )
            steps_done[job] = sum(map(bool, steps[: int(done)]))
            left = left_spot and self._time(left_spot, "time")
            if machine_spot and not is_blank(self.page.cells[machine_spot]):
                running[job] = self._running_machine(machine_spot, steps[int(done) :]), left
                if not left:
                    self.faults.add(
                        left_spot or machine_spot, "Type under Time left how long it still needs."
                    )
            elif left_spot and left:
                self.faults.add(machine_spot or left_spot, "Type under Running on the machine that it is on.")
        self.data |= {"steps_done": steps_done, "running": running}

    def _running_machine(self, spot: Spot, steps: list[dict[str, tuple[float, float]]]) -> str | None:
        machine = self._place(spot)
        if machine and not any(machine in self.places[place] for step in steps for place in step):
            self.faults.add(spot, "Name one machine that can do a step which this job has left.")
        return machine

    def _read_hours_and_stops(self) -> None:
        cells, parts = self.page.cells, self.choices.calendar
        calendar = parts.calendar(parts.unit or "minutes") if parts else None
        table, hours = self._table("hours_table", ["Machine", "Hours"]), {}
        for spot, text in zip(table.spots("Machine"), table.spots("Hours"), strict=True):
            if (place := self._place(spot)) in hours:
                self.faults.add(spot, "Its hours are in another row too. Keep one.")
            elif calendar and cells[text] is not None:
                hours[place] = cells.text(text)
                try:
                    week_in(hours[place], calendar)
                except InputError as error:
                    self.faults.add(text, str(error))
        table, stops = self._table("stop_table", ["Machine", "From", "To"]), []
        for spot, *ends in zip(*map(table.spots, ("Machine", "From", "To")), strict=True):
            name = cells.text(spot)
            is_all = not name or (name not in self.places and says(name, Word.EVERY))
            stops.append((None if is_all else self._place(spot), *map(self._stop_end, ends)))
            try:
                checked_stops(stops[-1:] if None not in stops[-1][1:] else (), calendar)
            except InputError as error:
                self.faults.add(ends[1], str(error))
        self.data |= {"hours": hours or None, "stops": stops or None}

    def _stop_end(self, spot: Spot) -> datetime | float | None:
        value, calendar = self.page.cells[spot], self.choices.calendar
        if is_blank(value):
            self.faults.add(spot, "A stop needs both its ends. Type this one, or clear the row.")
        elif calendar and not isinstance(value, float):
            dates = DateReader(self.faults, self.choices.dates, [value])
            return dates.read(spot, "end of a stop", calendar.start)
        return self._time(spot, "time")

    def _place(self, spot: Spot) -> str | None:
        return self._name(spot, self.places, "machine or stage", "Machine list")

    def _name(self, spot: Spot, known: Collection[str], kind: str, title: str) -> str | None:
        """The name in a cell as the list of them spells it; or None, after recording a fault."""
        text = self.page.cells.text(spot)
        found = (
            text
            if text in known
            else next((each for each in known if name_key(each) == name_key(text)), None)
        )
        if not found or isinstance(self.page.cells[spot], Broken):
            self.faults.add(spot, f"Type a {kind} that is under {quoted(title)}, or add it there.")
        return found

    def _moments(self, name: str, field: Field, what: str) -> list[datetime | None] | list[float | None]:
        if is_dated(field, self.choices):
            return read_dates({name: field}, self.choices, self.faults)[name][0]
        return [spot and self._time(spot, what, signed=name == "due") for spot in field.spots]

    def _factors(self, field: Field, what: str) -> list[float]:
        numbers = (spot and self._count(spot, what) for spot in field.spots)
        return [1 if number is None else number for number in numbers]

    def _count(self, spot: Spot, what: str) -> float | None:
        amount = self.numbers.amount(spot, what)
        return amount and amount.number

    def _time(self, spot: Spot, what: str, *, signed: bool = False) -> float | None:
        amount = self.numbers.amount(spot, what, signed=signed)
        if amount and amount.unit and self.unit:
            return round(float(amount.number * amount.unit.value / self.unit.value), MOST_PLACES)
        if amount and amount.unit:
            self.faults.add(spot, "Type just the number, in the unit of the other times.")
        return amount and amount.number


def _renumbered(plan: Collection[PlannedStep], routes: dict[str, _Steps]) -> Iterator[PlannedStep]:
    """The plan, with its steps counted afresh where some were added to a route or lost their time."""
    numbers = {job: [number for number, step in steps.items() if step] for job, steps in routes.items()}
    for each in plan:
        if each.job not in numbers:
            yield each
        elif each.step in numbers[each.job]:
            yield each._replace(step=numbers[each.job].index(each.step) + 1)
