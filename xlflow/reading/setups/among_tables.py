"""Tells a sheet's changeovers, and an order that was worked out from them, from its job table."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise, permutations

from xlflow.cells.units import unit_named
from xlflow.cells.values import Value, shown
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.locate.candidates import Candidate, Likeness
from xlflow.reading.parse.number_text import is_number, is_word
from xlflow.reading.setups.search import Changeovers, find_changeovers
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import quoted

#: Enough rows to see the same names come up on both axes.
_MOST_ROWS = 600
_FEWEST_CHANGES = 3


def without_changeovers(candidates: Sequence[Candidate]) -> list[Candidate]:
    """The candidates that may hold processing times. If only changeovers are there, that is a question."""
    found = {index: table for index, each in enumerate(candidates) if (table := _as_changeovers(each))}
    rest = [
        each
        for index, each in enumerate(candidates)
        if index not in found and not any(is_worked_out(each, table) for table in found.values())
    ]
    if found and not any(each.likeness >= Likeness.NUMBERS for each in rest):
        raise _no_times([(candidates[index], table) for index, table in found.items()], rest)
    return rest


def _as_changeovers(candidate: Candidate) -> Changeovers | None:
    cells = candidate.frame.cells
    for each in find_changeovers(cells.only(islice(cells.rows, _MOST_ROWS))):
        is_whole = len(each.area.columns) >= len(candidate.frame.columns) - 1
        are_units = all(map(unit_named, each.names))  # of a setup and a time, each in a column
        if is_whole and not are_units and (all(each.names) or candidate.likeness < Likeness.JOB_TABLE):
            return each
    return None


def is_worked_out(candidate: Candidate, table: Changeovers) -> bool:
    """Whether a block lists the jobs in some order, each with the changeover before it or after it."""
    frame, names, times = candidate.frame, set(table.names), set(_entries(table))
    rows = [frame.cells.rows[row] for row in frame.body[:_MOST_ROWS]]
    numeric = frame.number_columns - set(frame.label_columns)
    for column in frame.columns:
        listed = [row for row in rows if shown(row.get(column)) in names - {""}]
        changes = [(shown(one[column]), shown(other[column])) for one, other in pairwise(listed)]
        looked_up = [
            any(
                all((*pair, row.get(each)) in times for pair, row in zip(changes, holders, strict=False))
                for holders in (listed, listed[1:])
            )
            for each in numeric - {column}
        ]
        if len(changes) >= _FEWEST_CHANGES and looked_up and all(looked_up):
            return True
    return False


def _entries(table: Changeovers) -> Iterator[tuple[str, str, Value]]:
    """Each time with the two names that it is between, in either order."""
    header = table.cells.rows[table.area.first.row]
    for row in table.cells.rows.values():
        words = [shown(value) for value in row.values() if is_word(value)]
        side = shown(row.get(table.area.first.column))
        for column, value in row.items():
            pair = words if len(words) > 1 else [side, shown(header.get(column))]
            yield from ((one, other, value) for one, other in permutations(pair[:3], 2) if is_number(value))


def _no_times(found: list[tuple[Candidate, Changeovers]], rest: list[Candidate]) -> Question:
    candidate, table = found[0]
    alone = "order them on one machine, where only the changeovers take time"
    readings = [Interpretation(alone, {"setups_only": True})]
    if len(found) > 1:
        areas = [each.frame.cells.area for each, _ in found]
        readings = [Interpretation(f"{area}: {alone}", {"setups_only": True, "area": area}) for area in areas]
    scraps = (each for each in rest if each.likeness > Likeness.TEXT)
    readings += [
        Interpretation(f"the times are in {each.frame.area}", {"area": each.frame.area}) for each in scraps
    ]
    if not any(map(is_word, candidate.frame.down(candidate.frame.columns[1]))):
        for name in {*candidate.labels.top} - {*table.names} if all(table.names) else ():
            readings.append(Interpretation(f"plan with {quoted(name)} and no setups", {"machines": (name,)}))
        changes = {"area": candidate.frame.area, "jobs_in": "rows"}
        readings.append(Interpretation("they are processing times, with a row for each job", changes))
    return Question(
        f"{table.cells.title}, {candidate.frame.area} looks like setups from one job to another, not like "
        f"processing times. Solve the job table, and give these with {Option('setups')}. Or else:",
        readings,
    )
