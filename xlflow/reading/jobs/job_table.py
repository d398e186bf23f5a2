"""Turns a table into a draft of the problem, with an account of what was read."""

from dataclasses import replace

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, are_out_of_order, meaning
from xlflow.reading.calendar.dated_columns import with_calendar_unit
from xlflow.reading.classify.column_doubts import check_columns
from xlflow.reading.classify.kinds import ask_if_answer, ask_if_machine_list
from xlflow.reading.classify.names import made_distinct, numbered, read_names
from xlflow.reading.classify.records import find_jobs, listed_jobs
from xlflow.reading.classify.roles import SPECIAL, Roles, assign_roles, leave_out, with_roles
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.draft import CellSource, Draft, Sources
from xlflow.reading.core.faults import MOST_SHOWN, Faults
from xlflow.reading.core.limits import require_length
from xlflow.reading.jobs.columns import read_columns
from xlflow.reading.jobs.constraints import undone, why_not_marks, why_not_pins
from xlflow.reading.jobs.progress import read_progress
from xlflow.reading.jobs.routes import find_operations
from xlflow.reading.jobs.setup_columns import SetupColumns
from xlflow.reading.jobs.split_cells import SplitCells
from xlflow.reading.jobs.stages import CountRow
from xlflow.reading.jobs.warnings import cell_warnings, freed_position_warnings, plan_warnings, skip_warnings
from xlflow.reading.locate.machine_names import with_machine_names
from xlflow.reading.locate.table import Field, Table, TableReading
from xlflow.reading.parse.number_text import is_number
from xlflow.shop.core.checks import require_size
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted


def read_table(table: Table, choices: Choices) -> Draft:
    """Reads a person's own table, in which every role has to be worked out."""
    table = with_roles(table, choices)
    reading = TableReading(table, choices)
    if operations := find_operations(reading):
        roles = assign_roles(reading, operations.pivot(), may_add_machines=False)
        records = listed_jobs(reading, roles) if roles.machines else []
        return operations.add_routes(_draft(reading, roles, records, layout="a row for each operation"))
    require_length(str(table), len(table.fields[0].values))
    reading.table = with_machine_names(table, reading.faults)
    counts, split, setups = CountRow(reading), SplitCells(reading), SetupColumns(reading)
    roles = assign_roles(reading)
    draft = _draft(reading, roles, _jobs_of_grid(reading, roles) if roles.machines else [])
    return setups.added_to(split.added_to(counts.added_to(draft, roles.machines), roles.machines))


def _jobs_of_grid(reading: TableReading, roles: Roles) -> list[int]:
    """The records that are jobs, once nothing speaks against reading the table as a grid of times."""
    ask_if_machine_list(reading, roles)
    if records := find_jobs(reading, roles):
        of_jobs = roles.only(records)
        ask_if_answer(reading, of_jobs.machines)
        check_columns(reading, replace(of_jobs, left_out=[each.only(records) for each in roles.left_out]))
    return records


def read_marked_table(table: Table, machines: list[Field], marked: int, choices: Choices) -> Draft:
    """Reads the job table on a sheet of ours.

    The first field names the jobs, and each of the first `marked` records is a job or empty.
    """
    places = [*map(table.fields.index, machines)]
    table = with_roles(table, choices)
    counts, split = CountRow(reading := TableReading(table, choices)), SplitCells(reading)
    table, marked = reading.table, marked - sum(record < marked for record in counts.records)
    machines = [table.fields[place] for place in places]
    roles = assign_roles(reading, Roles(table.fields[0], machines))
    records = zip(*(each.values for each in table.fields), strict=True)
    filled = [index for index, values in enumerate(records) if any(value is not None for value in values)]
    if roles.machines and len(table.fields[0].values) > marked:  # what was added may be a total or a note
        found = find_jobs(reading, roles, marked)
        filled = [index for index in filled if index < marked] + [index for index in found if index >= marked]
    renamed = [quoted(each.heading) for each in machines if each in roles.machines and _is_misplaced(each)]
    if renamed:
        reading.warnings.append(
            f"Taken as a machine, since it stands among them: {listing(renamed)}. "
            "If it is none, move it to after the last one."
        )
    draft = _draft(reading, roles, filled, is_ours=True)
    return split.added_to(counts.added_to(draft, roles.machines), roles.machines)


def _is_misplaced(machine: Field) -> bool:
    return len(machine.heading) > 1 and meaning(machine.heading) in SPECIAL[1:]


