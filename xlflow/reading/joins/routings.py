"""A table of products: a row of times for each, or a row for each of their operations."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, mentions, says, sounds_like_machine
from xlflow.reading.classify.misspellings import Visit
from xlflow.reading.classify.roles import assign_roles
from xlflow.reading.classify.unmodelled import topic_of
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.operations import as_operations
from xlflow.reading.jobs.routing_sheet import unfolded
from xlflow.reading.jobs.split_cells import SplitCells
from xlflow.reading.joins.rates import is_output_rate
from xlflow.reading.joins.tables import holds_numbers, keys_in, unread
from xlflow.reading.locate.machine_names import with_machine_names
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.shop.core.wording import quoted


@dataclass(frozen=True)
class Routings:
    """The fields of a table of products that an order takes over."""

    table: Table
    product: Field
    #: In a list of operations there is one, unless it is in doubt.
    times: list[Field]
    #: Those and the steps, machines, setups and family, in their order and with their roles.
    fields: list[Field]
    #: The field that names the machines, in a list of operations.
    machine: Field | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def keys(self) -> list[str]:
        return keys_in(self.product, merged=self.machine is not None)

    @property
    def visits(self) -> list[Visit]:
        """The cells that name machines, of all products, whether ordered or not."""
        if self.machine is None:
            return []
        cells = zip(self.keys, map(shown, self.machine.values), self.machine.spots, strict=True)
        return [Visit(product, machine, spot) for product, machine, spot in cells if machine and spot]

    def stray_steps(self, others: set[str], ordered: set[str]) -> set[str]:
        """Those of the other products that look like a misspelt row of an ordered one's routing."""
        step = next((each for each in self.fields if each.role == "step"), self.machine)
        steps = defaultdict(set)
        for key, value in zip(self.keys, step.values if step else (), strict=False):
            steps[key].add(value)
        neighbours = {each for pair in pairwise(self.keys) for each in (pair, pair[::-1])} if step else set()
        return {
            other
            for other, own in neighbours
            if other in others and own in ordered and len(steps[other]) == 1 and not steps[other] & steps[own]
        }

    @property
    def evidence(self) -> int:
        """How much shows that its numbers are times, and not stocks or sizes: from 0 to 3."""
        if says(self.table.cells.sheet, Word.ROUTINGS_SHEET):
            return 3
        if self.machine:
            return 2
        return any(_says_time(each) for each in self.times)


def as_routings(table: Table, product: Field, choices: Choices) -> Routings | None:
    """The table as the routings of the products that one of its fields names. None if it has no times."""
    has_time = any(each.word is Word.TIME and not is_output_rate(each.heading) for each in table.fields)
    rates = [each for each in table.fields if not each.role and is_output_rate(each.heading)]
    told = {each: replace(each, role="time") for each in rates if holds_numbers(each) and not has_time}
    key = replace(product, role="job")
    table = table.with_fields({**told, product: key})
    if steps := unfolded(table, faults := Faults(table.cells)):
        faults.raise_any()
        return _as_list(steps, next((each for each in steps.fields if each.address == key.address), key))
    return _as_list(table, key) or _as_grid(table, key, choices)


def _as_list(table: Table, key: Field) -> Routings | None:
    listed = as_operations(table.fields) if table.jobs_in == "rows" else None
    if listed is None:
        return None
    times = [listed.time, *listed.rival_times]
    roles = {listed.step: "step", listed.setup: "setup", listed.machine: "machine", listed.time: "time"}
    in_doubt = [*(times if listed.rival_times else ())]
    in_doubt += [*listed.rival_machines, listed.machine] if listed.rival_machines else []
    kept = {
        each: each if each in in_doubt else replace(each, role=roles.get(each, each.role))
        for each in table.fields
        if each in roles or each in in_doubt or each.word is Word.FAMILY
    }
    warnings = _left_behind(table, [key, *kept])
    return Routings(table, key, [kept[each] for each in times], [*kept.values()], listed.machine, warnings)


def _as_grid(table: Table, key: Field, choices: Choices) -> Routings | None:
    place = key.address
    table = with_machine_names(table, Faults(table.cells))
    key = next((each for each in table.fields if each.address == place), key)
    free = [each for each in table.fields if each.word not in (Word.DUE, Word.WEIGHT, Word.RELEASE)]
    reading = TableReading(replace(table, fields=free), Choices(flow=choices.flow))
    SplitCells(reading)  # so that a cell with several times counts as a time
    timed = {each.address for each in assign_roles(reading).machines if each.given}
    machines = [each for each in free if each.address in timed or _is_named(each, choices)]
    if not machines:
        return None
    kept = {
        each: replace(each, role="time") if each in machines else each
        for each in free
        if each in machines or each.word in (Word.FAMILY, Word.UNLOAD) or mentions(each.heading, Word.SETUP)
    }
    warnings = _left_behind(table, [key, *kept])
    return Routings(table, key, [kept[each] for each in machines], [*kept.values()], warnings=warnings)


def _is_named(field: Field, choices: Choices) -> bool:
    return field.heading.casefold() in (name.casefold() for name in choices.machines)


def _says_time(field: Field) -> bool:
    heading = field.heading
    return bool(field.unit) or sounds_like_machine(heading) or mentions(heading, Word.TIME)


def _left_behind(table: Table, kept: list[Field]) -> list[str]:
    warnings = []
    for each in table.fields:
        if each in kept or each.role == "ignore" or not each.given:
            continue
        name = f"{table.cells.title}: {quoted(str(each))}"
        if each.word is Word.QUANTITY and set(each.given) != {1}:
            warnings.append(
                f"{name} is left out, and the times are taken for one piece. If they are for that many, "
                "divide them. Batches and split lots are not modelled."
            )
        elif topic := topic_of(each.heading):
            warnings.append(f"{name} is left out: {topic}.")
        elif holds_numbers(each) and each.word not in (Word.JOB, Word.NUMBER, Word.TOTAL, Word.QUANTITY):
            warnings.append(unread(table, each))
    return warnings
