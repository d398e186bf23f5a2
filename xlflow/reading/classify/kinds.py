"""Detects tables that are no grid of times: a list of operations, a list of machines, or somebody's answer.

Each shows by its structure, whatever its language. The evidence is never certain, so each is a question.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise, permutations
from math import isclose
from statistics import median

from xlflow.cells.units import is_rate, measures_something_else
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, is_code, is_numbered_machine, kind_of, meaning, mentions
from xlflow.reading.classify.roles import Roles
from xlflow.reading.core.choices import Choices, Interpretation, Question
from xlflow.reading.locate.frame import SAMPLE
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_number, is_word, rough_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted

_MAY_BE_KEYS = (None, Word.JOB, Word.MACHINE, Word.NAME, Word.NUMBER, Word.POSITION)
_PROPERTIES = (Word.TIME, Word.QUANTITY, Word.SETUP, Word.NO_MACHINE, Word.NO_JOB, Word.AVAILABLE)
#: With fewer rows, two columns tell them apart by chance.
_FEWEST_OPERATIONS = 6
_WIDEST_LIST, _MOST_READINGS = 30, 8
#: Jobs whose times are this many times those of another, on every machine, are more likely properties.
_OTHER_SCALE = 20
_NEEDS = "A job table has a row for each job, and a column of times for each machine."


def ask_if_operations(table: Table, choices: Choices) -> None:
    """Asks which column is which, if it takes two columns to tell the rows apart, as a job and a step do."""
    fields = [each for each in table.fields if each.role != "ignore" and each.heading not in choices.ignore]
    if choices.machines or len(fields) > _WIDEST_LIST or any(map(_names_each_row, fields)):
        return
    numeric = [each for each in fields if any(map(is_number, each.values[:SAMPLE]))]
    keys = [each for each in fields if each.word in _MAY_BE_KEYS and _repeats(each)]
    if any(map(_is_plainly_machine, numeric)):
        return
    for outer, inner in permutations(keys, 2):
        if not (outer.role and inner.role) and _are_key(outer, inner):
            rest = [each for each in fields if each not in (outer, inner) and _varies_within(outer, each)]
            times = [each for each in rest if each in numeric and each.word in (None, Word.TIME)]
            if 0 < len(times) <= 3:
                if is_word(outer.values[0]):
                    ask_if_lines(table, outer, inner, choices)
                places = [each for each in rest if each in keys]
                readings = [*_as_lists(outer, inner, places, times, choices)][:_MOST_READINGS]
                machines = [str(each) for each in numeric if each is not outer and each.word is not Word.JOB]
                grid = Interpretation("each row is a job", {"machines": tuple(machines)})
                is_square = set(outer.values) == set(inner.values)
                raise Question(
                    f"{table} looks like a list with a row for each operation, since it takes both "
                    f"{quoted(str(outer))} and {quoted(str(inner))} to tell its rows apart. Which column is "
                    f"which? For another reading, use {Option('roles')}."
                    + f" If they are From and To, give it with {Option('setups')}."
                    * is_square,
                    [*readings, grid],
                )


def _as_lists(
    outer: Field, inner: Field, places: list[Field], times: list[Field], choices: Choices
) -> Iterator[Interpretation]:
    layouts = [{"job": outer, "step": inner, "machine": each} for each in places]
    layouts += [{"job": outer, "machine": inner}, {"job": inner, "machine": outer}]
    for layout in layouts:
        for time in [each for each in times if each.word is Word.TIME] or times:
            if time not in layout.values():
                roles = {str(field): role for role, field in {**layout, "time": time}.items()}
                description = ", ".join(f"{role} {quoted(name)}" for name, role in roles.items())
                yield Interpretation(description, {"roles": {**choices.roles, **roles}})


def _names_each_row(field: Field) -> bool:
    is_name = field.word is Word.JOB or (field.word in _MAY_BE_KEYS and any(map(is_word, field.values[:1])))
    return is_name and not _repeats(field)


def _is_plainly_machine(field: Field) -> bool:
    """Whether a heading is like "Welding" or "Machine 2", as "Machine id" is not."""
    heading = field.heading.partition("(")[0]
    return mentions(heading, Word.PROCESS) or (is_numbered_machine(heading) and is_code(heading))


def _repeats(field: Field) -> bool:
    return 1 < len(set(field.values)) <= 2 * len(field.values) / 3


def _are_key(outer: Field, inner: Field) -> bool:
    """Whether each row has its own pair of values, and the pairs are too orderly for chance."""
    count, outers, inners = len(outer.values), set(outer.values), set(inner.values)
    if count < _FEWEST_OPERATIONS or len(set(zip(outer.values, inner.values, strict=True))) < count:
        return False
    share = count / (len(outers) * len(inners))
    is_grouped = sum(1 for _ in groupby(outer.values)) == len(outers)
    steps = {later - earlier for earlier, later in pairwise(sorted(map(rough_number, inners)))}
    is_even = len(steps) == 1 and None not in outers | inners
    return is_even and ((is_grouped and share > 0.5) or (share == 1 and count >= 2 * _FEWEST_OPERATIONS))


def _varies_within(job: Field, field: Field) -> bool:
    return len(set(zip(job.values, field.values, strict=True))) > len(set(job.values))


def ask_if_lines(table: Table, job: Field, machine: Field, choices: Choices) -> None:
    """Asks before the stages of some production lines are read as the operations of some jobs."""
    if job.word is Word.JOB or len(job.heading) == 1:
        return
    names = [*dict.fromkeys(map(shown, job.given[:SAMPLE]))]
    are_lines = all(mentions(name, Word.LINE) for name in names) or kind_of(names) is Word.MACHINE
    is_said = mentions(job.heading, Word.LINE, Word.MACHINE) and not mentions(job.heading, Word.JOB)
    are_few = len(set(job.given)) <= 2 < len(set(machine.given))
    if are_lines or is_said or are_few:
        roles = {**choices.roles, str(job): "job"}
        raise Question(
            f"{table} seems to have no jobs, only the stages of {_some(names)}. {_NEEDS} Or else:",
            [Interpretation(f"{quoted(str(job))} names the jobs", {"roles": roles})],
        )


def ask_if_machine_list(reading: TableReading, roles: Roles) -> None:
    """Asks before the columns of a list of machines, such as Speed and Year, are read as jobs."""
    table, choices = reading.table, reading.choices
    if table.jobs_in != "columns" or choices.jobs_in or choices.machines or roles.names is None:
        return
    names = [*map(shown, roles.names.values)]
    if any(map(is_code, (name.partition("(")[0] for name in names))):
        return
    are_few = len(names) < min(len(roles.machines), 4) and roles.names.word is Word.MACHINE
    if are_few or 2 * sum(map(_is_property, names)) > len(names) or _differ_in_scale(roles.machines):
        raise Question(
            f"{table} seems to have no jobs: it lists machines, with {_some(names)}. {_NEEDS} Or else:",
            [
                Interpretation("those columns are the jobs", {"jobs_in": "columns"}),
                Interpretation("the rows are the jobs", {"jobs_in": "rows"}),
            ],
        )


def _is_property(label: str) -> bool:
    is_said = meaning(label) in _PROPERTIES or mentions(label, Word.NO_MACHINE, Word.NO_JOB)
    return is_said or is_rate(label) or measures_something_else(label)


def _differ_in_scale(machines: Sequence[Field]) -> bool:
    records = (
        [*map(rough_number, each)] for each in zip(*(m.values[:SAMPLE] for m in machines), strict=True)
    )
    ranked = sorted((each for each in records if all(each)), key=median)
    if len(machines) < 3 or len(ranked) < 2:
        return False
    apart = [max(low) < min(high) for low, high in combinations(ranked, 2)]
    return median(ranked[-1]) >= _OTHER_SCALE * median(ranked[0]) and 3 * sum(apart) >= 2 * len(apart)


def ask_if_answer(reading: TableReading, machines: Sequence[Field]) -> None:
    """Asks before a timetable, or a Solver model's cells of 0 and 1, are read as processing times."""
    if reading.choices.machines or any(each.role for each in machines) or len(machines) < 2:
        return
    rows = [[*map(rough_number, each)] for each in zip(*(m.values[:SAMPLE] for m in machines), strict=True)]
    readings = [Interpretation("they are processing times", {"machines": tuple(map(str, machines))})]
    if pair := _start_and_end(rows):
        start, end = (machines[place] for place in pair)
        sign = f"each {quoted(str(start))} is the {quoted(str(end))} of another job"
        readings[:0] = [
            Interpretation(f"only {quoted(str(each))} holds times", {"machines": (str(each),)})
            for place, each in enumerate(machines)
            if all(isclose(row[pair[0]] + row[place], row[pair[1]]) for row in rows)
        ]
    elif _is_assignment(rows):
        sign = "each row has a single 1, as in the decision cells of a model"
    elif _is_timetable(sorted(rows)):
        sign = "its numbers rise from job to job and from machine to machine, as start and finish times do"
    else:
        return
    raise Question(
        f"{reading.table} looks like a finished plan, not like processing times: {sign}. Give the table of "
        f"times with {Option('sheet')} or {Option('range')}. Or else:",
        readings,
    )


