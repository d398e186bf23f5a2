"""Work in progress on the rows of a list of operations, restated as a grid would give it for each job."""

from collections.abc import Mapping
from dataclasses import replace

from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import Word
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.faults import Faults
from xlflow.reading.jobs.constraints import is_done, why_not_marks
from xlflow.reading.jobs.operations import OperationList
from xlflow.reading.locate.table import Field
from xlflow.reading.parse.number_text import is_blank, is_number, rough_number


def with_progress_per_job(
    fields: list[Field], listed: OperationList, routes: Mapping[str, list[list[int]]], faults: Faults
) -> list[Field]:
    """The fields, with Done only for whole jobs, and with Steps done and Running on for the rest."""
    given = {each.word: each for each in fields}
    marks, left = given.get(Word.DONE), given.get(Word.TIME_LEFT)
    if marks and not marks.role and why_not_marks(marks):
        marks = None
    if Word.RUNNING_ON in given and left and _is_beside(given[Word.RUNNING_ON], left, listed):
        left = None
    if not (marks or left):
        return fields
    rows = _Rows(listed, marks, left, faults)
    for route in routes.values():
        rows.take(
            [step for step in route if any(rough_number(listed.time.values[each]) for each in step)] or route
        )
    changed = {marks: rows.whole_jobs, left: rows.time_left}
    fields = [replace(each, values=changed[each]) if each in changed else each for each in fields]
    for word, cells, values in (
        (Word.STEPS_DONE, marks or left, rows.steps_done),
        (Word.RUNNING_ON, listed.machine, rows.running_on),
    ):
        if cells and any(value is not None for value in values):
            if word in given:
                fields.remove(own := given[word])
                cells, values = (
                    own,
                    [a if is_blank(b) else b for a, b in zip(values, own.values, strict=True)],
                )
            heading = word.value.replace("-", " ").capitalize()
            fields.append(replace(cells, heading=heading, values=values, role=word.value, unit=None))
    return fields


def _is_beside(running_on: Field, left: Field, listed: OperationList) -> bool:
    """Whether the time left is given for the job, on rows that are about some other machine too."""
    rows = zip(running_on.values, left.values, listed.machine.values, strict=True)
    return any(
        not is_blank(time)
        and not is_blank(where)
        and not name_key(shown(where)).startswith(name_key(shown(own)))
        for where, time, own in rows
    )


class _Rows:
    """The new fields' values, which stand on one row of each job."""

    def __init__(
        self, listed: OperationList, marks: Field | None, left: Field | None, faults: Faults
    ) -> None:
        self.listed, self.marks, self.left, self.faults = listed, marks, left, faults
        count = len(listed.job.values)
        self.whole_jobs: list[Value] = [None] * count
        self.steps_done: list[Value] = [None] * count
        self.running_on: list[Value] = [None] * count
        self.time_left: list[Value] = [None] * count
        # A mark may be merged down with its job's name, unless some row below a name has its own.
        below = (record for record, name in enumerate(listed.job.values) if name is None)
        self.is_merged = not any(
            each and each.values[row] is not None for row in below for each in (marks, left)
        )

    def take(self, route: list[list[int]]) -> None:
        done = [[record for record in step if self._is_marked(record)] for step in route]
        marked = [record for step in done for record in step]
        rest = [record for step, each in zip(route, done, strict=True) if not each for record in step]
        if self.marks and marked and all(self.is_merged and self.listed.job.values[r] is None for r in rest):
            self.whole_jobs[marked[0]] = self.marks.values[marked[0]]
            return
        running = [
            (step, record) for step, each in enumerate(route) for record in each if self._is_running(record)
        ]
        count = running[0][0] if running else next(step for step, each in enumerate(done) if not each)
        for record in (record for step in done[count:] for record in step):
            self._fault(
                self.marks,
                record,
                "An earlier step is not done, or this one has time left. Mark the steps in order.",
            )
        for _, record in running[1:]:
            self._fault(
                self.left,
                record,
                "The job has time left on another row too. Give it only where the job is running.",
            )
        if self.left and running:
            record = running[0][1]
            self.running_on[record], self.time_left[record] = (
                self.listed.machine.values[record],
                self.left.values[record],
            )
        if count or running:
            self.steps_done[(marked or route[count])[0]] = float(count)

    def _is_marked(self, record: int) -> bool:
        mark = self.marks is not None and is_done(self.marks.values[record])
        if mark is None:
            self._fault(self.marks, record, 'Type "yes" if the operation is done, or clear the cell.')
        return bool(mark)

    def _is_running(self, record: int) -> bool:
        value = self.left.values[record] if self.left else None
        return not is_blank(value) and not (is_number(value) and rough_number(value) == 0)

    def _fault(self, field: Field | None, record: int, remedy: str) -> None:
        if spot := field and field.spots[record]:
            self.faults.add(spot, remedy)
