"""Detects rows at either end of the jobs that are about something else, such as a stop or a buffer."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median

from xlflow.cells.vocabulary import is_code, tokens
from xlflow.reading.classify.unmodelled import is_only_about_topic, topic_of
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_blank, rough_number

#: How many records at the top and at the bottom may be strays.
_OPENING, _CLOSING = 2, 4
#: Counts, such as places in a buffer, are at most this share of the usual time.
_SMALL = 0.2
_SERIAL = re.compile(r"\d+|^.$")


class StrayRecords:
    """Compares the outer records of a table with the others."""

    def __init__(self, labels: Mapping[int, str], machines: list[Field]) -> None:
        """`labels` has the name of each record that may be a job."""
        self.labels, self.machines = labels, machines
        records = list(labels)
        self.outer = sorted({*records[:_OPENING], *records[-_CLOSING:]}) if len(records) > 2 else []
        self.ends = {*records[:1], *records[-1:]}
        gapped = [each.values for each in machines if set(map(type, each.values)) != {float}]
        sparse = [record for record in records if any(is_blank(values[record]) for values in gapped)]
        self.sparse = sparse if {*sparse} <= {*self.outer} and 2 * len(sparse) <= len(records) else []

    def plain(self) -> Iterator[int]:
        """The records that both their label and their numbers show to be no jobs."""
        for record in self.outer:
            label = self.labels[record]
            if is_only_about_topic(label) and (len(tokens(label)) > 1 or self._number_signs(record)):
                yield record

    def doubtful(self) -> dict[int, str]:
        """The records that may be no jobs, each with the reason."""
        doubts = {}
        for record in self.outer:
            label, signs = self.labels[record], self._number_signs(record)
            if (topic := topic_of(label)) and (signs or is_only_about_topic(label) or self._is_odd(record)):
                doubts[record] = f"it may be about {topic.name}. {topic.consequence}"
            elif self._is_odd(record):
                doubts[record] = "the other jobs are numbered"
            elif signs > 1 and record in self.ends and not is_code(label):
                doubts[record] = "it has few numbers, and they are far smaller than the times"
            elif self.sparse == [record] and record in self.ends and self._is_lone_number(record):
                doubts[record] = "it alone has a number for just one machine, as a stop would"
        for pair in filter(self._is_period, pairwise(self.sparse)):
            doubts = dict.fromkeys(pair, "it may give the start or the end of a stop") | doubts
        return doubts

    def _number_signs(self, record: int) -> int:
        return (record in self.sparse) + self._is_small(record)

    def _is_lone_number(self, record: int) -> bool:
        filled = sum(not is_blank(each.values[record]) for each in self.machines)
        return (
            filled == 1 < len(self.machines) - 1 and len(self.labels) > 4 and not is_code(self.labels[record])
        )

    def _is_small(self, record: int) -> bool:
        others = [each for each in self.labels if each != record][:20]
        usual = median(rough_number(machine.values[each]) for machine in self.machines for each in others)
        numbers = [rough_number(each.values[record]) for each in self.machines]
        return 0 < max(numbers) <= _SMALL * usual and not any(number % 1 for number in numbers)

    def _is_odd(self, record: int) -> bool:
        """Whether a record has a word for a name, beyond jobs that are all numbered in one way."""
        if _SERIAL.search(self.labels[record]) or not self.labels[record]:
            return False
        numbered = [each for each, label in self.labels.items() if _SERIAL.search(label)]
        if len(numbered) < max(4, 2 * (len(self.labels) - len(numbered))):
            return False
        patterns = {_SERIAL.sub("#", self.labels[each]) for each in numbered}
        is_unbroken = all(each in numbered for each in self.outer if numbered[0] < each < numbered[-1])
        return len(patterns) == 1 and is_unbroken

    def _is_period(self, pair: tuple[int, int]) -> bool:
        """Whether two records are like "Service from" and "Service to": alike, with the later one larger."""
        first, second = (self.labels[record] for record in pair)
        share_stem = first[:2] == second[:2] or first[-2:] == second[-2:]
        if pair[1] != pair[0] + 1 or not share_stem or first == second or is_code(first) or is_code(second):
            return False
        cells = [[each.values[record] for record in pair] for each in self.machines]
        return all(
            is_blank(end) if is_blank(start) else rough_number(start) < rough_number(end)
            for start, end in cells
        )
