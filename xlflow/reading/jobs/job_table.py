"""Turns a table into a draft of the problem, with an account of what was read."""

from dataclasses import replace

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, are_out_of_order, meaning
from xlflow.reading.calendar.dated_columns import with_calendar_unit
from xlflow.reading.classify.names import made_distinct, numbered, read_names
from xlflow.reading.classify.records import find_jobs, listed_jobs
from xlflow.reading.classify.roles import SPECIAL, Roles, assign_roles, leave_out
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.draft import CellSource, Draft, ReadingNotes, Sources
from xlflow.reading.core.faults import MOST_SHOWN, Faults
from xlflow.reading.core.limits import require_length
from xlflow.reading.jobs.columns import read_columns
from xlflow.reading.jobs.constraints import undone, why_not_marks, why_not_pins
from xlflow.reading.jobs.operations import as_operations, pivot
from xlflow.reading.jobs.warnings import cell_warnings, freed_position_warnings, plan_warnings
from xlflow.reading.locate.machine_names import with_machine_names
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_number
from xlflow.shop.checks import require_size
from xlflow.shop.errors import InputError
from xlflow.shop.options import Option
from xlflow.shop.wording import listing, quoted


def read_table(table: Table, choices: Choices) -> Draft:
    """Reads a person's own table, in which every role has to be worked out."""
    faults, notes = Faults(table.cells), ReadingNotes()
    if table.jobs_in == "rows" and (listed := as_operations(table.fields)):
        table, known = pivot(table, listed, choices, faults, notes)
        roles = assign_roles(table, choices, faults, notes, known, may_add_machines=False)
        jobs = roles.only(listed_jobs(table, roles, choices, faults, notes)) if roles.machines else roles
        layout = "a row for each operation"
    else:
        require_length(f"{table.cells.title}, {table.area}", len(table.fields[0].values))
        table = with_machine_names(table, faults)
        roles = assign_roles(table, choices, faults, notes)
        jobs = roles.only(find_jobs(table, roles, choices, faults, notes)) if roles.machines else roles
        layout = f"jobs in {table.jobs_in}"
    draft = _draft(table, jobs, choices, faults, notes, layout, is_ours=False)
    return _with_unused(draft, roles)


def read_marked_table(table: Table, machines: list[Field], marked: int, choices: Choices) -> Draft:
    """Reads the job table on a sheet of ours.

    The first field names the jobs, and each of the first `marked` records is a job or empty.
    """
    faults, notes = Faults(table.cells), ReadingNotes()
    roles = assign_roles(table, choices, faults, notes, Roles(table.fields[0], machines))
    records = zip(*(each.values for each in table.fields), strict=True)
    filled = [index for index, values in enumerate(records) if any(value is not None for value in values)]
    if roles.machines and len(table.fields[0].values) > marked:  # what was added may be a total or a note
        found = find_jobs(table, roles, choices, faults, notes, marked)
        filled = [index for index in filled if index < marked] + [index for index in found if index >= marked]
    renamed = [quoted(each.heading) for each in machines if each in roles.machines and _is_misplaced(each)]
    if renamed:
        notes.warnings.append(
            f"Taken as a machine, since it stands among them: {listing(renamed)}. "
            "If it is none, move it to after the last one."
        )
    draft = _draft(
        table, roles.only(filled), choices, faults, notes, f"jobs in {table.jobs_in}", is_ours=True
    )
    return _with_unused(draft, roles)


def _is_misplaced(machine: Field) -> bool:
    return len(machine.heading) > 1 and meaning(machine.heading) in SPECIAL[1:]