def _start_and_end(rows: list[list[float]]) -> tuple[int, int] | None:
    """Two columns in which every job but the first starts just when another ends."""
    columns = [sorted(each) for each in zip(*rows, strict=True)]
    distinct = [place for place, each in enumerate(columns) if len(set(each)) == len(each) > 3]
    pairs = (each for each in combinations(distinct, 2) if columns[each[0]][1:] == columns[each[1]][:-1])
    return next((each for each in pairs if all(row[each[0]] < row[each[1]] for row in rows)), None)


def _is_assignment(rows: list[list[float]]) -> bool:
    return len(rows) == len(rows[0]) > 2 and all(sorted(filter(None, row)) == [1] for row in rows)


def _is_timetable(rows: list[list[float]]) -> bool:
    """Whether sorted rows rise both ways, unevenly, and further than a job's size would explain."""
    if len(rows) < 4 or len(rows) * len(rows[0]) < 10:
        return False
    columns = [*zip(*rows, strict=True)]
    if not all(earlier < later for line in (*rows, *columns) for earlier, later in pairwise(line)):
        return False
    is_uneven = len({later - earlier for earlier, later in pairwise(columns[0])}) > 1
    is_scaled = rows[-1][-1] * rows[0][0] > 0.9 * rows[0][-1] * rows[-1][0]
    return is_uneven and not is_scaled


def _some(names: list[str]) -> str:
    return listing([*map(quoted, names)], 3)
