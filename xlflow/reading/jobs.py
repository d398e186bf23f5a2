"""Table → the arguments of `Problem`, with an account of what was read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from xlflow.reading.cells import Cells, Faults, Odd, Spot
from xlflow.reading.numbers import Numbers, is_blank
from xlflow.reading.roles import SPECIAL, Roles
from xlflow.reading.table import Table
from xlflow.reading.vocabulary import Word, meaning
from xlflow.shop.checks import require_size
from xlflow.shop.errors import InputError
from xlflow.shop.origin import Settings
from xlflow.shop.wording import listing, quoted

_NOUNS = {Word.UNLOAD: "time", Word.DUE: "due date", Word.WEIGHT: "weight", Word.RELEASE: "release time"}
_NOT_JOBS = {Word.TOTAL: "it is a total", Word.AVAILABLE: "this version does not use it"}


@dataclass
class Draft:
    """A problem on its way from a file. Its setups are still cells."""

    jobs: list[str]
    machines: list[str]
    data: dict[str, Any]
    account: list[str]
    warnings: list[str] = field(default_factory=list)
    setups: Cells | None = None
    settings: Settings = field(default_factory=Settings)
    sequence: tuple[str, ...] | None = None


def read_jobs(table: Table, roles: Roles, faults: Faults, *, all_are_jobs: bool = False) -> Draft:
    warnings = list(roles.warnings)
    records = _job_records(table, {} if all_are_jobs else _NOT_JOBS, warnings)
    if not records or not roles.machines:
        faults.raise_any()
        raise InputError(
            f"{table.cells.title}, {table.area} has no processing times. "
            "Give each machine a column, and type in it how long each job takes there."
        )
    require_size(len(records), len(roles.machines))

    jobs, machines = _numbered("", len(records)), _numbered("M", len(roles.machines))
    if roles.names is not None:
        jobs = _names([table.spot(record, roles.names) for record in records], "job", faults)
    elif table.header is not None:
        first = quoted(table.heading(roles.machines[0]))
        warnings.append(f'No heading says "Job", so the jobs are numbered and {first} is a machine.')
    if table.header is not None:
        machines = _names([table.spot(table.header, each) for each in roles.machines], "machine", faults)

    numbers = Numbers(faults)
    data: dict[str, Any] = {"times": _times(table, records, roles.machines, numbers, warnings)}
    account = [
        f"{table.cells.title}, {table.area}, jobs in {table.jobs_in}.",
        f"Machines: {listing(machines, 25)}.",
    ]
    for word, each in roles.special.items():
        argument, effect = SPECIAL[word]
        spots = [table.spot(record, each) for record in records]
        data[argument] = [numbers.read(spot, _NOUNS[word], signed=word is Word.DUE) for spot in spots]
        account.append(f"{table.heading(each)}: {effect}.")
    faults.raise_any()
    return Draft(jobs, machines, data, account, warnings)


def _job_records(table: Table, not_jobs: dict[Word, str], warnings: list[str]) -> list[int]:
    records = []
    for record in table.records:
        spots = [table.spot(record, each) for each in table.fields]
        texts = [spot for spot in spots if isinstance(table.cells[spot], str)]
        word = meaning(table.cells.text(texts[0])) if texts else None
        if word in not_jobs:
            label = quoted(table.cells.text(texts[0]))
            warnings.append(f"{label} in {texts[0]} is not taken as a job: {not_jobs[word]}.")
        elif any(table.cells[spot] is not None for spot in spots):
            records.append(record)
    return records


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def _names(spots: Sequence[Spot], kind: str, faults: Faults) -> list[str]:
    seen: dict[str, Spot] = {}
    for spot in spots:
        name = faults.cells.text(spot)
        if not name or isinstance(faults.cells[spot], Odd):
            faults.add(spot, f"Type a name for this {kind}.")
        elif seen.setdefault(name, spot) != spot:
            faults.add(spot, f"The {kind} in {seen[name]} has that name too. Give each its own.")
    return list(seen)


def _times(
    table: Table, records: list[int], machines: list[int], numbers: Numbers, warnings: list[str]
) -> list[list[float]]:
    times, skipped = [], []
    for record in records:
        spots = [table.spot(record, each) for each in machines]
        if all(table.cells[spot] is None for spot in spots):
            numbers.faults.add(spots[0], "This job has no times. Type them, or delete the job.")
        skipped += [str(spot) for spot in spots if is_blank(table.cells[spot])]
        times.append([numbers.read(spot, "time") or 0 for spot in spots])
    if skipped:
        warnings.append(f"No time in {listing(skipped)}: the job passes that machine in no time.")
    return times
