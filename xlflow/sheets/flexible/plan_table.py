"""The decision cells of a plan: each operation's place and machine."""

from collections.abc import Iterable

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark
from xlflow.sheets.core.growing_tables import Column
from xlflow.sheets.inputs.job_data import accept_numbers
from xlflow.shop.schedule import Schedule

_HINT = (
    "Pick another machine, or retype a place: 7.5 moves an operation to between 7 and 8. "
    "Each machine takes its operations by place."
)


class Listing:
    """A titled table on the printed part of a sheet, which grows a column at a time."""

    def __init__(self, sheet: Sheet, title: str, rows: int, hint: str = "") -> None:
        self.sheet, self.rows, self.columns = sheet, rows, 0
        self.top = sheet.rows(rows + 2) + 2
        sheet.put(self.top - 2, 0, title, styles.SECTION)
        sheet.put(self.top - 2, 1, hint, styles.LABEL)

    @classmethod
    def of_jobs(cls, sheet: Sheet, count: int, *, plan_follows: bool) -> "Listing":
        below = " The plan, with every operation, is below them." if plan_follows else ""
        return cls(sheet, "Jobs", count, f"In the order in which they start.{below}")

    def add(self, heading: str, contents: Iterable[Content], style: styles.Style = styles.BODY) -> Column:
        sheet, column = self.sheet, self.columns
        self.columns += 1
        look = {key: style[key] for key in ("align", "indent") if key in style}
        sheet.put(self.top - 1, column, heading, styles.HEADER | look)
        sheet.fit_height(self.top - 1, heading, [column])
        return Column(sheet, sheet.put_column(self.top, column, contents, style))


class PlanTable(Listing):
    """The table in which a person moves operations. Its rows may be sorted and filtered."""

    def __init__(self, sheet: Sheet, schedule: Schedule) -> None:
        """Sets its rows aside, and writes the plan."""
        problem, routes, plan = schedule.problem, schedule.problem.ticks.flexible, list(schedule.solution)
        super().__init__(sheet, "Plan", len(plan), _HINT if sheet.live else "")
        operations = routes.operation[plan]
        number, name = (
            (styles.DECISION_NUMBER, styles.DECISION_NAME) if sheet.live else (styles.CENTRED, styles.NAME)
        )
        self.places = self.add("Place", range(1, len(plan) + 1), number).block
        jobs = (problem.jobs[job] for job in routes.job[operations])
        self.jobs = self.add("Job", jobs, styles.NAME | {"num_format": "@"}).block
        self.steps = self.add("Step", (routes.step[operations] + 1).tolist(), styles.CENTRED).block
        self.machines = self.add(
            "Machine", (problem.machines[each] for each in routes.machine[plan]), name
        ).block
        self.decisions = self.places.joined(self.machines)
        accept_numbers(sheet, self.places, signed=True)
        mark(sheet, plan=self.decisions)

    def add_notes(self, notes: Iterable[Content]) -> None:
        """Writes a remark beside each row."""
        self.sheet.put_column(self.top, self.columns, notes, styles.LABEL | {"indent": 1})

    def allow_filters(self) -> None:
        last = Spot(self.top + self.rows - 1, self.columns - 1)
        self.sheet.filtered = self.sheet.block(Spot(self.top - 1, 0), last).area
