"""Asks about columns of numbers when little says that they are machines, and something says otherwise."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import (
    Word,
    ends_in,
    is_numbered_machine,
    meaning,
    mentions,
    sounds_like_machine,
    tokens,
)
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.omissions import is_suspect
from xlflow.reading.classify.outlier_columns import MachineColumns, is_unknown
from xlflow.reading.classify.roles import Roles
from xlflow.reading.classify.unmodelled import TOPICS, topic_of
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.locate.table import Field, TableReading
from xlflow.reading.parse.dates import holds_date
from xlflow.reading.parse.number_text import is_clock, is_number, is_word, rough_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted

_OFFERED = {
    Word.DUE: "due dates",
    Word.RELEASE: "releases",
    Word.WEIGHT: "weights",
    Word.QUANTITY: "quantities",
}
#: With fewer jobs, a column's numbers show a pattern by chance.
_FEWEST_JOBS = 4
#: How many times the usual time a number must be to look like a due date.
_LIKE_A_DATE = 3
#: The highest number of a scale such as a priority's.
_TOP_GRADE = 5


def check_columns(reading: TableReading, roles: Roles) -> None:
    """Asks about the doubtful columns of a grid, or warns where the doubt is slight.

    `roles` holds only the records that are jobs.
    """
    for each in roles.left_out:
        if not (each.role or each.heading in reading.choices.ignore):
            _ask_if_routes(reading, each, roles)
            _ask_if_release(reading, each, roles)
    if reading.choices.machines:
        return
    signs = _Signs(roles)
    doubts = {each: sign for each in roles.machines if (sign := signs.against(each))}
    if doubts and (len(doubts) < len(roles.machines) or len({*doubts.values()}) > 1):
        raise _what_is_it(reading, roles, doubts)
    if signs.is_not_understood:
        raise _which_are_machines(reading, roles, signs.other_numbers)
    for reason, test in (
        ("the numbers are far larger than the other times", signs.is_far_larger),
        ("the other machines are numbered", signs.is_odd),
        ("the heading speaks of something else too", lambda each: not each.role and is_suspect(each.heading)),
    ):
        if fields := [*filter(test, roles.machines)]:
            reading.warnings.append(
                f"Taken as a machine, although {reason}: {_named(fields)}. "
                f"If that is wrong, use {Option('roles')} or {Option('ignore')}."
            )


class _Signs:
    """What speaks against each supposed machine, judged beside the others."""

    def __init__(self, roles: Roles) -> None:
        self.roles, self.machines, self.columns = roles, roles.machines, MachineColumns(roles.machines)
        self.unknown = [*filter(is_unknown, self.machines)]
        self.timed = [each for each in self.machines if _says_time(each)]
        self.numbered = sum(is_numbered_machine(each.heading) for each in self.machines)
        #: The columns of numbers that were left out on a guess.
        self.other_numbers = [
            each
            for each in roles.left_out
            if each.word in (None, Word.NO_MACHINE)
            and each.heading
            and not each.role
            and _holds_numbers(each)
        ]

    def against(self, field: Field) -> str | None:
        if field.role or (self.timed == [field] and field.word is Word.TIME):
            return None
        topic = topic_of(field.heading)
        if topic and (field in self.unknown or topic is TOPICS[Word.BATCH]):
            return f"it may be about {topic.name}. {topic.consequence}"
        if self._lacks_time(field):
            return f"{_named(self.timed)} is headed as a time, and this is not"
        if field not in self.unknown:
            return None
        if self._is_outer(field) and self.is_odd(field):
            return "the other machines are numbered"
        return next(self._patterns(field), None)

    @property
    def is_not_understood(self) -> bool:
        """Whether most columns of numbers are no machines, and nothing speaks for the rest."""
        is_unproven = self.unknown == self.machines and not self.timed
        return is_unproven and len(self.other_numbers) > max(len(self.machines), 2)

    def is_far_larger(self, field: Field) -> bool:
        return field in self.unknown and self.columns.is_far_larger(field, _LIKE_A_DATE)

    def is_odd(self, field: Field) -> bool:
        return field in self.unknown and self.numbered >= max(2, len(self.unknown))

    def _patterns(self, field: Field) -> Iterator[str]:
        numbers = self.columns.numbers[field]
        if len(numbers) < _FEWEST_JOBS:
            return
        others = [middle for each, middle in self.columns.medians.items() if each is not field]
        distinct, usual = set(numbers), min(others, default=0)
        if len(distinct) == 1:
            yield "every job has the same number"
        if distinct == {0, 1} and max(others, default=0) > 2:
            yield "it holds only 0 and 1"
        if len(numbers) > _FEWEST_JOBS and sorted(numbers) == [*range(1, len(numbers) + 1)]:
            yield "it gives each job a place, as an order or a number would"
        if self.roles.names and _counts_within(self.roles.names, field):
            yield "it counts the rows of each job, as steps or split lots would"
        if self._is_beyond_the_times(field) and (self._is_outer(field) or self.is_odd(field)):
            yield "its numbers are far larger than the other times"
        are_grades = distinct <= {*range(_TOP_GRADE + 1)} and not field.unit
        if are_grades and self._is_outer(field) and usual > _LIKE_A_DATE * _TOP_GRADE:
            yield "its numbers are as small as those of a weight or a priority"

    def _is_beyond_the_times(self, field: Field) -> bool:
        """Whether a field is far larger, and well above even the longest time. Chance seldom does that."""
        if not self.is_far_larger(field):
            return False
        usual = (each for each in self.machines if not self.is_far_larger(each))
        longest = max((number for each in usual for number in self.columns.numbers[each]), default=0)
        return self.columns.medians[field] > 1.5 * longest

    def _lacks_time(self, field: Field) -> bool:
        """Whether other headings say that they hold times, and nothing says so of this one."""
        is_symbol = len(field.heading) == 1 and field.heading.islower()
        is_unproven = (field in self.unknown or is_symbol) and field not in self.timed
        has_process = any(sounds_like_machine(each.heading) for each in self.machines)
        is_only_time = len(self.timed) == 1 and (self.timed[0].word is Word.TIME or not has_process)
        are_all_said = len(self.timed) > 1 and self._is_outer(field, self.timed.__contains__)
        is_stated = any(isinstance(value, str) and not value[-1].isdigit() for value in field.given[:1])
        is_stated = is_stated or any(map(is_clock, field.values[:SAMPLE]))
        return is_unproven and not is_stated and (is_only_time or are_all_said)

    def _is_outer(self, field: Field, is_sure: Callable[[Field], bool] | None = None) -> bool:
        """Whether a field stands before or after the machines. People seldom put other data among them."""
        place = self.machines.index(field)
        sure = is_sure or self._looks_usual
        return not (any(map(sure, self.machines[:place])) and any(map(sure, self.machines[place + 1 :])))

    def _looks_usual(self, field: Field) -> bool:
        if field not in self.unknown:
            return True
        is_small = max(self.columns.numbers[field], default=0) <= _TOP_GRADE
        return not (is_small or self.is_odd(field) or self.is_far_larger(field))


def _says_time(field: Field) -> bool:
    heading = field.heading
    if len(heading) == 1:
        return heading == "p"
    is_said = meaning(heading) is Word.TIME or mentions(heading, Word.TIME) or ends_in(heading, Word.TIME)
    return is_said or bool(field.unit) or heading.startswith(("p_", "t_"))


def _holds_numbers(field: Field) -> bool:
    return bool(field.given) and all(map(is_number, field.given[:SAMPLE]))


def _counts_within(names: Field, field: Field) -> bool:
    counts: dict[str, list[float]] = {}
    for name, value in zip(names.values, field.values, strict=True):
        counts.setdefault(shown(name), []).append(rough_number(value))
    return sum(len(each) > 1 for each in counts.values()) > 1 and all(
        sorted(each) == [min(each) * step for step in range(1, len(each) + 1)] and min(each) in (1, 10)
        for each in counts.values()
    )


def _what_is_it(reading: TableReading, roles: Roles, doubts: dict[Field, str]) -> Question:
    """The question about the last doubtful field. Its answers can also settle all of them at once."""
    *rest, (last, sign) = doubts.items()
    sure = [each for each in roles.machines if each not in doubts]

    def role(name: str, description: str) -> Interpretation:
        changed = {**reading.choices.roles, str(last): name}
        return Interpretation(f"{quoted(str(last))} {description}", {"roles": changed})

    readings = [
        Interpretation(f"leave out {_named([*doubts])}", {"machines": tuple(map(str, sure))}),
        Interpretation(
            f"the machines are {_named(roles.machines)}", {"machines": tuple(map(str, roles.machines))}
        ),
        *(role(word.value, f"holds {what}") for word, what in _OFFERED.items() if word not in roles.special),
    ]
    if rest:
        readings += [role("time", "is a machine"), role("ignore", "is left out")]
    others = f" Also in doubt: {_named([each for each, _ in rest])}." if rest else ""
    return Question(
        f"{reading.table}: the {reading.table.line} {quoted(str(last))} may be no machine: {sign}. "
        f"What does it hold?{others} To say what any {reading.table.line} is, use {Option('roles')}.",
        readings if sure else readings[1:],
    )


def _which_are_machines(reading: TableReading, roles: Roles, others: list[Field]) -> Question:
    machines = roles.machines
    choices = [machines, *([each] for each in machines if len(machines) > 1)]
    return Question(
        f"{reading.table} may not hold processing times: {_named(others)} are none, and nothing says that "
        f"the other numbers are. Which are the machines? To say what a {reading.table.line} is, use "
        f"{Option('roles')}.",
        [Interpretation(_named(each), {"machines": tuple(map(str, each))}) for each in choices],
    )


def _ask_if_release(reading: TableReading, field: Field, roles: Roles) -> None:
    """Asks about starts that no plan could have, since jobs would share a machine."""
    is_start = mentions(field.heading, Word.START) and field.word in (None, Word.RESULT, Word.NO_MACHINE)
    if not is_start or Word.RELEASE in roles.special or len(field.given) < 2:
        return
    if reading.choices.calendar and all(map(holds_date, field.given)):
        is_doubtful = Word.DUE in roles.special
    elif _holds_numbers(field) and not any(map(is_clock, field.given)):
        shortest = (
            min(map(rough_number, each)) for each in zip(*(m.values for m in roles.machines), strict=True)
        )
        starts = sorted(zip(map(rough_number, field.values), shortest, strict=True))
        is_doubtful = any(start + time > later + 1e-6 for (start, time), (later, _) in pairwise(starts))
    else:
        return
    if is_doubtful:
        meanings = {"release": "the earliest start of each job", "ignore": "something to leave out"}
        raise Question(
            f"{reading.table}: what does the {reading.table.line} {quoted(str(field))} hold?",
            [
                Interpretation(description, {"roles": {**reading.choices.roles, str(field): role}})
                for role, description in meanings.items()
            ],
        )


def _ask_if_routes(reading: TableReading, field: Field, roles: Roles) -> None:
    """Asks before a column is left out that lists the machines in another order than the table's."""
    keys = [name_key(each.heading.partition("(")[0]) for each in roles.machines]
    places = {tokens(key): place for place, key in enumerate(keys)}
    if topic_of(field.heading) is TOPICS[Word.ROUTE]:
        places = {(str(place + 1),): place for place in range(len(keys))} | places
    for spot, value in zip(field.spots, field.values[:SAMPLE], strict=False):
        words = tokens(shown(value)) if is_word(value) else ()
        route = [
            (place, len(name))
            for start in range(len(words))
            for name, place in places.items()
            if name and words[start : start + len(name)] == name
        ]
        is_route = len(route) > 1 and sum(length for _, length in route) >= len(words)
        if is_route and any(earlier >= later for (earlier, _), (later, _) in pairwise(route)):
            raise Question(
                f"{reading.table.cells.title}, cell {spot} holds the route {quoted(shown(value))}. "
                f"{TOPICS[Word.ROUTE].consequence}. Or else:",
                [
                    Interpretation(
                        f"plan without {quoted(str(field))}",
                        {"roles": {**reading.choices.roles, str(field): "ignore"}},
                    )
                ],
            )


def _named(fields: list[Field]) -> str:
    return listing([quoted(str(each)) for each in fields], 5)
