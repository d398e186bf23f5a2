"""Recognises a list with a record for each operation, and finds its job, step, machine, time and setup.

Headings help, but structure holds in any language: a job comes up again with other machines, a step counts
up within each job, and a constant is no time.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word, meaning, mentions, says, sounds_like_machine
from xlflow.reading.classify.roles import SPECIAL
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_blank, is_number, is_word, rough_number

#: Enough jobs to see whether a field counts their steps.
_SAMPLE = 200
#: How far to the right a field of job numbers may stand, if no heading shows it.
_LEADING_FIELDS = 6


@dataclass(frozen=True)
class OperationList:
    """The fields of a table that has a row for each operation."""

    job: Field
    machine: Field
    time: Field
    #: The number or the name of each operation within its job.
    step: Field | None = None
    setup: Field | None = None
    #: Other fields that could be the time, such as "Actual" beside "Planned".
    rival_times: tuple[Field, ...] = ()
    #: Fields of names that could be the machine, where it has so far been taken to be the step.
    rival_machines: tuple[Field, ...] = ()


def as_operations(fields: list[Field]) -> OperationList | None:
    """The list that these fields make, if each job comes up again with other machines."""
    if not fields or not fields[0].values:
        return None
    fields = [each for each in fields if each.role != "ignore"]
    # Counting is slow, and most fields of a large table are plainly times.
    labels = [each for each in fields if len(fields) == 3 or not is_number(each.values[0]) or each.word]
    repeating = [each for each in labels if each.role in ("machine", "step") or _repeats(each)]
    for job in _job_fields(fields, repeating):
        if listed := _Columns(fields, repeating, job).as_list():
            return listed
    return None


def may_start_operations(fields: list[Field]) -> bool:
    """Whether these may be the first rows of a list of operations.

    The first rows of a list may all be of one machine, or of one job, so less evidence has to do.
    """
    machines = sum(sounds_like_machine(each.heading) and is_number(each.values[0]) for each in fields)
    return (machines < 2 and any(map(_may_name_operations, fields))) or bool(as_operations(fields))


def job_names(job: Field) -> list[str]:
    """Each record's job. A name may be merged down over its operations, which leaves cells empty."""
    names: Iterable[str] = accumulate(map(shown, job.values), lambda above, name: name or above)
    return list(names)


def holds_numbers(field: Field) -> bool:
    return all(map(is_number, field.given))


def _may_name_operations(field: Field) -> bool:
    word = meaning(field.heading)
    is_label = word is None and (is_word(field.values[0]) or len(field.heading) == 1)
    return (is_label or word in (Word.JOB, Word.MACHINE, Word.POSITION)) and _repeats(field)


def _job_fields(fields: list[Field], repeating: list[Field]) -> list[Field]:
    """The fields that may name the jobs, the likeliest first."""
    if told := [each for each in fields if each.role == "job"]:
        return told[:1]
    headed = [each for each in fields if each.word is Word.JOB]
    if repeated := [each for each in headed if _repeats(each, merged=True)]:
        return [next((each for each in repeated[1:] if _divides(each, repeated[0], fields)), repeated[0])]
    words = [each for each in repeating if each.word is None and is_word(each.values[0])]
    has_names = any(each.word in (None, Word.MACHINE) and is_word(each.values[0]) for each in repeating)
    leading = fields[:_LEADING_FIELDS] if has_names and not headed else []
    ids = [each for each in leading if each.word in (None, Word.NUMBER) and each not in words]
    return [*words[:1], *headed[:1], *filter(_repeats, ids)]


def _divides(order: Field, product: Field, fields: list[Field]) -> bool:
    """Whether the second field names products, of which the first has several orders each."""
    orders, products = job_names(order), job_names(product)
    if not len(set(orders)) == len(set(zip(orders, products, strict=True))) > len(set(products)):
        return False
    places = (each.values for each in fields if each.word is Word.MACHINE)
    return any(len(set(zip(products, each, strict=True))) < len(products) for each in places)


