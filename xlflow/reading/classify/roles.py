"""Which field of a table holds what. Machines are named by process, so a field of unknown numbers is one."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import PLANNING, Word, meaning, says
from xlflow.reading.classify.names import find_names, name_key
from xlflow.reading.classify.omissions import (
    Omission,
    why_no_machine,
    why_not_special,
    why_time_of_day,
    why_undated,
)
from xlflow.reading.classify.outlier_columns import MachineColumns
from xlflow.reading.classify.unmodelled import TOPICS, topic_of
from xlflow.reading.core.choices import Choices
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_number, is_word
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted

SPECIAL = (Word.UNLOAD, Word.DUE, Word.WEIGHT, Word.RELEASE, *PLANNING)
#: How many of the first fields may hold the label of a record.
_LABEL_FIELDS = 3
#: The roles that make a field of a grid a machine.
TIMES = ("time", "machine")
_LETTERS = {"d": Word.DUE, "w": Word.WEIGHT, "r": Word.RELEASE}
#: The letters that textbooks put beside those: by themselves, and with an index, as in Cj and Tj.
_SYMBOLS = {1: {*"jipdwr"}, 2: {*"pdwrcteflqsu"}}


@dataclass
class Roles:
    """The fields of a table, sorted by what they hold."""

    names: Field | None
    machines: list[Field] = field(default_factory=list)
    special: dict[Word, Field] = field(default_factory=dict)
    left_out: list[Field] = field(default_factory=list)
    #: The record "Available from", as a field with a value for each machine.
    available: Field | None = None

    def only(self, records: Sequence[int]) -> "Roles":
        return Roles(
            self.names and self.names.only(records),
            [each.only(records) for each in self.machines],
            {word: each.only(records) for word, each in self.special.items()},
            self.left_out,
            self.available,
        )


def assign_roles(
    reading: TableReading, known: Roles | None = None, *, may_add_machines: bool = True
) -> Roles:
    """Decides what each field holds.

    `known` holds what a sheet of ours has marked, which no heading overrules.
    """
    table, choices = reading.table, reading.choices
    columns = [name for name in choices.ignore if not _is_record(name, table)]
    ignored = pick(table, columns, "to ignore")
    ignored += [each for each in table.fields if each.role == "ignore" and each not in ignored]
    chosen = pick(table, choices.machines, "for a machine")
    if len(chosen) < len(choices.machines):
        raise InputError("A machine is named twice, but in a flow shop a job visits each once. Name it once.")
    free = [each for each in table.fields if each not in ignored and each not in chosen]
    roles = Roles(known.names if known else find_names(reading, free), left_out=[*ignored])
    for each in free:
        if known and each in known.machines and each.role in (None, *TIMES):
            (roles.left_out if chosen else roles.machines).append(each)
        elif each is not roles.names:
            _assign(reading, each, roles, may_be_machine=not chosen and may_add_machines)
    if known is None and not chosen:
        _leave_out_outliers(reading, roles)
    roles.machines = [each for each in chosen if each not in ignored] or roles.machines
    _place_unload(table, roles, choices, is_marked=known is not None)
    for word in (Word.DUE, Word.RELEASE):
        column, has_calendar = roles.special.get(word), choices.calendar is not None
        if (
            column
            and not column.role
            and (omission := why_undated(column, roles.machines, has_calendar=has_calendar))
        ):
            leave_out(reading, roles.special.pop(word), omission, roles)
    if ignored:
        reading.account.append(f"Left out as asked: {listing([str(each) for each in ignored])}.")
    return roles


def _leave_out_outliers(reading: TableReading, roles: Roles) -> None:
    for each, omission in list(MachineColumns(roles.machines).outliers()):
        roles.machines.remove(each)
        leave_out(reading, each, omission, roles)


def with_roles(table: Table, choices: Choices, *, strict: bool = True) -> Table:
    """The table, with the roles that the person gave on its fields. If `strict`, each must find its field."""
    given = {
        each: role
        for name, role in choices.roles.items()
        if not (role in ("job", "ignore") and _is_record(name, table))
        for each in (pick(table, [name], f"for the role {role}") if strict else called(name, table.fields))
    }
    return table.with_fields({each: replace(each, role=role) for each, role in given.items()})


def _is_record(name: str, table: Table) -> bool:
    """Whether a name that a person gave is that of a record, such as "Available from", and of no field."""
    labels = (
        shown(value) for each in table.fields[:_LABEL_FIELDS] for value in each.values if is_word(value)
    )
    return not called(name, table.fields) and (
        is_availability(name) or name_key(name) in map(name_key, labels)
    )


def pick(table: Table, names: Iterable[str], purpose: str) -> list[Field]:
    """The fields that a person named by heading or letter. An unknown name is an error."""
    picked: list[Field] = []
    for name in names:
        if not (found := called(name, table.fields)):
            known = listing([quoted(str(each)) for each in table.fields], 20)
            raise InputError(f"{table.cells.title} has no heading {quoted(name)} {purpose}. It has: {known}.")
        picked += [each for each in found if each not in picked]
    return picked


def called(name: str, fields: list[Field]) -> list[Field]:
    """The fields with this heading, as exactly as any has it; or else in this column or row."""
    return (
        [each for each in fields if each.heading == name]
        or [each for each in fields if name_key(each.heading) == name_key(name)]
        or [each for each in fields if name_key(each.heading.partition("(")[0]) == name_key(name)]
        or [each for each in fields if name_key(each.address) == name_key(name)]
    )


def _assign(reading: TableReading, each: Field, roles: Roles, *, may_be_machine: bool) -> None:
    table = reading.table
    if each.role:
        _assign_as_told(reading, each, roles)
        return
    word = _meaning_among(each, table.fields)
    is_wanted = word in (None, Word.PROCESS, Word.LOAD, Word.DONE, Word.POSITION, Word.AFTER) and each.heading
    if not each.given and not is_wanted:
        return
    omission = why_time_of_day(each, table.fields[max(table.fields.index(each) - 1, 0)]) or (
        why_not_special(each, word)
        if word is not None and word in SPECIAL
        else why_no_machine(each, word, roles.machines, roles.left_out)
    )
    if omission is None and word not in SPECIAL and not may_be_machine:
        omission = Omission("it is not one of the machines", is_doubtful=False)
    if omission is not None:
        leave_out(reading, each, omission, roles)
    elif word is not None and word in SPECIAL:
        _add_special(reading, each, word, roles)
    elif each.label and not each.heading:
        reading.faults.add(each.label, f"The numbers in this {table.line} need a heading. Name the machine.")
    else:
        roles.machines.append(each)


def _assign_as_told(reading: TableReading, each: Field, roles: Roles) -> None:
    if each.word is not None and each.word in SPECIAL and each.role != "step":
        _add_special(reading, each, each.word, roles)
    elif each.role in TIMES and any(map(is_number, each.values)):
        roles.machines.append(each)
    else:
        leave_out(reading, each, Omission(f"this table has no use for the role {each.role}"), roles)


def _add_special(reading: TableReading, each: Field, word: Word, roles: Roles) -> None:
    """Gives a field its special role, unless another has a better claim.

    Of "Group" and "Family", or "Seq" and "Position", the one with our own heading counts. A role that the
    person gave counts before either.
    """
    if (rival := roles.special.setdefault(word, each)) is each:
        return

    def claim(field: Field) -> tuple[bool, bool]:
        return bool(field.role), not field.role and word in PLANNING and name_key(field.heading) == word.value

    other, ours = sorted([rival, each], key=claim)
    if claim(ours) > claim(other):
        roles.special[word] = ours
        leave_out(reading, other, Omission(f"{quoted(ours.heading)} is used instead"), roles)
    elif each.role:
        raise InputError(
            f"{quoted(str(rival))} and {quoted(str(each))} both have the role {each.role}. Keep one."
        )
    elif each.label:
        reading.faults.add(each.label, f"{quoted(str(rival))} means the same. Rename or remove one.")


def leave_out(reading: TableReading, each: Field, omission: Omission, roles: Roles) -> None:
    roles.left_out.append(each)
    name = quoted(each.heading) if each.heading else each.address
    if (
        each.given
        and not each.role
        and each.word in (None, Word.NO_MACHINE)
        and (topic := topic_of(each.heading))
    ):
        is_doubtful = omission.is_doubtful or topic is not TOPICS[Word.MATERIAL]  # mostly a description
        omission = omission._replace(reason=str(topic), is_doubtful=is_doubtful)
    sentences = reading.warnings if omission.is_doubtful else reading.account
    sentences.append(f"The {reading.table.line} {name} is left out: {omission}.")


def _meaning_among(each: Field, fields: list[Field]) -> Word | None:
    """What a field's heading means beside the other headings.

    A textbook's d, wj and ri are special, unless the machines are lettered too.
    """
    if (symbol := _symbol(each))[:1] in _LETTERS:
        letters = {other[0] for other in map(_symbol, fields) if len(other) == len(symbol)}
        return _LETTERS[symbol[0]] if letters <= _SYMBOLS[len(symbol)] else None
    if len(each.heading) == 1 and each.heading.isascii() and each.heading.upper() in "JPT":
        return None
    return Word.RELEASE if is_availability(each.heading) else meaning(each.heading)


def is_availability(label: str) -> bool:
    """Whether a label is like "Available from".

    Among the jobs it says when the machines are free. Among the machines it says when the jobs are.
    """
    word = meaning(label)
    is_phrase = word is Word.RELEASE and len(label.split()) > 1 and not says(label, Word.NO_JOB)
    return word is Word.AVAILABLE or is_phrase


def _symbol(field: Field) -> str:
    """The heading's one letter with any index i or j, less a unit as in "d_h" and "r (min)"."""
    match = re.fullmatch(r"([a-z][ij]?)([ _]*[ _(\[]\w+[)\]]?)?", field.heading.lower())
    return match[1] if match and (field.unit or not match[2]) else ""


def _place_unload(table: Table, roles: Roles, choices: Choices, *, is_marked: bool) -> None:
    """Decides whether Unload is a machine.

    Unload is a return to the first station only in the synchronous flow. Otherwise it is a machine.
    """
    if Word.UNLOAD not in roles.special:
        return
    beside_load = bool(roles.machines) and meaning(roles.machines[0].heading) is Word.LOAD
    is_meant = beside_load or roles.special[Word.UNLOAD].role is not None
    if choices.flow == "synchronous" or (choices.flow is None and is_meant):
        return
    unload = roles.special.pop(Word.UNLOAD)
    if choices.machines:
        roles.left_out.append(unload)
    elif beside_load or is_marked:
        roles.machines.append(unload)
    else:
        roles.machines = sorted([*roles.machines, unload], key=table.fields.index)
