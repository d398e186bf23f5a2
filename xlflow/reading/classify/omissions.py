"""The reasons to leave a field of a table out of the problem."""

from collections.abc import Sequence
from typing import NamedTuple

from xlflow.cells.units import is_rate, measures_something_else
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import PLANNING, Word, meaning, mentions, sounds_like_machine
from xlflow.reading.locate import patterns
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_clock, is_date, is_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import quoted


class Omission(NamedTuple):
    """Why a field is left out. As text it ends the sentence "The column is left out:"."""

    reason: str
    #: Whether a person could have meant the field to count.
    is_doubtful: bool = True
    may_be_machine: bool = False

    def __str__(self) -> str:
        return self.reason + f". If it is a machine, list it in {Option('machines')}" * self.may_be_machine


NO_MACHINE = Omission("it does not look like a machine", may_be_machine=True)
_LABELS = Omission("it holds labels", is_doubtful=False)
WORKED_OUT = Omission("it looks worked out from the times", may_be_machine=True)
_BY_WORD = {
    **dict.fromkeys((Word.JOB, Word.NAME, Word.NUMBER), _LABELS),
    **dict.fromkeys((Word.MACHINE, Word.NO_MACHINE, Word.TOTAL), NO_MACHINE),
    Word.SETUP: Omission('setups go on a sheet "Setups"', may_be_machine=True),
    Word.RESULT: WORKED_OUT,
}
#: A heading with one of these in it, such as "Unit price", is suspect unless it also names a process.
_SUSPECT = (
    *(Word.DUE, Word.WEIGHT, Word.RELEASE, Word.QUANTITY, Word.FAMILY, Word.POSITION, Word.DONE),
    *(Word.NO_MACHINE, Word.TOTAL, Word.RESULT),
)


def why_not_special(field: Field, word: Word) -> Omission | None:
    """Why a field is not the Due, Weight or other special column that its heading suggests."""
    values = field.given
    if word is Word.QUANTITY:  # "Units" may be a column of "min" and "h"
        return None if any(shown(value)[0].isdigit() or is_number(value) for value in values) else _LABELS
    if word not in PLANNING and measures_something_else(field.heading):
        return Omission("its unit is not one of time or importance")
    if word in (Word.WEIGHT, Word.UNLOAD) and 2 * sum(map(is_date, values)) >= len(values):
        return Omission("it holds dates")
    return None


def why_undated(field: Field, machines: Sequence[Field], *, has_calendar: bool) -> Omission | None:
    """Why due dates or releases cannot be used, if they are times of day without a date.

    Beside plain times or a calendar, a due date of 14:00 is a time of day, of which day is not known.
    """
    is_clocked = any(map(is_clock, field.values)) and not any(map(is_date, field.values))
    if is_clocked and (
        has_calendar or not any(is_clock(value) for each in machines for value in each.values)
    ):
        return Omission("it holds times of day. Type the dates too, or times from the start of the plan")
    return None


def why_time_of_day(field: Field, before: Field) -> Omission | None:
    """Why a field is left out, if it holds the times of day for the dates in the one before."""
    given, is_after_dates = field.given, any(map(is_date, before.values))
    is_clocked = bool(given) and all(map(is_clock, given)) and meaning(field.heading) in (Word.TIME, Word.DUE)
    if is_clocked and is_after_dates and meaning(before.heading) in (Word.DUE, Word.RELEASE):
        return Omission(
            f"it seems to hold times of day. Type each in one cell with its date, under {quoted(str(before))}"
        )
    return None


def why_no_machine(
    field: Field, word: Word | None, machines: Sequence[Field], left_out: Sequence[Field]
) -> Omission | None:
    """Why a field is no machine, if it is none. `machines` and `left_out` are the fields before it."""
    if all(value is None for value in field.values):
        return Omission("it is empty")
    if not machines and (counter := _as_line_numbers(field, word)):
        return counter
    if words := _as_words(field, word):
        return words
    if _is_total(field, word, machines):
        return Omission("it adds up the times", is_doubtful=word is not Word.TOTAL)
    if _is_timetable(field, machines, left_out):
        return WORKED_OUT
    if word in (Word.JOB, Word.NAME, Word.NUMBER) and machines:  # "Model" and "Code" are also steps of work
        return NO_MACHINE
    if word not in _BY_WORD and is_rate(field.heading):
        return Omission("it holds a rate. Type how long the whole job takes")
    return _BY_WORD.get(word) if word else _as_suspect(field.heading)


def is_suspect(heading: str) -> bool:
    return mentions(_without_unit(heading), *_SUSPECT)


def _without_unit(heading: str) -> str:
    return heading.partition("(")[0].partition("[")[0].rstrip(". ").removesuffix("min")  # also "minimum"


def _as_line_numbers(field: Field, word: Word | None) -> Omission | None:
    values = field.given
    if len(values) < 2 or values[0] not in (0, 1) or not patterns.counts_up(values):
        return None
    if field.label is not None and not field.heading:
        return Omission("it numbers the lines", is_doubtful=False)
    if word is None and len(values) > 3 and not sounds_like_machine(field.heading):
        return Omission("it seems to number the lines", may_be_machine=True)
    return None


def _as_words(field: Field, word: Word | None) -> Omission | None:
    """Why a field is left out, if it holds mostly words.

    Under the name of a machine, words are mistakes to report rather than labels.
    """
    is_machine = word in (None, Word.PROCESS, Word.LOAD) and sounds_like_machine(field.heading)
    if is_machine or set(map(type, field.values)) == {float}:
        return None
    values = field.given
    if 2 * sum(map(is_number, values)) >= len(values):
        return None
    has_digits = any(shown(value)[0].isdigit() for value in values)
    return Omission("it does not hold times") if has_digits and word is None else _LABELS


def _as_suspect(heading: str) -> Omission | None:
    name = _without_unit(heading)
    if is_suspect(heading) and not mentions(name, Word.PROCESS):
        word = next((word for word in _SUSPECT[:5] if mentions(name, word)), None)
        if word is None:
            return NO_MACHINE
        return Omission(f'its heading is not clear. Call it "{word.value.title()}"', may_be_machine=True)
    return NO_MACHINE if mentions(name, Word.SETUP) or measures_something_else(heading) else None


def _is_total(field: Field, word: Word | None, machines: Sequence[Field]) -> bool:
    is_said = word is Word.TOTAL or patterns.are_summary_formulas(field.values)
    # In a small table, one machine's times can be the sum of two others' by chance.
    is_large = len(machines) > 1 and len(field.values) > (3 if len(machines) == 2 else 2)
    is_telling = is_large and not sounds_like_machine(field.heading)
    if not (machines and (is_said or (is_telling and field.label))):
        return False
    return patterns.sums_across(field.values, [machine.values for machine in machines])


def _is_timetable(field: Field, machines: Sequence[Field], left_out: Sequence[Field]) -> bool:
    """Whether a field holds start or completion times.

    They show by their formulas, by being the running total of the first machine, or by following such a
    field.
    """
    if patterns.are_timetable_formulas(field.values):
        return True
    if not machines or len(field.values) < 3 or not patterns.rises(field.values):
        return False
    times = machines[0].values
    return any(
        patterns.runs_along(each.values, steps)
        for each in (field, *left_out)
        for steps in (times, [0, *times[:-1]])
    )
