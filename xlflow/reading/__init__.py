"""Reads a problem from a file, with an account of where each part came from.

The steps are file → cells → table → draft → `Problem`. docs/input.md says which folder does each.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path

from xlflow.cells.grid import Area, parse_area
from xlflow.cells.units import UNITS
from xlflow.reading.calendar.dated_columns import add_calendar
from xlflow.reading.core.choices import DATE_ORDERS, DECIMAL_MARKS, DIRECTIONS, Choices, checked_roles
from xlflow.reading.core.draft import Draft, Sources
from xlflow.reading.core.faults import CellError, Fault
from xlflow.reading.core.partial_calendar import PartialCalendar
from xlflow.reading.flexible.lot_setups import add_lot_setups
from xlflow.reading.flexible.shop import add_flexible_shop
from xlflow.reading.formats.benchmarks import read_benchmark
from xlflow.reading.formats.files import open_book, open_file
from xlflow.reading.formats.text import TextFile
from xlflow.reading.saved.decisions import read_order, read_plan
from xlflow.reading.saved.own_sheet import remembered_choices, remembered_settings
from xlflow.reading.second_tables import with_second_tables
from xlflow.reading.setups.times import add_setups
from xlflow.reading.workbook import plan_in, read_book, setups_in
from xlflow.shop.core.constraints import Contradiction
from xlflow.shop.core.errors import InputError, require_choice, require_type
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing
from xlflow.shop.flows import FLOWS
from xlflow.shop.forbidden import forbidding_time
from xlflow.shop.origin import Origin
from xlflow.shop.problem import Problem


def read(
    path: str | PathLike[str],
    *,
    flow: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    jobs_in: str | None = None,
    setups: str | PathLike[str] | None = None,
    ignore: Collection[str] = (),
    machines: Sequence[str] = (),
    roles: Mapping[str, str] | None = None,
    decimal: str | None = None,
    unit: str | None = None,
    dates: str | None = None,
    start: date | str | None = None,
    hours: str | None = None,
    days: str | None = None,
    holidays: Iterable[date | str] = (),
    previous: str | PathLike[str] | None = None,
    setups_only: bool = False,
    routings: str | PathLike[str] | None = None,
    machine_table: str | PathLike[str] | None = None,
    stops: str | PathLike[str] | None = None,
) -> Problem:
    """Reads a problem from a workbook, a text file or a public benchmark file.

    Args:
        path: The file. Its content, not its name, says what kind it is.
        flow: By default buffered, or synchronous if the table has Load and Unload, or as a solved sheet says.
        sheet: The sheet to read; or the instance, in a benchmark file that has several.
        range: The cells of the table, such as "A1:D9", with its headings.
        jobs_in: "rows" or "columns".
        setups: A file of setup times, to use instead of any in the workbook.
        ignore: The headings or letters of columns to leave out.
        machines: The headings or letters of the columns that are the machines, in the order of the line.
        roles: What columns hold, by heading or letter, such as {"Ship": "due"}. The roles are job, step,
            machine, time, setup, due, release, weight, quantity, family, product, position, after, done,
            unload and ignore.
        decimal: "point" or "comma": the decimal mark of text like 1,234.
        unit: "seconds", "minutes", "hours" or "days": the unit of times that do not state theirs.
        dates: "day-first" or "month-first": the order in text like 4/1/2027.
        start, hours, days, holidays: As for `Calendar`. They overrule a sheet "Calendar", and add to its
            holidays.
        previous: A solved workbook, whose order `solve` is to start from, with its flow and settings.
        setups_only: The file has only setups. Its jobs take no time, on one machine.
        routings, machine_table, stops: Files to use as the sheets "Routings" (or "Products"), "Machines"
            and "Stops".

    Returns:
        The problem. Its `origin.account` says what was read, and its `warnings` what may have been meant
        otherwise.

    Raises:
        InputError: If the file cannot be read, or an argument or a cell is bad, or the table has two
            readings. The message names each bad cell, or the argument that picks a reading.

    Example:
        >>> problem = xlflow.read("workbooks/workshop.xlsx")
        >>> len(problem.jobs), len(problem.machines)
        (12, 5)
    """
    for kind, name, known in (
        ("flow", flow, FLOWS),
        ("direction", jobs_in, DIRECTIONS),
        ("decimal mark", decimal, DECIMAL_MARKS),
        ("unit", unit, UNITS),
        ("date order", dates, DATE_ORDERS),
    ):
        if name is not None:
            require_choice(kind, name, known)
    require_type("The path", path, str | PathLike, "the name of a file")
    require_type("The setups", setups, str | PathLike | None, "the name of a file")
    require_type("The sheet", sheet, str | None, "a name")
    require_type("The range", range, str | None, 'text such as "A1:D9"')
    require_type("The previous plan", previous, str | PathLike | None, "the name of a file")
    given = {"routings": routings, "machine_table": machine_table, "stops": stops}
    for name, file in given.items():
        require_type(f"The {name.replace('_', ' ')}", file, str | PathLike | None, "the name of a file")
    tables = {name: Path(file) for name, file in given.items() if file is not None}
    lists = _listed(ignore), _listed(machines)
    calendar = PartialCalendar.given(start, hours, days, _listed(holidays))
    choices = Choices(flow, sheet, _area(range), jobs_in, *lists, decimal, unit, dates, calendar)
    choices = replace(choices, roles=checked_roles(roles), setups_only=bool(setups_only))

    files = [Path(path), *tables.values()]
    if previous is None:
        draft = _read_file(files[0], tables, choices)
    else:
        draft = _read_again(files[0], tables, choices, Path(previous))
    if setups is not None:
        files.append(Path(setups))
        book = open_book(files[-1])
        draft.setups, draft.setup_warnings = setups_in(book), []
        draft.warnings += book.warnings
    return finish(draft, tuple(file.resolve() for file in files))


def finish(draft: Draft, files: tuple[Path, ...] = ()) -> Problem:
    """Reads the draft's setups and calendar, and makes the problem."""
    add_flexible_shop(draft)
    add_setups(draft)
    add_lot_setups(draft)
    add_calendar(draft)
    origin = Origin(files, tuple(draft.account), tuple(draft.warnings), draft.settings, done=draft.done)
    origin = replace(origin, plan=draft.plan).following(draft.previous, draft.jobs)
    try:
        problem = Problem(**draft.data, jobs=draft.jobs, machines=draft.machines, origin=origin)
    except Contradiction as contradiction:
        raise (_in_cells(contradiction, draft.sources) if draft.sources else contradiction) from None
    if draft.forbidden is None:
        return problem
    draft.data["setups"][draft.forbidden] = forbidding_time(problem)
    return Problem(**draft.data, jobs=draft.jobs, machines=draft.machines, origin=origin)