class _Columns:
    """The other fields of a table, judged by how their values vary within the jobs that one field names."""

    def __init__(self, fields: list[Field], repeating: list[Field], job: Field) -> None:
        self.job, self.repeating = job, repeating
        self.others = [each for each in fields if each is not job]
        self.names = job_names(job)
        records = defaultdict(list)
        for record, name in enumerate(self.names):
            records[name].append(record)
        self.groups = [each for each in records.values() if len(each) > 1][:_SAMPLE]
        self.is_headed = job.word is Word.JOB
        #: With few jobs on many machines little repeats, and then the headings have to be plain.
        self.is_sparse = not _repeats(job, merged=True)

    def as_list(self) -> OperationList | None:
        steps = self._steps()
        places = self._places(steps)
        if not places or not (self.is_headed or is_word(self.job.values[0]) or any(map(self._counts, steps))):
            return None
        machine = self._machine(places, steps)
        setup = self._setup()
        times = self._times([*places, *steps, *filter(None, [setup])])
        if not times or (len(times) > 1 and not self._may_be_rivals(times, machine, steps)):
            return None
        if self.is_sparse and (times[0].word is not Word.TIME or not self._is_plain(machine)):
            return None
        named_steps = [each for each in places if _says_step(each)]
        step = next((each for each in (*steps, *named_steps) if each is not machine), None)
        names = self._unheaded_names() if _says_step(machine) and holds_numbers(machine) else []
        rivals = tuple(each for each in names if not _correspond(each, machine))
        return OperationList(self.job, machine, times[0], step, setup, tuple(times[1:]), rivals)

    def _steps(self) -> list[Field]:
        """The fields of numbers that may give the order of a job's operations, the likeliest first."""
        if told := [each for each in self.others if each.role == "step"]:
            return told
        has_time = any(each.word is Word.TIME for each in self.others)
        numeric = [each for each in self.others if not each.role and is_number(each.values[0])]
        headed = [
            each
            for each in numeric
            if (
                _says_step(each) and self.groups and (each in self.repeating or self._repeats_or_counts(each))
            )
            or (each.word is Word.POSITION and each in self.repeating and not self._is_per_job(each))
        ]
        unknown = [each for each in numeric if each.word is None and each not in headed]
        may_count = [each for each in numeric if each.word in (None, Word.NUMBER, Word.MACHINE, Word.JOB)]
        counting = [
            each
            for each in may_count
            if each not in headed and (has_time or unknown != [each]) and self._counts(each)
        ]
        return sorted(headed, key=lambda each: not self._counts(each)) + counting

    def _places(self, steps: list[Field]) -> list[Field]:
        """The fields that may name the machines."""
        if told := [each for each in self.others if each.role == "machine"]:
            return told if len(told) == 1 else []
        free = [each for each in self.others if not each.role]
        headed = [
            each
            for each in free
            if (each.word is Word.MACHINE and (each in self.repeating or self._is_plain(each)))
            or (each.word is Word.POSITION and each in self.repeating and not self._is_per_job(each))
        ]
        varying = [each for each in headed if not self._is_per_job(each) or not _is_constant(each)]
        if any(not (_says_step(each) or each.word is Word.POSITION) for each in varying):
            return varying
        unknown = [each for each in self._unheaded_names() if steps and self._names_machines(each, headed)]
        if self.is_headed and len(self.others) == 2:  # as in "i, j, p"
            spare = [
                each for each in self.repeating if each in free and not sounds_like_machine(each.heading)
            ]
        else:
            spare = self._unheaded_names()
        return [*headed, *unknown] or [each for each in spare if self._completes(each)]

    def _machine(self, places: list[Field], steps: list[Field]) -> Field:
        """The field that tells the most machines apart. A step's own name counts only if it says as much."""
        named = [each for each in places if not holds_numbers(each)]
        ranked = named or sorted(places, key=self._rises)
        proper = [each for each in ranked if not _says_step(each) and each.word is not Word.POSITION]
        proper = [each for each in proper if each not in steps[:1]] or proper
        if not proper and (
            numbered := [each for each in places if not _says_step(each) and each not in steps]
        ):
            proper = numbered
        best = max(proper, key=lambda each: len(set(each.given)), default=ranked[0])
        is_as_good = _correspond(ranked[0], best) and (named or self._rises(best))
        return ranked[0] if is_as_good else best

    def _setup(self) -> Field | None:
        def says_setup(field: Field) -> bool:
            is_unclear = field.word is None and not mentions(field.heading, Word.NO_MACHINE, Word.FAMILY)
            return field.word is Word.SETUP or (is_unclear and mentions(field.heading, Word.SETUP))

        found = [each for each in self.others if says_setup(each) and any(map(is_number, each.values))]
        return max(found, key=lambda each: (bool(each.role), each.word is Word.SETUP), default=None)

    def _times(self, taken: list[Field]) -> list[Field]:
        """The fields that may hold the times. Of unknown ones, those that vary the most count."""
        rest = [each for each in self.others if each not in taken and any(map(is_number, each.values))]
        told = [each for each in rest if each.role == "time"]
        if headed := told or [each for each in rest if each.word is Word.TIME]:
            return headed
        unknown = (None, Word.LOAD)  # a load is also the work that an operation brings
        rest = [each for each in rest if each.word in unknown or (each.unit and each.word not in SPECIAL)]
        varying = [each for each in rest if not _is_constant(each)] or rest
        return [each for each in varying if not self._is_per_job(each)] or varying

    def _may_be_rivals(self, times: list[Field], machine: Field, steps: list[Field]) -> bool:
        """Whether several fields could each be the operation's time.

        They could also be machines, in a table whose jobs repeat and belong to departments.
        """
        is_once_each = len(set(zip(self.names, machine.values, strict=True))) == len(self.names)
        has_steps = any(each is not machine and self._counts(each) for each in steps)
        is_list = has_steps or (is_once_each and not holds_numbers(machine))
        return is_list and not any(sounds_like_machine(each.heading) for each in times)

    def _unheaded_names(self) -> list[Field]:
        names = (each for each in self.repeating if each.word is None and is_word(each.values[0]))
        return [each for each in names if each is not self.job and not self._is_per_job(each)]

    def _names_machines(self, field: Field, headed: list[Field]) -> bool:
        """Whether a field under an unknown heading names the machines, beside a field of steps."""
        if not headed:
            return True
        is_said = mentions(field.heading, Word.MACHINE) or all(map(sounds_like_machine, _texts(field)))
        return is_said and not _correspond(field, headed[0])

    def _is_plain(self, machine: Field) -> bool:
        """Whether the headings alone show that a field names each operation's machine."""
        if machine.role:
            return bool(self.groups) or not holds_numbers(machine)
        is_said = machine.word is Word.MACHINE and not _says_step(machine) and not _is_constant(machine)
        is_route = not self._is_per_job(machine)
        is_named = not holds_numbers(machine) and not says(machine.heading, Word.STAGE)
        return self.is_headed and is_said and (is_route or is_named)

    def _counts(self, field: Field) -> bool:
        """Whether a field counts 1, 2, 3 or 10, 20, 30 within most jobs, in whatever order of the rows."""
        runs = [sorted({rough_number(field.values[record]) for record in each}) for each in self.groups]
        counting = sum(len(run) > 1 and _is_count(run) for run in runs)
        return counting > 0 and 3 * counting >= 2 * len(runs) and holds_numbers(field)

    def _repeats_or_counts(self, field: Field) -> bool:
        return _repeats(field) or self._counts(field) or len(set(field.values)) < len(field.values)

    def _is_per_job(self, field: Field) -> bool:
        """Whether no job has two values, as it would if they were about its operations."""
        values = ({field.values[record] for record in each} for each in self.groups)
        return all(sum(not is_blank(value) for value in each) < 2 for each in values)

    def _rises(self, field: Field) -> bool:
        numbers = ([rough_number(field.values[record]) for record in each] for each in self.groups)
        return all(earlier < later for each in numbers for earlier, later in pairwise(each))

    def _completes(self, machine: Field) -> bool:
        """Whether every job meets every machine just once."""
        pairs = set(zip(self.names, machine.values, strict=True))
        return len(pairs) == len(self.names) == len(set(self.names)) * len(set(machine.values))


def _says_step(field: Field) -> bool:
    heading = field.heading
    is_said = says(heading, Word.STEP) or (field.word is Word.MACHINE and mentions(heading, Word.STEP))
    return field.role == "step" if field.role else is_said


def _repeats(field: Field, *, merged: bool = False) -> bool:
    """Whether a field's values come up again and again. If `merged`, an empty cell repeats the one above."""
    values = [value for value in field.values if merged or value is not None]
    return 3 * len(set(values) - {None}) <= 2 * len(values) > 0


def _is_constant(field: Field) -> bool:
    return len(set(field.values) - {None}) < 2


def _is_count(numbers: Sequence[float]) -> bool:
    first, stride = numbers[0], numbers[1] - numbers[0]
    is_even = all(later - earlier == stride for earlier, later in pairwise(numbers))
    return is_even and stride in (1, 10, 100) and first in (0, stride)


def _correspond(one: Field, other: Field) -> bool:
    """Whether two fields are different names for the same things."""
    pairs: set[tuple[Value, Value]] = set(zip(one.values, other.values, strict=True))
    return len(pairs) == len(set(one.values)) == len(set(other.values))


def _texts(field: Field) -> set[str]:
    return set(map(shown, field.given))
