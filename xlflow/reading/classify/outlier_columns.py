"""Detects numeric columns that are not processing times, by comparing them with the others.

This evidence needs no vocabulary, so it also catches the headings and languages that words.toml lacks.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from statistics import median

from xlflow.cells.vocabulary import Word, meaning, sounds_like_machine, tokens
from xlflow.reading.classify.omissions import NO_MACHINE, WORKED_OUT, Omission, is_suspect
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.locate.patterns import sums_across
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_number, rough_number

#: How many times the usual time a number must be to look like an order number.
_LIKE_AN_ID = 50
_IDS = Omission("its numbers look like ids", may_be_machine=True)


class MachineColumns:
    """The fields that were taken as machines so far, to be compared with one another."""

    def __init__(self, machines: Sequence[Field]) -> None:
        self.machines = machines
        self.numbers = {
            each: [rough_number(value) for value in each.values[:SAMPLE] if is_number(value)]
            for each in machines
        }

    def outliers(self) -> Iterator[tuple[Field, Omission]]:
        """The fields that are plainly no machines, each with the reason."""
        for each in self.machines:
            if each.role:
                continue
            if self._describes_another(each):
                yield each, NO_MACHINE
            elif is_unknown(each) and self._holds_ids(each):
                yield each, _IDS
            elif self._adds_up_others(each):
                yield each, WORKED_OUT

    def _describes_another(self, field: Field) -> bool:
        """Whether a field is about another machine, as "Welding cost" is beside "Welding"."""
        words = set(tokens(field.heading))
        return is_suspect(field.heading) and any(
            sounds_like_machine(" ".join(word for word in tokens(other.heading) if word in words))
            for other in self.machines
            if not is_suspect(other.heading)
        )

    @cached_property
    def medians(self) -> dict[Field, float]:
        return {each: median(numbers) for each, numbers in self.numbers.items() if any(numbers)}

    def is_far_larger(self, field: Field, ratio: float) -> bool:
        numbers = self.numbers[field]
        others = [
            middle for each, middle in self.medians.items() if each is not field and each.unit == field.unit
        ]
        usual = sorted(others)[(len(others) - 1) // 2] if others else 0
        return len(numbers) > 2 and usual > 0 and min(median(numbers), 2 * min(numbers)) >= ratio * usual

    def _holds_ids(self, field: Field) -> bool:
        """Whether a field holds long whole numbers of one length. A long time would more likely be round."""
        numbers = self.numbers[field]
        lengths = {len(f"{number:.0f}") for number in numbers}
        is_whole = not any(number % 1 for number in numbers) and any(number % 5 for number in numbers)
        is_plain = field.unit is None and is_whole
        return is_plain and len(lengths) == 1 and min(lengths) > 3 and self.is_far_larger(field, _LIKE_AN_ID)

    def _adds_up_others(self, field: Field) -> bool:
        """Whether a field sums other machines: a total, or a made-up machine of Johnson's or the CDS rule."""
        is_said = "+" in field.heading
        is_telling = len(set(self.numbers[field])) > 2 and len(field.values) > 3
        if not (is_said or (is_telling and field.heading and not sounds_like_machine(field.heading))):
            return False
        others = [each for each in self.machines if each is not field]
        # The first record rules out nearly every run of machines, at little cost.
        sums = [0, *accumulate(rough_number(each.values[0]) for each in others)]
        wanted, ends = rough_number(field.values[0]), {round(total, 6): end for end, total in enumerate(sums)}
        runs = (others[start : ends.get(round(total + wanted, 6), 0)] for start, total in enumerate(sums))
        return any(len(run) > 1 and sums_across(field.values, [each.values for each in run]) for run in runs)


def is_unknown(field: Field) -> bool:
    """Whether a field is headed by a word that says nothing about a machine."""
    heading = field.heading
    is_word = len(heading) > 1 and not is_number(heading) and not field.role
    return is_word and meaning(heading) in (None, Word.TIME) and not sounds_like_machine(heading)
