"""Due dates and the like that stand on another sheet, beside the same job names."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xlflow.cells.vocabulary import Word, meaning, mentions, sounds_like_machine
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.omissions import why_not_special
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.draft import Draft
from xlflow.reading.jobs.operations import as_operations
from xlflow.reading.joins.tables import (
    as_told,
    ask_about_quantity,
    borrowed,
    holds_numbers,
    key_cells,
    keys_in,
    may_be_joined,
    names_in,
    read_joined,
    second_tables,
    spelt,
    unread,
)
from xlflow.reading.locate.frame import TableFrame
from xlflow.reading.locate.table import Field, Table
from xlflow.shop.core.wording import listing, quoted

#: Not Position or Done, which on another sheet are more often somebody's answer or last week's record.
JOB_DATA = (Word.DUE, Word.WEIGHT, Word.RELEASE, Word.QUANTITY, Word.FAMILY, Word.AFTER)


class JobData(NamedTuple):
    """Fields of another table that tell more about the jobs."""

    table: Table
    #: The names, on the job table and on this one.
    jobs: Field
    key: Field
    fields: list[Field]

    @property
    def records(self) -> list[int | None]:
        """For each record of the job table, its record here."""
        found = {key: record for record, key in enumerate(keys_in(self.key)) if key}
        return [found.get(key) for key in keys_in(self.jobs)]

    def report(self, draft: Draft) -> None:
        """Says what was joined, and which names found no match."""
        table, own = self.table, names_in(self.jobs)
        draft.sheets.add(table.cells.sheet)
        fields = [each for each in self.fields if each.role != "ignore"]
        if not fields:
            return
        what = listing([quoted(str(each)) for each in fields])
        draft.account.append(f"{table}: {what} joined by {quoted(str(self.jobs))}.")
        open_jobs, known = set(map(name_key, [*draft.jobs, *(draft.products or ())])), names_in(self.key)
        if lacking := spelt(self.jobs, (own & open_jobs) - known):
            draft.warnings.append(f"{table.cells.title} gives no {what} for {lacking}. Check the spelling.")
        if spare := spelt(self.key, known - own):
            draft.account.append(f"{table.cells.title} also names {spare}, which no job is.")
        if any(each.word is Word.QUANTITY for each in fields):
            draft.warnings.append(f"Times are taken for one piece, as {table.cells.title} has quantities.")
        draft.warnings += [unread(table, each) for each in _unknown(table, self.key, self.fields)]
        if draft.sources:
            draft.sources.joined[table.cells.sheet] = table.area
            matched = (record for record in self.records if record is not None)
            draft.sources.keys += key_cells(table, self.key, matched)


def read_with_job_data(table: Table, choices: Choices, others: Sequence[TableFrame]) -> Draft:
    """Reads a job table, with whatever the other sheets' tables add to it."""
    told = as_told(table, choices)
    jobs = _job_field(told) if others else None
    found = find_job_data(told, jobs, others, choices) if jobs else []
    parts = (
        [_without(each, table) for frame in others for each in second_tables(frame, choices)]
        if choices.roles or choices.ignore
        else []
    )
    draft = read_joined(with_job_data(table, found), choices, parts)
    for each in found:
        each.report(draft)
    if jobs and found and draft.sources:
        draft.sources.keys += key_cells(table, jobs, range(len(jobs.values)))
    return draft


def find_job_data(
    table: Table,
    jobs: Field,
    others: Sequence[TableFrame],
    choices: Choices,
    wanted: Collection[Word] = JOB_DATA,
) -> list[JobData]:
    """What the other tables have and this one lacks. What two of them give is taken from neither."""
    lacking = set(wanted) - {each.word for each in table.fields if each.given}
    found = [
        each
        for frame in others
        if (each := next(_matches(table, jobs, second_tables(frame, choices), lacking), None))
    ]
    words = [field.word for each in found for field in each.fields if field.role != "ignore"]
    found = [each for each in found if all(words.count(field.word) < 2 for field in each.fields)]
    for each in found:
        if any(field.word is Word.QUANTITY for field in each.fields):
            ask_about_quantity(each.table, choices)
    return found


def with_job_data(table: Table, found: Iterable[JobData]) -> Table:
    more = [borrowed(field, each.table, each.records) for each in found for field in each.fields]
    taken = {each.word for each in more}
    return replace(table, fields=[*(f for f in table.fields if f.given or f.word not in taken), *more])


def _job_field(table: Table) -> Field | None:
    if listed := table.jobs_in == "rows" and as_operations(table.fields):
        return listed.job
    headed = [each for each in table.fields if each.word is Word.JOB]
    return max(headed, key=lambda each: (bool(each.role), len(names_in(each))), default=table.labels)


def _matches(table: Table, jobs: Field, others: Iterable[Table], lacking: set[Word]) -> Iterator[JobData]:
    own = names_in(jobs)
    for other in others:
        for key in (each for each in other.fields if _is_key(each, jobs, own)):
            fields = [_with_word(each, other) for each in other.fields if each is not key and each.given]
            taken = [each for each in fields if each.role == "ignore" or _is_wanted(each, lacking)]
            if taken and may_be_joined(other) and not _has_times(other, key, table):
                yield JobData(other, jobs, key, taken)


def _is_key(field: Field, jobs: Field, own: set[str]) -> bool:
    """Whether a field names the jobs, once each. Any list is numbered 1, 2, 3, so numbers need a heading."""
    is_headed = field.word is Word.JOB or name_key(field.heading) in ("", name_key(jobs.heading))
    if field.word in JOB_DATA or (holds_numbers(field) and not is_headed):
        return False
    keys = [key for key in keys_in(field) if key in own]
    return len(keys) == len(set(keys)) and 2 * len(keys) > min(len(own), len(names_in(field)))


def _with_word(field: Field, table: Table) -> Field:
    """The field; and if it is the only one, with the role that the name of its sheet gives."""
    word = meaning(table.cells.sheet)
    is_open = len(table.fields) == 2 and not field.role and field.word in (None, Word.TIME, Word.NO_MACHINE)
    return replace(field, role=word.value) if is_open and word and word in JOB_DATA else field


def _is_wanted(field: Field, lacking: set[Word]) -> bool:
    word = field.word
    return word is not None and word in lacking and (bool(field.role) or not why_not_special(field, word))


def _has_times(other: Table, key: Field, table: Table) -> bool:
    """Whether the other table is a job table too, such as last week's, or somebody's answer."""
    headings = {name_key(each.heading) for each in table.fields if each.word in (None, Word.PROCESS)}
    numeric = [each for each in other.fields if each is not key and not each.role and holds_numbers(each)]
    return len(other.fields) > 2 and (
        len(_unknown(other, key, [])) > 1
        or any(each.word in (Word.TIME, Word.LOAD) or name_key(each.heading) in headings for each in numeric)
        or any(each.word not in JOB_DATA and sounds_like_machine(each.heading) for each in numeric)
    )


def _unknown(table: Table, key: Field, taken: list[Field]) -> list[Field]:
    addresses = {each.address for each in (key, *taken)}
    rest = (each for each in table.fields if each.address not in addresses and each.word is None)
    return [each for each in rest if holds_numbers(each) and not mentions(each.heading, Word.NO_MACHINE)]


def _without(other: Table, table: Table) -> Table:
    """The other table, less the fields whose headings the job table has too."""
    headings = {name_key(each.heading) for each in table.fields}
    return replace(other, fields=[each for each in other.fields if name_key(each.heading) not in headings])
