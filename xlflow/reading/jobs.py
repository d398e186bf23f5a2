"""Table → a draft of the problem, with an account of what was read."""

from itertools import chain

from xlflow.reading.cautions import cautions, dates_in_disguise
from xlflow.reading.choices import Choices
from xlflow.reading.draft import Draft, Source, Sources
from xlflow.reading.faults import MOST_SHOWN, Faults
from xlflow.reading.headings import with_machine_names
from xlflow.reading.limits import require_length
from xlflow.reading.measures import Measure, Scale, find_scale
from xlflow.reading.names import numbered, read_names, told_apart
from xlflow.reading.numbers import Numbers
from xlflow.reading.operations import as_operations, pivot
from xlflow.reading.records import find_jobs
from xlflow.reading.report import Report
from xlflow.reading.roles import SPECIAL, Roles, assign_roles
from xlflow.reading.spellings import is_number
from xlflow.reading.table import Field, Table
from xlflow.reading.values import shown
from xlflow.reading.vocabulary import Word, are_out_of_order, meaning
from xlflow.shop.checks import require_size
from xlflow.shop.errors import InputError
from xlflow.shop.wording import listing, quoted

#: What one number of a special field is called, what its empty cell means, and what the field does.
_SPECIAL: dict[Word, tuple[str, float | None, str]] = {
    Word.UNLOAD: ("time", 0, "each job returns to the first station to be unloaded"),
    Word.DUE: ("due date", None, "a job that is complete after this time is late"),
    Word.WEIGHT: ("weight", 1, "multiplies a job's flow time and tardiness, and its count if late"),
    Word.RELEASE: ("release time", 0, "a job cannot start before this time"),
}


def read_table(table: Table, choices: Choices) -> Draft:
    """A person's own table, in which everything has to be worked out."""
    faults, report = Faults(table.cells), Report()
    if table.jobs_in == "rows" and (listed := as_operations(table.fields)):
        table, known = pivot(table, listed, choices, faults, report)
        roles = jobs = assign_roles(table, choices, faults, report, known, may_add_machines=False)
        layout = "a row for each operation"
    else:
        require_length(f"{table.cells.title}, {table.area}", len(table.fields[0].values))
        table = with_machine_names(table, faults)
        roles = assign_roles(table, choices, faults, report)
        jobs = roles.only(find_jobs(table, roles, choices, report)) if roles.machines else roles
        layout = f"jobs in {table.jobs_in}"
    draft = _draft(table, jobs, choices, faults, report, layout, is_ours=False)
    return _with_unused(draft, roles)


def read_marked_table(table: Table, machines: list[Field], marked: int, choices: Choices) -> Draft:
    """A table of ours: the first field names the jobs, and each of the `marked` records is a job or empty."""
    faults, report = Faults(table.cells), Report()
    roles = assign_roles(table, choices, faults, report, Roles(table.fields[0], machines))
    records = zip(*(each.values for each in table.fields), strict=True)
    filled = [index for index, values in enumerate(records) if any(value is not None for value in values)]
    if roles.machines and len(table.fields[0].values) > marked:  # what was added may be a total or a note
        added = [index for index in find_jobs(table, roles, choices, report, marked) if index >= marked]
        filled = [index for index in filled if index < marked] + added
    if renamed := [
        quoted(each.heading) for each in machines if each in roles.machines and _is_misplaced(each)
    ]:
        report.warnings.append(
            f"Taken as a machine, since it stands among them: {listing(renamed)}. "
            "If it is none, move it to after the last one."
        )
    draft = _draft(
        table, roles.only(filled), choices, faults, report, f"jobs in {table.jobs_in}", is_ours=True
    )
    return _with_unused(draft, roles)


def _is_misplaced(machine: Field) -> bool:
    return len(machine.heading) > 1 and meaning(machine.heading) in (*SPECIAL[1:], Word.RESERVED)