def _draft(
    reading: TableReading, every: Roles, records: list[int], *, layout: str = "", is_ours: bool = False
) -> Draft:
    """Makes the draft from those of the table's records that are jobs."""
    table, choices, faults, roles = reading.table, reading.choices, reading.faults, every.only(records)
    _require_machines(reading, roles)
    if not is_ours:
        _drop_misread(reading, roles)
    names, job_source = _job_names(reading, roles, may_repeat=not is_ours)
    marks = roles.special.pop(Word.DONE, None)
    kept = undone(marks, faults) if marks else range(len(names))
    jobs, done = [names[record] for record in kept], sorted({*range(len(names))} - {*kept})
    whole = roles
    if done:
        if kept and Word.POSITION in roles.special:
            reading.warnings += freed_position_warnings(roles.special[Word.POSITION], set(done))
        roles = roles.only(kept)
        job_source = job_source and replace(job_source, spots=[job_source.spots[each] for each in kept])
    _require_times(table, roles, faults)
    machines, machine_source = _machine_names(roles, faults)
    account = [f"{table}, {layout or f'jobs in {table.jobs_in}'}.", f"Machines: {listing(machines, 25)}."]
    cells, choices = table.cells, with_calendar_unit(choices, table)
    sources = Sources(cells.title, cells.sheet, table.area, table.jobs_in, job_source, machine_source, [], {})
    draft = Draft(jobs, machines, {"flow": choices.flow}, account, sources=sources, choices=choices)
    if marks:
        draft.done = tuple(names[record] for record in done)
        sources.special["done"] = CellSource(cells.sheet, marks.only(kept).spots)
        sources.done = [spot for spot in marks.only(done).spots if spot]
    read_columns(table, roles, faults, draft, sources)
    read_progress(roles.special, faults, draft)
    if draft.done:
        draft.account.append(f"{marks}: {listing(draft.done, 5)} left out.")
    draft.account += reading.account
    if are_out_of_order(machines) and not choices.machines and not is_ours:
        (draft.line_warnings if layout else draft.warnings).append(  # a list's routes have their own order
            "Jobs visit the machines as they are listed, not by number. "
            f"To change that, use {Option('machines')}."
        )
    draft.warnings[:0] = reading.warnings
    draft.warnings += [*cell_warnings(table, roles), *plan_warnings(whole, draft)]
    draft.line_warnings += skip_warnings(roles, jobs)
    _note_unused(draft, every)
    return draft


def _drop_misread(reading: TableReading, roles: Roles) -> None:
    """Leaves out a Position or a Done whose cells show that it means something else."""
    for word, why_not in ((Word.POSITION, why_not_pins), (Word.DONE, why_not_marks)):
        if (
            word in roles.special
            and not roles.special[word].role
            and (omission := why_not(roles.special[word]))
        ):
            leave_out(reading, roles.special.pop(word), omission, roles)


def _require_machines(reading: TableReading, roles: Roles) -> None:
    if not roles.machines or not roles.machines[0].values:
        reading.faults.raise_any()
        has_numbers = any(is_number(value) for each in roles.left_out for value in each.values)
        is_list = {Word.MACHINE, Word.TIME} <= {each.word for each in reading.table.fields}
        remedy = (
            "Type each step below the headings, with its machine and its time."
            if is_list and reading.table.jobs_in == "rows"
            else f"Give each machine a {reading.table.line}, and type in it how long each job takes there."
        )
        raise InputError(
            f"{reading.table} has no processing times yet. {remedy}"
            + "".join(f"\n{warning}" for warning in reading.warnings[:MOST_SHOWN] if has_numbers)
        )


def _require_times(table: Table, roles: Roles, faults: Faults) -> None:
    if not roles.machines[0].values:
        raise InputError(f"{table}: every job is marked as done. Add one, or clear a mark.")
    require_size(len(roles.machines[0].values), len(roles.machines))
    for record, times in enumerate(zip(*(each.values for each in roles.machines), strict=True)):
        if times.count(None) == len(times) and (spot := roles.machines[0].spots[record]):
            faults.add(spot, "This job has no times. Type them, or delete the job.")


def _job_names(
    reading: TableReading, roles: Roles, *, may_repeat: bool
) -> tuple[list[str], CellSource | None]:
    if roles.names is None:
        reading.account.append("Nothing names the jobs, so they are numbered.")
        return numbered("", len(roles.machines[0].values)), None
    names = read_names([*filter(None, roles.names.spots)], "job", reading.faults, may_repeat=may_repeat)
    distinct = made_distinct(names, reading)
    obstacle = None if distinct == names else "repeated job names were told apart"
    return distinct, CellSource(reading.table.cells.sheet, roles.names.spots, obstacle=obstacle)


def _machine_names(roles: Roles, faults: Faults) -> tuple[list[str], CellSource | None]:
    labels = [each.label for each in roles.machines if each.label]
    if not labels:
        return numbered("M", len(roles.machines)), None
    return read_names(labels, "machine", faults), CellSource(faults.cells.sheet, labels)


def _note_unused(draft: Draft, roles: Roles) -> None:
    families = [each for each in roles.left_out if meaning(each.heading) is Word.FAMILY]
    labels = (shown(value) for each in (roles.names, *families) if each for value in each.values)
    draft.unused_jobs = frozenset(labels) - {"", *draft.jobs}
    draft.unused_machines = frozenset(each.heading for each in roles.left_out) - {""}
