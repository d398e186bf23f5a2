"""Which field of a table holds what. Machines are named by process, so a field of unknown numbers is one."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xlflow.reading import arithmetic
from xlflow.reading.choices import Choices
from xlflow.reading.faults import Faults
from xlflow.reading.names import find_names
from xlflow.reading.report import Report
from xlflow.reading.spellings import is_blank, is_clock, is_date, is_number
from xlflow.reading.table import Field, Table
from xlflow.reading.units import measures_something_else
from xlflow.reading.values import Value, shown
from xlflow.reading.vocabulary import Word, meaning, mentions, sounds_like_machine
from xlflow.shop.errors import InputError
from xlflow.shop.wording import listing, quoted

SPECIAL = (Word.UNLOAD, Word.DUE, Word.WEIGHT, Word.RELEASE)
_LETTERS = {"d": Word.DUE, "w": Word.WEIGHT, "r": Word.RELEASE}


class Omission(NamedTuple):
    reason: str
    #: Whether a person could have meant the field to count.
    is_doubtful: bool = True


_UNUSED = Omission("this version does not use it")
_NO_MACHINE = Omission("it does not look like a machine. If it is one, list it in --machines")
_LABELS = Omission("it holds labels", is_doubtful=False)
_WORKED_OUT = Omission("it looks worked out from the times. If it is a machine, list it in --machines")
_BY_WORD = {
    **dict.fromkeys((Word.JOB, Word.NAME, Word.NUMBER), _LABELS),
    **dict.fromkeys((Word.POSITION, Word.FAMILY, Word.RESERVED, Word.AVAILABLE), _UNUSED),
    **dict.fromkeys((Word.MACHINE, Word.NO_MACHINE, Word.TOTAL), _NO_MACHINE),
    Word.SETUP: Omission('setups go on a sheet "Setups". If it is a machine, list it in --machines'),
    Word.RESULT: _WORKED_OUT,
}
#: A heading with one of these in it, such as "Unit price" or "Setup M2", is no plain machine either.
_SUSPECT = (Word.SETUP, Word.TOTAL, Word.RESULT)
_SUSPECT_UNLESS_PROCESS = (*SPECIAL[1:], Word.NO_MACHINE, Word.RESERVED, Word.FAMILY, Word.POSITION)


@dataclass
class Roles:
    names: Field | None
    machines: list[Field] = field(default_factory=list)
    special: dict[Word, Field] = field(default_factory=dict)
    left_out: list[Field] = field(default_factory=list)

    def only(self, records: Sequence[int]) -> "Roles":
        return Roles(
            self.names and self.names.only(records),
            [each.only(records) for each in self.machines],
            {word: each.only(records) for word, each in self.special.items()},
            self.left_out,
        )


def assign_roles(
    table: Table, choices: Choices, faults: Faults, report: Report, known: Roles | None = None
) -> Roles:
    """`known` holds what a sheet of ours has marked, which no heading overrules."""
    ignored = pick(table, choices.ignore, "to ignore")
    chosen = pick(table, choices.machines, "for a machine")
    free = [each for each in table.fields if each not in ignored and each not in chosen]
    roles = Roles(known.names if known else find_names(table, free, choices, report), left_out=[*ignored])
    for each in free:
        if known and each in known.machines:
            (roles.left_out if chosen else roles.machines).append(each)
        elif each is not roles.names:
            _assign(table, each, roles, faults, report, may_be_machine=not chosen)
    roles.machines = [each for each in chosen if each not in ignored] or roles.machines
    _place_unload(table, roles, choices, is_marked=known is not None)
    _drop_clock_times(table, roles, report)
    if ignored:
        report.account.append(f"Left out as asked: {listing([str(each) for each in ignored])}.")
    return roles


def pick(table: Table, names: Iterable[str], purpose: str) -> list[Field]:
    """The fields with these headings, or else in these columns or rows."""
    keys: tuple[Callable[[Field], str], ...] = (
        lambda each: each.heading,
        lambda each: " ".join(each.heading.casefold().split()),
        lambda each: each.heading.casefold().partition("(")[0].strip(),
        lambda each: each.address.casefold(),
    )
    picked: list[Field] = []
    for name in names:
        wanted = [name, *[" ".join(name.casefold().split())] * 3]
        matches = (
            [each for each in table.fields if key(each) == want]
            for key, want in zip(keys, wanted, strict=True)
        )
        if not (found := next(filter(None, matches), None)):
            known = listing([quoted(str(each)) for each in table.fields], 20)
            raise InputError(f"{table.cells.title} has no heading {quoted(name)} {purpose}. It has: {known}.")
        picked += [each for each in found if each not in picked]
    return picked


def _assign(
    table: Table, each: Field, roles: Roles, faults: Faults, report: Report, *, may_be_machine: bool
) -> None:
    word = _meaning_among(each, table.fields)
    values = [value for value in each.values if not is_blank(value)]
    if not values and (word not in (None, Word.PROCESS, Word.LOAD) or not each.heading):
        return
    omission = (
        _why_not_special(each, values) if word in SPECIAL else _why_no_machine(each, word, values, roles)
    )
    if omission is None and word not in SPECIAL and not may_be_machine:
        omission = Omission("it is not among the machines that were named", is_doubtful=False)
    if omission is not None:
        _leave_out(table, each, omission, roles, report)
    elif word is not None and word in SPECIAL:
        if roles.special.setdefault(word, each) is not each and each.label:
            faults.add(
                each.label, f"{quoted(str(roles.special[word]))} means the same. Rename or remove one."
            )
    elif each.label and not each.heading:
        faults.add(each.label, f"The numbers in this {table.line} need a heading. Name the machine.")
    else:
        roles.machines.append(each)


def _leave_out(table: Table, each: Field, omission: Omission, roles: Roles, report: Report) -> None:
    roles.left_out.append(each)
    name = quoted(each.heading) if each.heading else each.address
    sentences = report.warnings if omission.is_doubtful else report.account
    sentences.append(f"The {table.line} {name} is left out: {omission.reason}.")


def _meaning_among(each: Field, fields: list[Field]) -> Word | None:
    """A textbook's d, w and r are special, unless the machines are lettered too."""
    if each.heading.lower() in _LETTERS:
        letters = {other.heading.lower() for other in fields if len(other.heading) == 1}
        return _LETTERS[each.heading.lower()] if letters <= {"j", "i", "p", *_LETTERS} else None
    if len(each.heading) == 1 and each.heading.isascii() and each.heading.upper() in "JPT":
        return None
    return meaning(each.heading)


