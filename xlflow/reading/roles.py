"""Which field of a table holds what. Machines are named by process, so a field of unknown numbers is one."""

from collections.abc import Collection
from dataclasses import dataclass, field

from xlflow.reading.cells import Faults, Odd, Value
from xlflow.reading.numbers import is_blank, is_number
from xlflow.reading.table import Table
from xlflow.reading.vocabulary import Word, meaning
from xlflow.shop.errors import InputError
from xlflow.shop.wording import listing, quoted

#: Each special field's argument of `Problem`, and what a person is told that it does.
SPECIAL = {
    Word.UNLOAD: ("unload", "each job returns to the first station to be unloaded"),
    Word.DUE: ("due", "a job that is complete after this time is late"),
    Word.WEIGHT: ("weight", "multiplies a job's flow time and tardiness, and its count if late"),
    Word.RELEASE: ("release", "a job cannot start before this time"),
}
_LEFT_OUT = {
    Word.RESERVED: "this version does not use it",
    Word.NO_MACHINE: "it does not look like a machine (rename it if it is one)",
    Word.TOTAL: "it is a total",
}


@dataclass
class Roles:
    names: int | None = None
    machines: list[int] = field(default_factory=list)
    special: dict[Word, int] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def assign_roles(
    table: Table, faults: Faults, flow: str | None, ignore: Collection[str], known: Roles | None = None
) -> Roles:
    """`known` holds what a sheet of ours has marked, which no heading overrules."""
    roles = known or Roles(names=_find_names(table))
    ignored = _find_ignored(table, ignore)
    roles.machines = [each for each in roles.machines if each not in ignored]
    for each in table.fields:
        if each != roles.names and each not in roles.machines and each not in ignored:
            _assign(table, each, roles, faults)
    roles.machines.sort()

    if Word.UNLOAD in roles.special:
        beside_load = bool(roles.machines) and meaning(table.heading(roles.machines[0])) is Word.LOAD
        if flow != "synchronous" and (flow is not None or not beside_load):
            roles.machines = sorted([*roles.machines, roles.special.pop(Word.UNLOAD)])
    return roles


def _assign(table: Table, each: int, roles: Roles, faults: Faults) -> None:
    heading, values = table.heading(each), _values(table, each)
    word = meaning(heading)
    reason = None
    if not values:
        reason = "it is empty" if heading and word is None else None
    elif word in SPECIAL:
        if roles.special.setdefault(word, each) != each and table.header is not None:
            faults.add(
                table.spot(table.header, each), "An earlier heading means the same. Remove one of them."
            )
    elif word in _LEFT_OUT:
        reason = _LEFT_OUT[word]
    elif word in (Word.JOB, Word.LINE_NUMBER) or all(map(_is_word, values)):
        reason = "it holds labels, not times"
    elif table.header is not None and not heading:
        faults.add(table.spot(table.header, each), "The numbers here need a heading. Name the machine.")
    else:
        roles.machines.append(each)
    if reason:
        line = "column" if table.jobs_in == "rows" else "row"
        where = quoted(heading) if heading else f"at {table.spot(table.records[0], each)}"
        roles.warnings.append(f"The {line} {where} is left out: {reason}.")


def _find_names(table: Table) -> int | None:
    """The field headed "Job"; or else one of words; or else a first one whose heading is not a machine's."""
    headings = {each: table.heading(each) for each in table.fields}
    headed = [each for each in table.fields if meaning(headings[each]) is Word.JOB]
    if headed:
        return next((each for each in headed if headings[each].casefold().startswith("job")), headed[0])
    first = table.fields[0]
    if (values := _values(table, first)) and all(map(_is_word, values)) and meaning(headings[first]) is None:
        return first
    is_label = not headings[first] or meaning(headings[first]) in (Word.MACHINE, Word.LINE_NUMBER)
    return first if table.header is not None and is_label else None


def _find_ignored(table: Table, ignore: Collection[str]) -> set[int]:
    headings = {each: table.heading(each) for each in table.fields if table.heading(each)}
    ignored = set()
    for name in ignore:
        found = {each for each, heading in headings.items() if heading.casefold() == name.strip().casefold()}
        if not found:
            known = listing([quoted(heading) for heading in headings.values()], 20)
            raise InputError(f"{table.cells.title} has no heading {quoted(name)} to ignore. It has: {known}.")
        ignored |= found
    return ignored


def _values(table: Table, each: int) -> list[Value]:
    values = (table.cells[table.spot(record, each)] for record in table.records)
    return [value for value in values if not is_blank(value)]


def _is_word(value: Value) -> bool:
    """Text that is no attempt at a number, as "12 min" is."""
    return not isinstance(value, Odd) and not is_number(value) and not str(value)[0].isdigit()
