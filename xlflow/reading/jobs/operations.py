"""A list with a record for each operation, turned into a table with a field for each machine."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from itertools import accumulate, pairwise

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, meaning, mentions, sounds_like_machine
from xlflow.reading.classify.roles import SPECIAL, Roles, pick
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.constraints import is_done
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_blank, is_number, is_word, rough_number
from xlflow.shop.core.checks import require_size
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted

#: {job: {machine: record}}
Visits = dict[str, dict[str, int]]


@dataclass(frozen=True)
class OperationList:
    """The fields of a table that has a row for each operation."""

    job: Field
    machine: Field
    time: Field
    #: The number of each operation within its job.
    step: Field | None
    #: Other fields that could be the time, such as "Actual" beside "Planned".
    rivals: tuple[Field, ...] = ()


def as_operations(fields: list[Field]) -> OperationList | None:
    """The list that these fields make, if each job comes up again with other machines."""
    if not fields or not fields[0].values:
        return None
    # Counting is slow, and most fields of a large table are plainly times.
    plausible = (
        each for each in fields if len(fields) == 3 or not is_number(each.values[0]) or meaning(each.heading)
    )
    repeating = [each for each in plausible if _repeats(each)]
    places = [each for each in repeating if meaning(each.heading) in (Word.MACHINE, Word.POSITION)]
    jobs = [each for each in fields if meaning(each.heading) is Word.JOB and _repeats(each, merged=True)]
    unknown = [each for each in repeating if meaning(each.heading) is None and is_word(each.values[0])]
    job = next(iter(jobs or unknown), None)
    pins = [
        each for each in places if job and meaning(each.heading) is Word.POSITION and _is_per_job(job, each)
    ]
    places = [each for each in places if each not in pins]
    if jobs and len(fields) == 3:  # as in "i, j, p"
        unknown = [each for each in repeating if not sounds_like_machine(each.heading)]
    places = places or [each for each in unknown if each is not job and job and _completes(job, each)]
    if job is None or not places:
        return None
    rest = [
        each for each in fields if each is not job and each not in places and any(map(is_number, each.values))
    ]
    times = [each for each in rest if meaning(each.heading) is Word.TIME]
    times = times or [
        each
        for each in rest
        if meaning(each.heading) is None or (each.unit and meaning(each.heading) not in SPECIAL)
    ]
    if not times:
        return None
    steps = [each for each in places if all(is_number(value) for value in each.values if value is not None)]
    named = [each for each in places if each not in steps]
    machine = named[0] if named else min(steps, key=lambda each: _numbers_steps(job, each))
    if len(times) > 1 and not (named and _may_be_rivals(times, job, machine)):
        return None
    step = next((each for each in steps if each is not machine), None)
    return OperationList(job, machine, times[0], step, tuple(times[1:]))


def may_start_operations(fields: list[Field]) -> bool:
    """Whether these may be the first rows of a list of operations.

    The first rows of a list may all be of one machine, or of one job, so less evidence has to do.
    """
    machines = sum(sounds_like_machine(each.heading) and is_number(each.values[0]) for each in fields)
    return (machines < 2 and any(map(_may_name_operations, fields))) or bool(as_operations(fields))


def _may_name_operations(field: Field) -> bool:
    word = meaning(field.heading)
    is_label = word is None and (is_word(field.values[0]) or len(field.heading) == 1)
    return (is_label or word in (Word.JOB, Word.MACHINE, Word.POSITION)) and _repeats(field)


def _may_be_rivals(times: list[Field], job: Field, machine: Field) -> bool:
    """Whether several fields could each be the operation's time.

    They could also be machines, in a table whose jobs repeat and belong to departments.
    """
    is_once_each = len(set(zip(job.values, machine.values, strict=True))) == len(job.values)
    return is_once_each and not any(sounds_like_machine(each.heading) for each in times)


def _with_one_time(table: Table, listed: OperationList, choices: Choices) -> OperationList:
    if not listed.rivals:
        return listed
    ignored = pick(table, choices.ignore, "to ignore")
    times = [each for each in (listed.time, *listed.rivals) if each not in ignored] or [listed.time]
    if len(times) == 1:
        return replace(listed, time=times[0])
    raise Question(
        f"{table}: which column holds the time of each operation?",
        [
            Interpretation(
                quoted(str(time)),
                {"ignore": (*choices.ignore, *(str(each) for each in times if each is not time))},
            )
            for time in times
        ],
    )


def pivot(reading: TableReading, listed: OperationList) -> Roles:
    """Replaces a list of operations by a table of jobs, and says which fields are names and machines."""
    table, choices, faults = reading.table, reading.choices, reading.faults
    listed = _with_one_time(table, listed, choices)
    if len(listed.job.heading) == 1 == len(listed.machine.heading):  # books differ on i and j
        reading.warnings.append(
            f'"{listed.job}" is taken as the job and "{listed.machine}" as the machine. '
            'If that is wrong, call them "Job" and "Machine".'
        )
    visits = _visits(listed, faults)
    first_record = {
        machine: record for route in reversed(visits.values()) for machine, record in route.items()
    }
    require_size(len(visits), len(first_record))
    faults.raise_any()
    machines = [
        replace(
            _gathered(listed.time, [route.get(machine) for route in visits.values()]),
            heading=machine,
            label=listed.machine.spots[first_record[machine]],
            address=machine,
        )
        for machine in (first_record if choices.machines else _line_order(reading, listed, visits))
    ]
    names = _per_job(listed.job, visits, faults)
    rest = [each for each in table.fields if each not in vars(listed).values()]
    special = [each for each in rest if meaning(each.heading) in SPECIAL[1:]]
    for each in special:
        if meaning(each.heading) is Word.DONE:
            _refuse_half_done(each, listed.job, visits, faults)
    others = [_per_job(each, visits, faults if each in special else Faults(table.cells)) for each in rest]
    reading.table = replace(table, fields=[names, *machines, *others], labels=names)
    return Roles(names, machines)


def _repeats(field: Field, *, merged: bool = False) -> bool:
    """Whether a field's values come up again and again.

    A job's name may be merged down over its operations, which leaves the cells below it empty.
    """
    values = [value for value in field.values if merged or value is not None]
    return 3 * len(set(values) - {None}) <= 2 * len(values) > 0


def _is_per_job(job: Field, field: Field) -> bool:
    """Whether no job has two values, as it would if they numbered its steps."""
    names: Iterable[str] = accumulate(map(shown, job.values), lambda above, name: name or above)
    pairs = {pair for pair in zip(names, field.values, strict=True) if not is_blank(pair[1])}
    return len(pairs) == len(dict(pairs))


def _completes(job: Field, machine: Field) -> bool:
    """Whether every job meets every machine just once."""
    pairs = set(zip(job.values, machine.values, strict=True))
    return len(pairs) == len(job.values) == len(set(job.values)) * len(set(machine.values))


def _numbers_steps(job: Field, field: Field) -> bool:
    """Whether the field rises through each job. Of two such fields, either gives the same line."""
    records = pairwise(zip(job.values, map(rough_number, field.values), strict=True))
    return all(
        name != next_name or number < next_number for (name, number), (next_name, next_number) in records
    )


def _visits(listed: OperationList, faults: Faults) -> Visits:
    visits: Visits = defaultdict(dict)
    job = ""
    for record, (name, place, time) in enumerate(
        zip(listed.job.values, listed.machine.values, listed.time.values, strict=True)
    ):
        job, spot = shown(name) or job, listed.machine.spots[record]
        if spot is None or (place is None and (time is None or mentions(job, Word.TOTAL))):
            continue
        if not job:
            faults.add(listed.job.spots[record] or spot, "Type the job of this operation.")
        elif place is None:
            faults.add(spot, "Type the machine of this operation.")
        elif visits[job].setdefault(shown(place), record) != record:
            faults.add(
                spot, f"Job {quoted(job)} is there already, and a job visits each machine once. Keep one."
            )
    return visits


def _line_order(reading: TableReading, listed: OperationList, visits: Visits) -> list[str]:
    """The one order of the machines that every job's route follows."""
    steps = listed.step.values if listed.step else range(len(listed.job.values))
    routes = [
        sorted(route, key=lambda machine: rough_number(steps[route[machine]])) for route in visits.values()
    ]
    sorter = TopologicalSorter[str]({machine: () for route in routes for machine in route})
    for earlier, later in {pair for route in routes for pair in pairwise(route)}:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError as cycle:
        machines = listing(sorted(set(cycle.args[1])))
        raise InputError(
            f"{reading.table}: the jobs do not all visit {machines} "
            "in the same order, as they must in a flow shop. If only the rows are out of order, sort them, "
            f"or list the line's order in {Option('machines')}."
        ) from None
    met = list(dict.fromkeys(machine for route in routes for machine in route))
    order: list[str] = []
    while ready := sorted(sorter.get_ready(), key=met.index):
        if len(ready) > 1:
            reading.warnings.append(
                f"No job shows the order of {listing(ready)}. Check it, or give it in {Option('machines')}."
            )
        order += ready
        sorter.done(*ready)
    return order


