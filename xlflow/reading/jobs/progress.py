"""Reads the columns Steps done, Running on and Time left. Only the routes can show whether they fit."""

from collections.abc import Mapping

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word
from xlflow.reading.core.draft import Draft, Progress
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.other_times import read_times
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_blank, is_number, rough_number


def read_progress(special: Mapping[Word, Field], faults: Faults, draft: Draft) -> None:
    """Puts the jobs that have begun into `draft.progress`."""
    steps, machines, left = (special.get(word) for word in (Word.STEPS_DONE, Word.RUNNING_ON, Word.TIME_LEFT))
    if not (steps or machines or left):
        return
    times = [time for time, _ in read_times(left, "time left", faults, draft)] if left else []
    for record, job in enumerate(draft.jobs):
        progress = Progress(faults.cells)
        if steps and not is_blank(value := steps.values[record]):
            done = rough_number(value) if is_number(value) else shown(value)
            progress = progress._replace(done=done, done_spot=steps.spots[record])
        if machines and not is_blank(value := machines.values[record]):
            progress = progress._replace(machine=shown(value), machine_spot=machines.spots[record])
        time = times[record] if times else None
        if progress.machine_spot and not time:
            spot = (left and left.spots[record]) or progress.machine_spot
            faults.add(
                spot, 'A running job needs its "Time left", above 0. If the step is over, count it as done.'
            )
        elif time and not progress.machine and left and (cell := left.spots[record]):
            faults.add(cell, 'Type the machine that the job is on under "Running on", or clear this cell.')
        elif progress.done or progress.machine:
            draft.progress[job] = progress._replace(left=time or 0)
    faults.raise_any()
