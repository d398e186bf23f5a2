"""A routing sheet whose routes differ, with Machine 1, Time 1, Machine 2, Time 2, as a list of operations."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word
from xlflow.reading.classify.names import name_key, read_names
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.machine_names import is_step_setup, route_pairs
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_blank


def unfolded(table: Table, faults: Faults) -> Table | None:
    """The table with a record for each machine and time of each job. None unless it is such a sheet."""
    pairs = [(place, time) for place, time in route_pairs(table) if time.role != "ignore"]
    names = [{name_key(shown(value)) for value in place.given} for place, _ in pairs]
    is_line = all(len(each) < 2 for each in names) and sum(map(len, names)) == len(set().union(*names))
    setups = _setups(table, [place for place, _ in pairs])
    paired = [*(each for pair in pairs for each in pair), *setups]
    rest = [each for each in table.fields if each not in paired]
    job = next((each for each in rest if each.word is Word.JOB), table.labels)
    if len(pairs) < 2 or (is_line and not setups) or job is None or job not in rest:
        return None
    operations = [
        (record, step)
        for record in range(len(job.values))
        for step, pair in enumerate(pairs)
        if not all(is_blank(each.values[record]) for each in pair)
    ]
    records = [record for record, _ in operations]
    read_names([*filter(None, job.only([*dict.fromkeys(records)]).spots)], "job", faults)
    places, times = zip(*pairs, strict=True)
    for fields in (times, [*filter(None, setups)]):
        for each in fields:
            if each.label and each.unit != fields[0].unit:
                faults.add(each.label, f"Give all the times in one unit, as in {fields[0].label}.")

    def joined(fields: Sequence[Field | None], role: str) -> Field:
        cells = [(fields[step], record) for record, step in operations]
        spots = [each.spots[at] if each else None for each, at in cells]
        values = [each.values[at] if each else None for each, at in cells]
        return replace(
            next(filter(None, fields)), heading=role.title(), role=role, spots=spots, values=values
        )

    machine, time = joined(places, "machine"), joined(times, "time")
    steps = replace(machine, heading="Step", role="step", values=[float(step) for _, step in operations])
    labels = replace(job.only(records), role="job")
    others = [joined(setups, "setup")] if setups else []
    others += [each.only(records) for each in rest if each is not job]
    return replace(table, fields=[labels, steps, machine, time, *others], labels=labels)


def _setups(table: Table, places: list[Field]) -> list[Field | None]:
    """Each step's setup, between its machine and the next. Empty if there are none, or one at the end."""
    starts = [*map(table.fields.index, places), len(table.fields)]
    found = [
        next((each for each in table.fields[a:b] if is_step_setup(each.heading) and not each.role), None)
        for a, b in pairwise(starts)
    ]
    return found if any(found[:-1]) else []
