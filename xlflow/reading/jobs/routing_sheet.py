"""A routing sheet whose routes differ, with Machine 1, Time 1, Machine 2, Time 2, as a list of operations."""

from dataclasses import replace

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word
from xlflow.reading.classify.names import name_key, read_names
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.machine_names import route_pairs
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_blank


def unfolded(table: Table, faults: Faults) -> Table | None:
    """The table with a record for each machine and time of each job. None unless it is such a sheet."""
    pairs = [(place, time) for place, time in route_pairs(table) if time.role != "ignore"]
    names = [{name_key(shown(value)) for value in place.given} for place, _ in pairs]
    is_line = all(len(each) < 2 for each in names) and sum(map(len, names)) == len(set().union(*names))
    paired = [each for pair in pairs for each in pair]
    rest = [each for each in table.fields if each not in paired]
    job = next((each for each in rest if each.word is Word.JOB), table.labels)
    if len(pairs) < 2 or is_line or job is None or job not in rest:
        return None
    operations = [
        (record, step)
        for record in range(len(job.values))
        for step, pair in enumerate(pairs)
        if not all(is_blank(each.values[record]) for each in pair)
    ]
    records = [record for record, _ in operations]
    read_names([*filter(None, job.only([*dict.fromkeys(records)]).spots)], "job", faults)
    for _, time in pairs:
        if time.label and time.unit != pairs[0][1].unit:
            faults.add(time.label, f"Give all the times in one unit, as in {pairs[0][1].label}.")

    def joined(side: int, role: str) -> Field:
        cells = [(pairs[step][side], record) for record, step in operations]
        spots, values = [each.spots[at] for each, at in cells], [each.values[at] for each, at in cells]
        return replace(pairs[0][side], heading=role.title(), role=role, spots=spots, values=values)

    machine, time = joined(0, "machine"), joined(1, "time")
    steps = replace(machine, heading="Step", role="step", values=[float(step) for _, step in operations])
    labels = replace(job.only(records), role="job")
    others = [each.only(records) for each in rest if each is not job]
    return replace(table, fields=[labels, steps, machine, time, *others], labels=labels)
