"""Our own job table, to fill in or already filled."""

from collections.abc import Sequence

from xlflow.reading.cells import Spot
from xlflow.reading.markers import FORMAT_VERSION
from xlflow.sheets import styles
from xlflow.sheets.canvas import Sheet, width_for
from xlflow.sheets.job_data import EXTRAS, accept_numbers
from xlflow.sheets.markers import mark, mark_layout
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
        "Optional: when the job should be complete, in the same unit, counted from the start of the plan.",
    ),
    ("Weight", "Optional: how much the job counts in flow time, tardiness and late jobs. Empty means 1."),
    ("Release", "Optional: the earliest that the job can start."),
    ("Unload", 'For a rotary table, call the first machine "Load" and add a column "Unload".'),
    (
        "Setups",
        'For changeovers, add a sheet "Setups" with the headings Machine, From, To and Time. '
        'From "Start" is the setup before the first job, and an empty Machine means every machine.',
    ),
    ("Solving", "Save this workbook, then run: xlflow solve FILE.xlsx"),
)


def job_table(problem: Problem, settings: Settings | None = None, *, empty: bool = False) -> Sheet:
    """With `empty`, only the names are written, and the optional columns are there to fill in."""
    times = zip(problem.machines, zip(*problem.times, strict=True), strict=True)
    extras = ((heading, getattr(problem, name)) for name, heading in EXTRAS.items())
    columns = [*times, *((heading, values) for heading, values in extras if values is not None)]
    if empty:
        unload = [] if problem.unload is None else ["Unload"]
        columns = [
            (heading, (None,) * len(problem.jobs))
            for heading in (*problem.machines, *unload, "Due", "Weight", "Release")
        ]

    sheet = Sheet("Jobs", width=width_for([heading for heading, _ in columns], 10, 20), frozen=Spot(1, 1))
    sheet.widths[0] = width_for(problem.jobs, 16, 40)
    sheet.put(0, 0, "Job", styles.NAME_HEADER)
    sheet.put_column(1, 0, problem.jobs, styles.INPUT_NAME)
    for column, (heading, values) in enumerate(columns, 1):
        sheet.put(0, column, heading, styles.HEADER)
        accept_numbers(
            sheet, sheet.span(sheet.put_column(1, column, values, styles.INPUT)), signed=heading == "Due"
        )
    mark_layout(sheet, "table", problem.flow, settings or Settings())
    return sheet


def about(title: str, paragraphs: Sequence[tuple[str, str]]) -> Sheet:
    sheet = Sheet("About", widths={0: 14, 1: 95})
    sheet.put(sheet.rows(1), 0, title, styles.TITLE)
    sheet.heights[0] = 26
    mark(sheet, format=FORMAT_VERSION, layout="report")
    for label, text in paragraphs:
        row = sheet.rows(1, gap=0)
        sheet.put(row, 0, label, styles.TOP_LABEL)
        sheet.put_prose(row, range(1, 2), text)
        sheet.heights[row] = sheet.heights.get(row, 15) + 6
    return sheet
