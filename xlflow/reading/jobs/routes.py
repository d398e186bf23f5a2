"""Reads a list of operations as each job's route, and as a table with a field for each machine."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import groupby, pairwise

from xlflow.cells.grid import Spot
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, mentions
from xlflow.reading.classify.misspellings import Visit, misspelt_machines
from xlflow.reading.classify.names import by_number, name_key
from xlflow.reading.classify.roles import SPECIAL, Roles, is_availability, with_roles
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.core.draft import Draft, DraftAlternative
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.listed_progress import with_progress_per_job
from xlflow.reading.jobs.operations import OperationList, as_operations, holds_numbers, job_names
from xlflow.reading.jobs.other_times import read_times
from xlflow.reading.jobs.routing_sheet import unfolded
from xlflow.reading.locate.table import Field, Table, TableReading, record_units_in
from xlflow.reading.parse.number_text import is_blank, is_number, rough_number
from xlflow.shop.core.checks import require_size
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flexible.arguments import MOST_OPERATIONS

#: A job's steps in order, each with a record for every machine that can do it.
Steps = list[list[int]]
_SEVERAL = re.compile(r"[,;/]| or ")


def find_operations(reading: TableReading) -> "Operations | None":
    """The table as a list of operations, if it is one."""
    table, choices = reading.table, reading.choices
    if table.jobs_in != "rows":
        return None
    table = with_roles(table, replace(choices, roles=dict.fromkeys(choices.ignore, "ignore")), strict=False)
    table = unfolded(table, reading.faults) or table
    if (listed := as_operations(table.fields)) is None:
        return None
    reading.table = table
    _refuse_doubts(reading, listed)
    return Operations(reading, listed)


def _refuse_doubts(reading: TableReading, listed: OperationList) -> None:
    told = reading.choices.roles
    for role, fields, what in (
        ("time", (listed.time, *listed.rival_times), "holds the time"),
        ("machine", (*listed.rival_machines, listed.machine), "names the machine"),
    ):
        if len(fields) > 1:
            raise Question(
                f"{reading.table}: which column {what} of each operation?",
                [Interpretation(quoted(str(each)), {"roles": {**told, str(each): role}}) for each in fields],
            )


class Operations:
    """The records of a list of operations, sorted into each job's steps."""

    def __init__(self, reading: TableReading, listed: OperationList) -> None:
        self.reading, self.table, self.listed, self.faults = reading, reading.table, listed, reading.faults
        spellings: dict[str, str] = {}
        places = [*map(shown, listed.machine.values)]
        names = {name: spellings.setdefault(name_key(name), name) for name in dict.fromkeys(places)}
        #: By record. "Saw" and "saw" are one machine, spelt as it first is.
        self.machines = [names[place] for place in places]
        self.records = self._records_by_job()
        self.faults.raise_any()
        self.first_record: dict[str, int] = {}
        for record in sorted(record for each in self.records.values() for record in each):
            self.first_record.setdefault(self.machines[record], record)
        require_size(len(self.records), len(self.first_record))
        self._refuse_several_in_a_cell()
        self.routes = {job: self._steps(job) for job in self.records if not _is_about_machines(job)}
        self.faults.raise_any()
        self.doubts: list[str] = []
        self.flexible_data = self._flexible_data()
        self.line = None if self.flexible_data or reading.choices.machines else self._line_order()

    def pivot(self) -> Roles:
        """Replaces the list by a table of jobs, and says which fields are the names and the machines.

        A machine's field has each job's first visit. `add_routes` reads the rest.
        """
        reading, listed = self.reading, self.listed
        if len(listed.job.heading) == 1 == len(listed.machine.heading):  # books differ on i and j
            reading.warnings.append(
                f'"{listed.job}" is taken as the job and "{listed.machine}" as the machine. '
                'If that is wrong, call them "Job" and "Machine".'
            )
        visits = [
            {self.machines[record]: record for record in reversed(each)} for each in self.records.values()
        ]
        machines = [
            replace(
                _gathered(listed.time, [each.get(machine) for each in visits]),
                heading=machine,
                label=listed.machine.spots[self.first_record[machine]],
                address=machine,
            )
            for machine in dict.fromkeys([*(self.line or ()), *by_number(self.first_record)])
        ]
        names = self._per_job(listed.job, self.faults)
        rest = [each for each in self.table.fields if each not in vars(listed).values()]
        reading.warnings += [
            f"{quoted(str(each))} has a number for each operation, but no effect. If it is the setup or the "
            f"time, say so with {Option('roles')}."
            for each in rest
            if each.word is None and each.given and holds_numbers(each) and self._varies_in_a_job(each)
        ]
        rest = with_progress_per_job(rest, listed, self.routes, self.faults)
        others = [
            self._per_job(each, self.faults if each.word in SPECIAL[1:] else Faults(self.table.cells))
            for each in rest
        ]
        reading.table = replace(
            self._in_units_of(listed.time), fields=[names, *machines, *others], labels=names
        )
        return Roles(names, machines)

    def add_routes(self, draft: Draft) -> Draft:
        """Gives the draft of the pivoted table its routes, and any setups beside the operations."""
        listed, is_line = self.listed, not self.flexible_data
        draft.flexible_data += self.flexible_data
        draft.misspelt = misspelt_machines(self._visits(), self.table.cells)
        (draft.line_warnings if is_line else draft.warnings).extend(self.doubts)
        parts = {"job": listed.job, "step": listed.step, "machine": listed.machine, "time": listed.time}
        if any(each and not each.role and name_key(each.heading) != role for role, each in parts.items()):
            said = [f"{quoted(str(each))} is the {role}" for role, each in parts.items() if each]
            draft.account.append(f"{', '.join(said)}.")
        if is_line and not listed.setup and len(self.machines) > MOST_OPERATIONS:
            return draft  # no other flow could take it
        order = {name: place for place, name in enumerate(draft.machines)}
        routes = [
            [[record for record in step if self.machines[record] in order] for step in self.routes[job]]
            for job in draft.jobs
        ]
        read = self._alternatives([record for route in routes for step in route for record in step], draft)
        draft.routes = [[[read[record] for record in step] for step in route if step] for route in routes]
        if is_line and self.reading.choices.machines:
            draft.routes = [sorted(route, key=lambda step: order[step[0].where]) for route in draft.routes]
        return draft

    def _visits(self) -> list[Visit]:
        spots = self.listed.machine.spots
        records = ((job, record) for job in self.routes for record in self.records[job])
        return [Visit(job, self.machines[at], spot) for job, at in records if (spot := spots[at])]

    def _alternatives(self, records: list[int], draft: Draft) -> dict[int, DraftAlternative]:
        listed = self.listed
        times = read_times(
            listed.time.only(records), "time", self.faults, draft, self._in_units_of(listed.time)
        )
        read = {
            record: DraftAlternative(self.machines[record], time or 0, source)
            for record, (time, source) in zip(records, times, strict=True)
        }
        if listed.setup:
            setups = read_times(
                listed.setup.only(records), "setup time", self.faults, draft, self._in_units_of(listed.setup)
            )
            for record, (setup, source) in zip(records, setups, strict=True):
                read[record] = read[record]._replace(setup=setup or 0, setup_source=source)
            has_own = listed.setup.unit or self._in_units_of(listed.setup).record_units
            unit = None if has_own else draft.choices.unit or draft.unit
            draft.account.append(
                f"{listed.setup}: charged once for the lot, whatever came before"
                f"{f', in {unit}' if unit else ''}. It may run before the job arrives."
            )
        return read

    def _in_units_of(self, field: Field) -> Table:
        """The table, with the units that stand right beside this field, where several have their own."""
        beside = self.table.fields[self.table.fields.index(field) + 1 :][:1]
        return replace(self.table, record_units=self.table.record_units or record_units_in(beside, "rows"))

    def _records_by_job(self) -> dict[str, list[int]]:
        listed, records = self.listed, defaultdict(list)
        for record, job in enumerate(job_names(listed.job)):
            place, time = listed.machine.values[record], listed.time.values[record]
            if is_blank(place) and (is_blank(time) or mentions(job, Word.TOTAL)):
                continue
            if not job:
                self._fault(listed.job, record, "Type the job of this operation.")
            elif is_blank(place):
                self._fault(listed.machine, record, "Type the machine of this operation.")
            else:
                records[job].append(record)
        return records

    def _refuse_several_in_a_cell(self) -> None:
        """Refuses a machine such as "M1, M2", which would be taken for one more machine."""
        known = {name_key(name) for name in self.first_record}
        for name, record in self.first_record.items():
            parts = [*map(name_key, _SEVERAL.split(name))]
            are_alike = len({part.rstrip("0123456789 ") for part in parts} - {""}) == 1 and "/" not in name
            if len(parts) > 1 and (
                known.issuperset(parts) or (are_alike and all(p[-1:].isdigit() for p in parts))
            ):
                remedy = 'Give each machine a row of its own, with the same number under "Step".'
                self._fault(self.listed.machine, record, f"That names several machines. {remedy}")

    def _steps(self, job: str) -> Steps:
        step, records = self.listed.step, self.records[job]
        if step is None:
            for before, record in pairwise(records):
                if self.machines[before] == self.machines[record]:
                    remedy = 'Keep one, or number the operations in a column "Step".'
                    self._fault(self.listed.machine, record, f"Job {quoted(job)} is there already. {remedy}")
            return [[record] for record in records]
        is_numbered = any(is_number(step.values[record]) for record in records)
        for record in records:
            if is_blank(step.values[record]) or (is_numbered and not is_number(step.values[record])):
                self._fault(step, record, f"Type the {'number' if is_numbered else 'name'} of this step.")
        keys = {record: _step_key(step.values[record]) for record in records}
        ordered = sorted(records, key=lambda record: rough_number(step.values[record]) * is_numbered)
        steps = [list(group) for _, group in groupby(ordered, key=keys.get)]
        for each in steps:
            if len(each) > 1:
                self._check_alternatives(job, each)
        return steps

    def _check_alternatives(self, job: str, records: list[int]) -> None:
        seen: dict[str, int] = {}
        parts = [each for each in self.table.fields if each.word is Word.JOB and each is not self.listed.job]
        for record in records:
            if (first := seen.setdefault(self.machines[record], record)) != record:
                where = self.listed.machine.spots[first]
                remedy = f"Job {quoted(job)} has that step on that machine in {where} too. Keep one."
                self._fault(self.listed.machine, record, remedy)
            for part in parts:
                if part.values[record] not in (None, part.values[records[0]]):
                    remedy = f"Job {quoted(job)} has that step for another too. Make each a job of its own."
                    self._fault(part, record, remedy)

    def _flexible_data(self) -> list[str]:
        """What the routes have that one line of machines cannot, apart from their order."""
        for job, steps in self.routes.items():
            if any(len(step) > 1 for step in steps):
                return [f"a choice of machines, as job {quoted(job)} has"]
        for job, steps in self.routes.items():
            if len({self.machines[step[0]] for step in steps}) < len(steps):
                return [f"coming back to a machine, as job {quoted(job)} does"]
        is_apart = len(self.first_record) > 1 and all(len(steps) == 1 for steps in self.routes.values())
        return ["jobs that each have a machine of their own"] if is_apart else []

    def _line_order(self) -> list[str] | None:
        """The one order of the machines that every job's route follows, if there is one."""
        routes = [[self.machines[step[0]] for step in steps] for steps in self.routes.values()]
        met = list(dict.fromkeys(machine for route in routes for machine in route))
        sorter = TopologicalSorter[str](dict.fromkeys(met, ()))
        for earlier, later in dict.fromkeys(pair for route in routes for pair in pairwise(route)):
            sorter.add(later, earlier)
        try:
            sorter.prepare()
        except CycleError as cycle:
            machines = listing(sorted(set(cycle.args[1])))
            self.flexible_data.append(f"routes that do not all visit {machines} in the same order")
            if self.listed.step is None:
                self.doubts.append(
                    "The routes differ, and nothing numbers their steps, so each follows the order of its "
                    f"rows. If only the rows are out of order, list the line's order in {Option('machines')}."
                )
            return None
        order: list[str] = []
        while ready := sorted(sorter.get_ready(), key=met.index):
            if len(ready) > 1:
                self.doubts.append(
                    f"No job shows the order of {listing(ready)}. "
                    f"Check it, or give it in {Option('machines')}."
                )
            order += ready
            sorter.done(*ready)
        return order

    def _varies_in_a_job(self, field: Field) -> bool:
        return any(len({field.values[at] for at in each} - {None}) > 1 for each in self.records.values())

    def _per_job(self, field: Field, faults: Faults) -> Field:
        """A job's one value, given on any or all of its operations."""
        chosen: list[int | None] = []
        for records in self.records.values():
            first, *rest = [each for each in records if not is_blank(field.values[each])] or records[:1]
            chosen.append(first)
            for record in rest:
                if shown(field.values[record]) != shown(field.values[first]) and (
                    spot := field.spots[record]
                ):
                    faults.add(
                        spot, f"The same job has another value in {field.spots[first]}. Make them equal."
                    )
        return _gathered(field, chosen)

    def _fault(self, field: Field, record: int, remedy: str) -> None:
        self.faults.add(field.spots[record] or Spot(0, 0), remedy)


def _is_about_machines(job: str) -> bool:
    return not any(map(str.isdigit, job)) and is_availability(job)


def _step_key(value: Value) -> float | str:
    return rough_number(value) if is_number(value) else name_key(shown(value))


def _gathered(field: Field, records: Sequence[int | None]) -> Field:
    spots = [None if record is None else field.spots[record] for record in records]
    return replace(
        field, spots=spots, values=[None if record is None else field.values[record] for record in records]
    )