def _why_not_special(each: Field, values: list[Value]) -> Omission | None:
    if measures_something_else(each.heading):
        return Omission("its unit is not one of time or importance")
    if 2 * sum(map(is_date, values)) >= len(values):
        return Omission("this version does not read dates. Type times from the start of the plan")
    return None


def _why_no_machine(each: Field, word: Word | None, values: list[Value], roles: Roles) -> Omission | None:
    if not values:
        return None if any(each.values) else Omission("it is empty")
    numbers = sum(map(is_number, values))
    if (
        word is Word.POSITION
        and numbers == len(values) > 1
        and values[0] == 1
        and arithmetic.counts_up(values)
    ):
        return Omission("it numbers the lines", is_doubtful=False)
    if _BY_WORD.get(word) is _UNUSED:
        return _UNUSED
    if 2 * numbers < len(values) and not (word in (None, Word.PROCESS) and sounds_like_machine(each.heading)):
        has_digits = any(shown(value)[0].isdigit() for value in values)
        return Omission("it does not hold times") if has_digits and word is None else _LABELS
    if _is_total(each, word, roles.machines):
        return Omission("it adds up the times", is_doubtful=word is not Word.TOTAL)
    if _is_timetable(each, roles):
        return _WORKED_OUT
    return _BY_WORD.get(word) if word else _suspicion(each.heading)


def _suspicion(heading: str) -> Omission | None:
    if measures_something_else(heading):
        return _NO_MACHINE
    bare = heading.partition("(")[0].removesuffix("min")
    if mentions(bare, *_SUSPECT) and not (mentions(bare, Word.PROCESS) and not mentions(bare, Word.SETUP)):
        return _NO_MACHINE
    return (
        _NO_MACHINE if mentions(bare, *_SUSPECT_UNLESS_PROCESS) and not mentions(bare, Word.PROCESS) else None
    )


def _is_total(each: Field, word: Word | None, machines: list[Field]) -> bool:
    is_said = word is Word.TOTAL or arithmetic.are_summary_formulas(each.values)
    # In a small table, one machine's times can be the sum of two others' by chance.
    is_telling = len(each.values) > 3 and len(machines) > 1 and not sounds_like_machine(each.heading)
    if not (machines and (is_said or (is_telling and each.label))):
        return False
    return arithmetic.sums_across(each.values, [machine.values for machine in machines])


def _is_timetable(each: Field, roles: Roles) -> bool:
    """Start or completion times: by their formulas, by running up the first machine, or by following such."""
    if not roles.machines or not arithmetic.rises(each.values):
        return arithmetic.are_timetable_formulas(each.values)
    candidates = [each, *roles.left_out] if len(each.values) > 2 else []
    return arithmetic.are_timetable_formulas(each.values) or any(
        arithmetic.runs_along(other.values, roles.machines[0].values) for other in candidates
    )


def _place_unload(table: Table, roles: Roles, choices: Choices, *, is_marked: bool) -> None:
    """Unload is a return to the first station only in the synchronous flow. Otherwise it is a machine."""
    if Word.UNLOAD not in roles.special:
        return
    beside_load = bool(roles.machines) and meaning(roles.machines[0].heading) is Word.LOAD
    if choices.flow == "synchronous" or (choices.flow is None and beside_load):
        return
    unload = roles.special.pop(Word.UNLOAD)
    if choices.machines:
        roles.left_out.append(unload)
    elif beside_load or is_marked:
        roles.machines.append(unload)
    else:
        roles.machines = sorted([*roles.machines, unload], key=table.fields.index)


def _drop_clock_times(table: Table, roles: Roles, report: Report) -> None:
    """Beside plain times, a due date of 14:00 is a time of day, which needs a calendar."""
    for word in (Word.DUE, Word.RELEASE):
        each = roles.special.get(word)
        if (
            each
            and any(map(is_clock, each.values))
            and not any(is_clock(v) for m in roles.machines for v in m.values)
        ):
            omission = Omission(
                "this version does not read times of day. Type times from the start of the plan"
            )
            _leave_out(table, roles.special.pop(word), omission, roles, report)