def _draft(
    table: Table,
    roles: Roles,
    choices: Choices,
    faults: Faults,
    report: Report,
    layout: str,
    *,
    is_ours: bool,
) -> Draft:
    _require_times(table, roles, faults, report)
    jobs, job_source = _job_names(roles, faults, report, may_repeat=not is_ours)
    machines, machine_source = _machine_names(roles, faults)
    told = Report([f"{table.cells.title}, {table.area}, {layout}.", f"Machines: {listing(machines, 25)}."])
    sources = Sources(table.cells.sheet, table.area, table.jobs_in, job_source, machine_source, [], {})
    draft = Draft(jobs, machines, {"flow": choices.flow}, told.account, sources=sources, choices=choices)
    _read_numbers(table, roles, faults, told, draft, sources)
    draft.account += report.account
    if are_out_of_order(machines) and not choices.machines and not is_ours:
        told.warnings.append(
            "Jobs visit the machines as they are listed, not by number. --machines changes that."
        )
    draft.warnings = [*report.warnings, *told.warnings, *cautions(table, roles, jobs)]
    return draft


def _require_times(table: Table, roles: Roles, faults: Faults, report: Report) -> None:
    if not roles.machines or not roles.machines[0].values:
        faults.raise_any()
        has_numbers = any(is_number(value) for each in roles.left_out for value in each.values)
        raise InputError(
            f"{table.cells.title}, {table.area} has no processing times yet. "
            f"Give each machine a {table.line}, and type in it how long each job takes there."
            + "".join(f"\n{warning}" for warning in report.warnings[:MOST_SHOWN] if has_numbers)
        )
    require_size(len(roles.machines[0].values), len(roles.machines))
    for record, times in enumerate(zip(*(each.values for each in roles.machines), strict=True)):
        if times.count(None) == len(times) and (spot := roles.machines[0].spots[record]):
            faults.add(spot, "This job has no times. Type them, or delete the job.")


def _job_names(
    roles: Roles, faults: Faults, report: Report, *, may_repeat: bool
) -> tuple[list[str], Source | None]:
    if roles.names is None:
        report.account.append("Nothing names the jobs, so they are numbered.")
        return numbered("", len(roles.machines[0].values)), None
    names = read_names([*filter(None, roles.names.spots)], "job", faults, may_repeat=may_repeat)
    distinct = told_apart(names, report)
    obstacle = None if distinct == names else "repeated job names were told apart"
    return distinct, Source(faults.cells.sheet, roles.names.spots, obstacle=obstacle)


def _machine_names(roles: Roles, faults: Faults) -> tuple[list[str], Source | None]:
    labels = [each.label for each in roles.machines if each.label]
    if not labels:
        return numbered("M", len(roles.machines)), None
    return read_names(labels, "machine", faults), Source(faults.cells.sheet, labels)


def _read_numbers(
    table: Table, roles: Roles, faults: Faults, report: Report, draft: Draft, sources: Sources
) -> None:
    fields = [*roles.machines, *roles.special.values()]
    numbers = Numbers(faults, draft.choices.decimal, chain.from_iterable(each.values for each in fields))
    times = [Measure.of(each, numbers, "time").in_units_of(table) for each in roles.machines]
    special = {
        word: Measure.of(roles.special[word], numbers, _SPECIAL[word][0], signed=word is Word.DUE)
        for word in SPECIAL
        if word in roles.special
    }
    faults.raise_any()
    dates = [measure for word, measure in special.items() if word is not Word.WEIGHT]
    scale = find_scale(table, times, dates, draft.choices, report)
    draft.unit = scale.unit

    columns = [measure.converted(scale, sources.sheet, blank=0) for measure in times]
    draft.data["times"] = list(zip(*(column for column, _ in columns), strict=True))
    sources.times = [source for _, source in columns]
    for word, measure in special.items():
        _, blank, effect = _SPECIAL[word]
        own_scale = Scale() if word is Word.WEIGHT else scale
        draft.data[word.value], sources.special[word.value] = measure.converted(
            own_scale, sources.sheet, blank
        )
        report.account.append(f"{measure.field}: {effect}.")
    report.warnings += [*numbers.warnings, *dates_in_disguise(roles, draft.data)]


def _with_unused(draft: Draft, roles: Roles) -> Draft:
    families = [each for each in roles.left_out if meaning(each.heading) is Word.FAMILY]
    labels = (shown(value) for each in (roles.names, *families) if each for value in each.values)
    draft.unused_jobs = frozenset(labels) - {"", *draft.jobs}
    draft.unused_machines = frozenset(each.heading for each in roles.left_out) - {""}
    return draft
