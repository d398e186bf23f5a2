"""Our own job table, to fill in or already filled."""

from collections.abc import Sequence

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark_layout, width_for
from xlflow.sheets.core.growing_tables import Strip
from xlflow.sheets.inputs.job_data import (
    ALL_COLUMNS,
    AVAILABLE,
    TEXTS,
    InputColumn,
    columns_of,
    write_available,
)
from xlflow.shop.flows import FLEXIBLE
from xlflow.shop.origin import Settings
from xlflow.shop.problem import Problem

GUIDE = (
    ("Jobs", "A row for each job, with a name of its own. Add or delete rows as you need."),
    (
        "Machines",
        "A column for each machine, in the order that jobs pass through them. Rename, add or delete them. "
        "Type how long each job takes there, in any one unit.",
    ),
    (
        "Due",
        "Optional: when the job should be complete, in the same unit, counted from the start of the plan. "
        "With a calendar it can be a date.",
    ),
    ("Weight", "Optional: how much the job counts in flow time, tardiness and late jobs. Empty means 1."),
    ("Release", "Optional: the earliest that the job can start."),
    ("Quantity", "Optional: multiplies the job's times. Empty means 1."),
    ("Position", "Optional: pins the job to a place. 1 is first, and -1 is last."),
    ("Family", "Optional: a colour, material or tool. Setups are then between families."),
    ("After", "Optional: the jobs that must come earlier, between commas."),
    ("Done", 'Optional: "yes" leaves the job out.'),
    (AVAILABLE, "For machines that are still busy, add a row with this name and each one's first free time."),
    ("Calendar", 'For shifts and real dates, add a sheet "Calendar". New in xlflow can make one.'),
    ("Unload", 'For a rotary table, call the first machine "Load" and add a column "Unload".'),
    ("Setups", 'For changeovers, add a sheet "Setups". New in xlflow can make one.'),
    ("Solving", "With the add-in, click Solve. Or save this workbook, and run: xlflow solve FILE.xlsx"),
)
FLEXIBLE_GUIDE = (
    *GUIDE[:2],
    (
        "Parallel",
        'The row Machines, or a sheet of that name, says how many machines each stage has. "unlimited" is a '
        "wait, such as drying. An empty time skips the stage, and 39; 38 is a time for each of two machines.",
    ),
    *(each for each in GUIDE[2:] if each[0] != "Unload"),
)
ORDERS_GUIDE = (
    ("Orders", "A row for each order, with a name of its own and a product. Add rows as you need."),
    (
        "Routings",
        "A row for each step of each product, with its machine or stage. Number the steps 10, 20, 30. Rows "
        "of one step are alternatives. Time is for one piece and Setup for the lot, in any one unit.",
    ),
    *(each for each in GUIDE if each[0] in ("Due", "Quantity", "Family", "Done")),
    ("Steps done", "Optional: how many of the order's steps are over."),
    ("Running on", "Optional: the machine that the order is on now. Time left is what it still needs there."),
    *(each for each in GUIDE if each[0] in ("Calendar", "Setups", "Solving")),
)


def job_table(
    problem: Problem,
    settings: Settings | None = None,
    *,
    empty: bool = False,
    counts: Sequence[int] | None = None,
) -> Sheet:
    """The sheet Jobs. With `empty`, only the names are written, and every optional column.

    With `counts` the flow is flexible, and a row Machines holds them, if there are any.
    """
    jobs, extras = len(problem.jobs), columns_of(problem, ALL_COLUMNS)
    times = [InputColumn([None] * jobs if empty else each) for each in zip(*problem.times, strict=True)]
    if counts is not None:
        times = [InputColumn([time or None for time in each.values]) for each in times]
    if empty:
        optional = [name for name in ALL_COLUMNS if name != "unload" or problem.unload]
        extras = {name: InputColumn([None] * jobs, name) for name in optional}
    headings = [*problem.machines, *(ALL_COLUMNS[name] for name in extras)]
    has_dates = "available" in problem.dates
    sheet = Sheet("Jobs", width=width_for(headings, 16 if has_dates else 10, 20), frozen=Spot(1, 1))
    sheet.widths[0] = width_for(problem.jobs, 16, 40)
    sheet.put(0, 0, "Job", styles.NAME_HEADER)
    top = 2 if counts else 1
    if counts:
        sheet.put(1, 0, "Machines", styles.NAME | {"bold": True})
        sheet.put_row(1, 1, counts, styles.INPUT | {"bold": True})
    sheet.put_column(top, 0, problem.jobs, styles.INPUT_NAME)
    for index, (heading, column) in enumerate(zip(headings, [*times, *extras.values()], strict=True), 1):
        sheet.put(0, index, heading, styles.TEXT_HEADER if column.name in TEXTS else styles.HEADER)
        strip = Strip(sheet, Spot(top, index), column.style(styles.INPUT))
        if counts is not None and index <= len(
            times
        ):  # not only numbers: "39; 38" is a time for each machine
            strip.fill(column.values)
        else:
            column.write(strip)
        if column.name == "after" or (column.name in ("due", "release") and (empty or column.date_format)):
            sheet.widths[index] = 17
    write_available(sheet, problem, Spot(top + jobs, 0))
    mark_layout(sheet, "table", problem.flow if counts is None else FLEXIBLE, settings)
    return sheet


def about(title: str, paragraphs: Sequence[tuple[str, str]]) -> Sheet:
    """The sheet About: a title and labelled paragraphs."""
    sheet = Sheet("About", widths={0: 14, 1: 95})
    sheet.put_title(sheet.rows(1), title)
    mark_layout(sheet, "report")
    for label, text in paragraphs:
        row = sheet.rows(1, gap=0)
        sheet.put(row, 0, label, styles.TOP_LABEL)
        sheet.put_prose(row, range(1, 2), text)
        sheet.heights[row] = sheet.heights.get(row, 15) + 6
    return sheet


def about_example(title: str, shows: str, to_try: str, source: str) -> Sheet:
    """The sheet About of an example workbook."""
    return about(title, [("Shows", shows), ("Try", to_try), ("Source", source)])
