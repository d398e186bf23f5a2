"""file → cells → table → Problem, with an account of where each part came from."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path

from xlflow.reading.benchmarks import read_benchmark
from xlflow.reading.cells import Cells, parse_area
from xlflow.reading.choices import Choices
from xlflow.reading.files import open_file
from xlflow.reading.jobs import Draft
from xlflow.reading.setups import read_setups
from xlflow.reading.table import DIRECTIONS
from xlflow.reading.text import Text
from xlflow.reading.workbook import SETUPS_SHEET, read_book
from xlflow.shop.errors import InputError, require_choice
from xlflow.shop.flows import FLOWS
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
) -> Problem:
    """The problem in a workbook, a .csv file or a public benchmark file.

    Args:
        flow: By default buffered, or synchronous if the table has Load and Unload, or as a solved sheet says.
        sheet: The sheet to read; or the instance, in a benchmark file that has several.
        range: The cells of the table, such as "A1:D9", with its headings.
        jobs_in: "rows" or "columns".
        setups: A file of setup times, to use instead of any in the workbook.
        ignore: The headings of columns to leave out.

    Raises:
        InputError: Naming each bad cell, or the argument that settles a table with two readings.
    """
    if flow is not None:
        require_choice("flow", flow, FLOWS)
    if jobs_in is not None:
        require_choice("direction", jobs_in, DIRECTIONS)
    area = None if range is None else parse_area(range)
    if range is not None and area is None:
        raise InputError(
            f'"{range}" is not a range of cells. Write it like A1:D9, and name the sheet with --sheet.'
        )
    choices = Choices(flow, sheet, area, jobs_in, [ignore] if isinstance(ignore, str) else ignore)

    files = [Path(path)]
    draft = _read_file(files[0], choices)
    if setups is not None:
        files.append(Path(setups))
        draft.setups = _setups_in(files[1])
    return finish(draft, tuple(file.resolve() for file in files))


def finish(draft: Draft, files: tuple[Path, ...] = ()) -> Problem:
    """The problem, once the draft's setups are read."""
    if draft.setups is not None:
        matrices = read_setups(draft.setups, draft.jobs, draft.machines)
        draft.data["setups"] = matrices
        draft.account.append(f"Setups: {draft.setups.title}.")
    origin = Origin(files, tuple(draft.account), tuple(draft.warnings), draft.settings, draft.sequence)
    return Problem(**draft.data, jobs=draft.jobs, machines=draft.machines, origin=origin)


def _read_file(path: Path, choices: Choices) -> Draft:
    source = open_file(path)
    if isinstance(source, Text) and (draft := read_benchmark(source, choices.sheet)):
        if choices.area or choices.jobs_in or choices.ignore:
            raise InputError(
                f"{path.name} is a benchmark file, so leave out --range, --jobs-in and --ignore."
            )
        draft.data["flow"] = choices.flow
    else:
        draft = read_book(source.as_book() if isinstance(source, Text) else source, choices)
    draft.warnings[:0] = source.warnings
    return draft


def _setups_in(path: Path) -> Cells:
    source = open_file(path)
    book = source.as_book() if isinstance(source, Text) else source
    return (book.pages[0] if len(book.pages) == 1 else book.require(SETUPS_SHEET)).cells