def _draft(
    table: Table,
    roles: Roles,
    choices: Choices,
    faults: Faults,
    notes: ReadingNotes,
    layout: str,
    *,
    is_ours: bool,
) -> Draft:
    _require_machines(table, roles, faults, notes)
    _drop_misread(table, roles, notes, is_ours=is_ours)
    names, job_source = _job_names(roles, faults, notes, may_repeat=not is_ours)
    marks = roles.special.pop(Word.DONE, None)
    kept = undone(marks, faults) if marks else range(len(names))
    jobs, done = [names[record] for record in kept], sorted({*range(len(names))} - {*kept})
    whole = roles
    if done:
        if kept and Word.POSITION in roles.special:
            notes.warnings += freed_position_warnings(roles.special[Word.POSITION], set(done))
        roles = roles.only(kept)
        job_source = job_source and replace(job_source, spots=[job_source.spots[each] for each in kept])
    _require_times(table, roles, faults)
    machines, machine_source = _machine_names(roles, faults)
    account = [f"{table.cells.title}, {table.area}, {layout}.", f"Machines: {listing(machines, 25)}."]
    cells, choices = table.cells, with_calendar_unit(choices, table)
    sources = Sources(cells.title, cells.sheet, table.area, table.jobs_in, job_source, machine_source, [], {})
    draft = Draft(jobs, machines, {"flow": choices.flow}, account, sources=sources, choices=choices)
    if marks:
        draft.done = tuple(names[record] for record in done)
        sources.special["done"] = CellSource(cells.sheet, marks.only(kept).spots)
        sources.done = [spot for spot in marks.only(done).spots if spot]
    read_columns(table, roles, faults, draft, sources)
    if draft.done:
        draft.account.append(f"{marks}: {listing(draft.done, 5)} left out.")
    draft.account += notes.account
    if are_out_of_order(machines) and not choices.machines and not is_ours:
        draft.warnings.append(
            "Jobs visit the machines as they are listed, not by number. "
            f"To change that, use {Option('machines')}."
        )
    draft.warnings[:0] = notes.warnings
    draft.warnings += [*cell_warnings(table, roles, jobs), *plan_warnings(whole, draft)]
    return draft


def _drop_misread(table: Table, roles: Roles, notes: ReadingNotes, *, is_ours: bool) -> None:
    """Leaves out a Position or a Done whose cells show that it means something else."""
    for word, why_not in ((Word.POSITION, why_not_pins), (Word.DONE, why_not_marks)):
        if word in roles.special and not is_ours and (omission := why_not(roles.special[word])):
            leave_out(table, roles.special.pop(word), omission, roles, notes)


def _require_machines(table: Table, roles: Roles, faults: Faults, notes: ReadingNotes) -> None:
    if not roles.machines or not roles.machines[0].values:
        faults.raise_any()
        has_numbers = any(is_number(value) for each in roles.left_out for value in each.values)
        raise InputError(
            f"{table.cells.title}, {table.area} has no processing times yet. "
            f"Give each machine a {table.line}, and type in it how long each job takes there."
            + "".join(f"\n{warning}" for warning in notes.warnings[:MOST_SHOWN] if has_numbers)
        )


def _require_times(table: Table, roles: Roles, faults: Faults) -> None:
    if not roles.machines[0].values:
        raise InputError(
            f"{table.cells.title}, {table.area}: every job is marked as done. Add one, or clear a mark."
        )
    require_size(len(roles.machines[0].values), len(roles.machines))
    for record, times in enumerate(zip(*(each.values for each in roles.machines), strict=True)):
        if times.count(None) == len(times) and (spot := roles.machines[0].spots[record]):
            faults.add(spot, "This job has no times. Type them, or delete the job.")


def _job_names(
    roles: Roles, faults: Faults, notes: ReadingNotes, *, may_repeat: bool
) -> tuple[list[str], CellSource | None]:
    if roles.names is None:
        notes.account.append("Nothing names the jobs, so they are numbered.")
        return numbered("", len(roles.machines[0].values)), None
    names = read_names([*filter(None, roles.names.spots)], "job", faults, may_repeat=may_repeat)
    distinct = made_distinct(names, notes)
    obstacle = None if distinct == names else "repeated job names were told apart"
    return distinct, CellSource(faults.cells.sheet, roles.names.spots, obstacle=obstacle)


def _machine_names(roles: Roles, faults: Faults) -> tuple[list[str], CellSource | None]:
    labels = [each.label for each in roles.machines if each.label]
    if not labels:
        return numbered("M", len(roles.machines)), None
    return read_names(labels, "machine", faults), CellSource(faults.cells.sheet, labels)


def _with_unused(draft: Draft, roles: Roles) -> Draft:
    families = [each for each in roles.left_out if meaning(each.heading) is Word.FAMILY]
    labels = (shown(value) for each in (roles.names, *families) if each for value in each.values)
    draft.unused_jobs = frozenset(labels) - {"", *draft.jobs}
    draft.unused_machines = frozenset(each.heading for each in roles.left_out) - {""}
    return draft