def _in_cells(contradiction: Contradiction, sources: Sources) -> CellError:
    causes = {"position": contradiction.pinned, "after": contradiction.following}
    spots = sorted(
        filter(None, (sources.special[name].spots[job] for name in causes for job in causes[name]))
    )
    where = f"{sources.title}, cell{'s' * (len(spots) > 1)} {listing([*map(str, spots)], 12)}"
    return CellError([Fault(sources.sheet, spots[0], f"{where}: {contradiction}")])


def _read_again(path: Path, tables: Mapping[str, Path], choices: Choices, previous: Path) -> Draft:
    page = plan_in(open_book(previous))
    draft = _read_file(path, tables, remembered_choices(page, choices))
    earlier = {name: value for name, value in vars(remembered_settings(page)).items() if value is not None}
    draft.previous, draft.plan = read_order(page, ()), read_plan(page)
    draft.settings = replace(draft.settings, **earlier)
    draft.account.append(f"The order, flow and settings so far are those of {previous.name}.")
    return draft


def _read_file(path: Path, tables: Mapping[str, Path], choices: Choices) -> Draft:
    source = open_file(path)
    if isinstance(source, TextFile) and (draft := read_benchmark(source, choices.sheet)):
        if choices.area or choices.jobs_in or choices.ignore or choices.machines or choices.roles:
            names = ("range", "jobs_in", "ignore", "machines", "roles")
            options = listing([str(Option(name)) for name in names])
            raise InputError(f"{path.name} is a benchmark file, so these do not apply: {options}.")
        if tables:
            raise InputError(f"{path.name} is a benchmark file, so {Option(min(tables))} does not apply.")
        draft.data["flow"], draft.choices = choices.flow, choices
        draft.warnings[:0] = source.warnings
        return draft
    book = source.as_book() if isinstance(source, TextFile) else source
    book = with_second_tables(replace(book, warnings=tuple(source.warnings)), tables)
    draft = read_book(book, choices)
    draft.warnings[:0] = book.warnings
    return draft


def _area(text: str | None) -> Area | None:
    area = None if text is None else parse_area(text)
    if text is not None and area is None:
        raise InputError(
            f'"{text}" is not a range of cells. Write it like A1:D9, '
            f"and name the sheet with {Option('sheet')}."
        )
    return area


def _listed(names: Iterable[object] | None) -> tuple[str, ...]:
    require_type("The headings or holidays", names, Iterable | None, "a list")
    return (names,) if isinstance(names, str) else () if names is None else tuple(map(str, names))
