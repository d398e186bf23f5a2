"""The textbook job shop: one sheet has the time of each step, and another, laid out alike, its machine."""

from collections.abc import Iterator

from xlflow.cells.book import Page
from xlflow.cells.grid import Cells, Spot
from xlflow.cells.values import Broken, Value, shown
from xlflow.cells.vocabulary import Word, mentions, says
from xlflow.reading.classify.misspellings import Visit, misspelt_machines
from xlflow.reading.classify.names import by_number, name_key
from xlflow.reading.core.draft import Draft, DraftAlternative, Sources
from xlflow.reading.core.faults import Faults
from xlflow.reading.parse.number_text import is_blank, is_number, is_word, rough_number
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted


def is_named_for_routes(page: Page) -> bool:
    """Whether a sheet's name is like "Machines" or "Machine sequence"."""
    return not mentions(page.name, Word.TIME) and (
        says(page.name, Word.MACHINE, Word.ROUTE)
        or (mentions(page.name, Word.MACHINE) and mentions(page.name, Word.POSITION, Word.ROUTE, Word.JOB))
    )


def names_step_machines(page: Page, times_page: Page) -> bool:
    """Whether a sheet names a machine for each of the times on another."""
    (header, names), (other_header, times) = _split(page.cells), _split(times_page.cells)
    shared = {name_key(shown(each)) for each in header} & {name_key(shown(each)) for each in other_header}
    is_alike = len(header) == len(other_header) > 1 and len(names) < 2 * len(times) < 4 * len(names)
    if not (is_alike or len(shared) > 1) or not names or 2 * sum(map(is_number, times)) <= len(times):
        return False
    listed = header if len(shared) > 1 else (*header, *other_header)
    if any(says(shown(each), Word.TIME, Word.QUANTITY, Word.MACHINE) for each in listed):
        return False
    if 2 * sum(map(is_word, names)) > len(names):
        return len(set(names)) < len(names)
    numbers = sorted(set(map(rough_number, names)))
    return is_named_for_routes(page) and numbers in ([*range(len(numbers))], [*range(1, len(numbers) + 1)])


def add_step_machines(draft: Draft, cells: Cells) -> None:
    """Turns a draft whose "machines" are steps into routes through the machines that these cells name."""
    sources, faults, spellings = draft.sources, Faults(cells), dict[str, str]()
    assert sources is not None
    in_rows = sources.jobs_in == "rows"
    columns = [draft.column_steps(index) for index in range(len(draft.machines))]
    draft.routes, visits, headings = [], [], _headings(draft, sources, cells)
    for job, (down, across) in enumerate(_shifts(draft, sources, cells)):
        draft.routes.append(route := list[list[DraftAlternative]]())
        for (step,) in (column[job] for column in columns):
            at = step.source.spots[0] or sources.area.first
            spot = Spot(at.row + down, at.column + across)
            if heading := headings.get(step.where):
                spot = Spot(spot.row, heading.column) if in_rows else Spot(heading.row, spot.column)
            if min(spot) < 0:
                raise InputError(f"{cells.title} must be laid out like {sources.title}, with its headings.")
            value = cells[spot]
            if step.time and (is_blank(value) or isinstance(value, Broken)):
                faults.add(spot, f"Type the machine of this step, whose time is in {at} of {sources.title}.")
            elif not is_blank(value):
                name = spellings.setdefault(name_key(shown(value)), shown(value))
                route.append([step._replace(where=name, is_column=False)])
                visits.append(Visit(draft.jobs[job], name, spot))
    faults.raise_any()
    draft.misspelt = misspelt_machines(visits, cells)
    if "available" in draft.data or draft.stages:
        raise InputError(
            f"{sources.title} has a row about machines, but its columns are steps. "
            'Give that on a sheet "Machines", with a row for each machine.'
        )
    draft.machines, sources.machines = by_number(spellings.values()), None
    sources.joined[cells.sheet] = cells.area
    draft.flexible_data.append(f"the routes in {cells.title}")
    draft.account[1] = f"Machines: {listing(draft.machines, 25)}, which {cells.title} names for each step."


def _headings(draft: Draft, sources: Sources, cells: Cells) -> dict[str, Spot]:
    """Where each step's heading stands, if the sheet has the same as the times. They may be in any order."""
    if sources.machines is None:
        return {}
    names = {name_key(name): name for name in draft.machines}
    for _, line in sorted(_lines(cells, are_columns=sources.jobs_in != "rows").items()):
        if line.keys() >= names.keys() and not all(map(is_number, names)):
            return {name: line[key] for key, name in names.items()}
    return {}


def _lines(cells: Cells, *, are_columns: bool) -> dict[int, dict[str, Spot]]:
    """For each row or column, where each text stands in it."""
    lines: dict[int, dict[str, Spot]] = {}
    for spot in (Spot(row, column) for row, values in cells.rows.items() for column in values):
        lines.setdefault(spot[are_columns], {}).setdefault(name_key(cells.text(spot)), spot)
    return lines


def _shifts(draft: Draft, sources: Sources, cells: Cells) -> Iterator[tuple[int, int]]:
    """For each job, how far down and across its cells stand from where its times do."""
    if sources.jobs is None:
        yield from [
            (cells.area.last.row - sources.area.last.row, cells.area.first.column - sources.area.first.column)
        ] * len(draft.jobs)
        return
    lines = _lines(cells, are_columns=sources.jobs_in == "rows")
    keys = [*map(name_key, draft.jobs)]
    names = max(lines.values(), key=lambda line: len(line.keys() & keys))
    for job, key, own in zip(draft.jobs, keys, sources.jobs.spots, strict=True):
        if key not in names or own is None:
            raise InputError(
                f"{cells.title} has no machines for job {quoted(job)}. Add them, as for the others."
            )
        yield names[key].row - own.row, names[key].column - own.column


def _split(cells: Cells) -> tuple[list[Value], list[Value]]:
    """The first of the widest rows and the cells below it, both without the first column."""
    rows = [row for row in cells.rows.values() if len(row) > 1]
    rows = rows[max(range(len(rows)), key=lambda at: len(set(rows[at].values())), default=0) :]
    left = min((min(row) for row in rows), default=0)
    header, *body = [[value for column, value in row.items() if column > left] for row in rows] or [[]]
    return header, [value for row in body for value in row if not is_blank(value)]
