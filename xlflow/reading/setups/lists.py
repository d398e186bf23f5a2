"""Setups in a list, with a row for each pair of jobs. Its headings may be any, or none."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from xlflow.cells.grid import Cells, Row, Spot
from xlflow.cells.units import unit_in_heading
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, says
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.parse.number_text import is_blank, is_number
from xlflow.reading.setups.entries import KnownLabels, SetupEntry, is_forbidden

_HEADINGS = "A list of setups has the headings Machine, From, To and Time."


class SetupList(NamedTuple):
    """The columns of a list of setups."""

    #: The row of the headings, which may be empty.
    top: int
    before: int
    after: int
    #: One, or one under the name of each machine.
    times: list[int]
    machine: int | None
    #: Whether only their order says which of the two columns is "From".
    is_guess: bool = False

    def entries(self, cells: Cells, known: KnownLabels, faults: Faults) -> Iterator[SetupEntry]:
        header = cells.rows.get(self.top, {})
        by_machine = self.machine is None and all(
            known.is_machine(shown(header.get(column))) for column in self.times
        )
        for column in self._unexplained(header, known, by_machine=by_machine):
            faults.add(Spot(self.top, column), _HEADINGS)
        for column in self.times if by_machine else self.times[:1]:
            unit = unit_in_heading(shown(header.get(column)))
            for row, values in cells.rows.items():
                if row > self.top and values != header and self._is_entry(values):
                    machine = None if self.machine is None else Spot(row, self.machine)
                    pair = Spot(row, self.before), Spot(row, self.after)
                    place = Spot(self.top, column) if by_machine else machine
                    yield SetupEntry(place, *pair, Spot(row, column), unit)

    def _unexplained(self, header: Row, known: KnownLabels, *, by_machine: bool) -> list[int]:
        """The columns that may be meant as the time, or as the machine."""
        rest = header.keys() - {self.before, self.after, *self.times}
        is_open = self.machine is None and known.machines > 1
        unknown = [each for each in rest if is_open and meaning(shown(header[each])) is not Word.NO_MACHINE]
        return unknown + ([] if by_machine else self.times[1:])

    def _is_entry(self, row: Row) -> bool:
        is_remark = len(row) == 1 and not any(map(is_number, row.values()))
        is_total = self.after not in row and any(meaning(shown(each)) is Word.TOTAL for each in row.values())
        return not is_remark and not is_total


def find_list(cells: Cells, known: KnownLabels) -> SetupList | None:
    """The list on a sheet of setups, by our own headings or else by what its columns hold."""
    lists = (_by_headings(top, cells.rows[top], known) for top in islice(cells.rows, SAMPLE))
    headed = next(filter(None, lists), None)
    if headed and (headed.machine is not None or len(cells.rows[headed.top]) == 3):
        return headed
    return _by_content(cells, known) or headed


def _by_headings(top: int, row: Row, known: KnownLabels) -> SetupList | None:
    columns: dict[Word, int] = {}
    texts = {column: value for column, value in islice(row.items(), SAMPLE) if isinstance(value, str)}
    for column, text in texts.items():
        word = next((word for word in (Word.FROM, Word.TO) if says(text, word) and word not in columns), None)
        if word is None and not known.is_machine(text) and _heads_times(text):
            word = Word.TIME
        columns.setdefault(word or meaning(text) or Word.FILLER, column)
    names_jobs = all(known.is_before(text) for text in list(texts.values())[1:])
    if names_jobs or not {Word.FROM, Word.TO, Word.TIME} <= columns.keys():
        return None
    return SetupList(
        top, columns[Word.FROM], columns[Word.TO], [columns[Word.TIME]], columns.get(Word.MACHINE)
    )


def _heads_times(heading: str) -> bool:
    if meaning(heading) in (Word.TIME, Word.SETUP) or unit_in_heading(heading):
        return True
    return mentions(heading, Word.TIME, Word.SETUP) and not mentions(heading, Word.NO_MACHINE)


def _by_content(cells: Cells, known: KnownLabels) -> SetupList | None:
    """The list that two columns of jobs and one of numbers make."""
    rows = list(islice((row for row, values in cells.rows.items() if len(values) > 2), SAMPLE))
    if not rows:
        return None
    first = [*map(shown, cells.rows[rows[0]].values())]
    is_headed = not any(map(is_number, first)) and not is_forbidden(first[-1])
    if is_headed and all(map(known.is_before, first[-2:])):
        return None  # the top of a matrix
    top, body = (rows[0], rows[1:]) if is_headed else (rows[0] - 1, rows)
    headings = {each: cells.text(Spot(top, each)) for each in cells.only(rows).columns}
    given = {
        column: [shown(value) for row in body if not is_blank(value := cells.rows[row].get(column))]
        for column in headings
    }

    def share(column: int, test: Callable[[str], bool]) -> float:
        return sum(map(test, given[column])) / max(len(given[column]), 1)

    numeric = [each for each in headings if share(each, is_number) > 0]
    by_name = [each for each in numeric if is_headed and known.is_machine(headings[each])]
    times = by_name or [each for each in numeric if _heads_times(headings[each])]
    rest = [each for each in headings if each not in times]
    # Most families may be ones that no job has today. Among numbers, that would be no evidence.
    pair = [
        each
        for each in rest
        if share(each, known.is_before) > (0.5 if each in numeric else 0)
        and (is_headed or each not in numeric)
        and meaning(headings[each]) not in (Word.MACHINE, Word.NUMBER)
    ]
    if not times:
        times = [each for each in numeric if each not in pair and share(each, known.is_machine) < 1]
        times = [each for each in times if meaning(headings[each]) is None] or numeric[-1:]
        pair = [each for each in pair if each not in times]
    if len(pair) != 2 or not times or not set(range(*pair)) <= headings.keys():
        return None
    places = [each for each in rest if each not in (*pair, *times)]
    named = [each for each in places if meaning(headings[each]) is Word.MACHINE]
    machine = next(iter(named or [each for each in places if share(each, known.is_machine) > 0.5]), None)
    lead = [_lead(headings[each], given[each]) for each in pair]
    before, after = pair if lead[0] >= lead[1] else reversed(pair)
    return SetupList(top, before, after, times, machine, is_guess=lead[0] == lead[1])


def _lead(heading: str, labels: list[str]) -> int:
    """How much speaks for a column being "From" rather than "To"."""
    is_from, is_to = (says(heading, word) or mentions(heading, word) for word in (Word.FROM, Word.TO))
    return is_from - is_to + any(says(label, Word.START) for label in labels)