def _gathered(field: Field, records: list[int | None]) -> Field:
    spots = [None if record is None else field.spots[record] for record in records]
    return replace(
        field, spots=spots, values=[None if record is None else field.values[record] for record in records]
    )


def _refuse_half_done(marks: Field, job: Field, visits: Visits, faults: Faults) -> None:
    """Records a fault for a job that has only some operations marked as done.

    A mark may be merged down with its job's name.
    """
    for route in visits.values():
        if any(is_done(marks.values[record]) for record in route.values()):
            for record in route.values():
                if is_blank(marks.values[record]) and job.values[record] is not None:
                    remedy = "Mark all of a job's operations as done, or none. One that is over takes 0 time."
                    faults.add(marks.spots[record] or faults.cells.area.first, remedy)


def _per_job(field: Field, visits: Visits, faults: Faults) -> Field:
    """A job's one value, given on any or all of its operations."""
    records: list[int | None] = []
    for route in visits.values():
        given = [record for record in route.values() if not is_blank(field.values[record])]
        first, *rest = given or [min(route.values())]
        records.append(first)
        for record in rest:
            if shown(field.values[record]) != shown(field.values[first]) and (spot := field.spots[record]):
                faults.add(spot, f"The same job has another value in {field.spots[first]}. Make them equal.")
    return _gathered(field, records)
