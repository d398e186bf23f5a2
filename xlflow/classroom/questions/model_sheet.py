"""The Solver exercise's sheet: boxes for the student's model, and checks on what Solver leaves in them."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlflow.cells.grid import Spot
from xlflow.classroom.core.checks import (
    AND,
    compare,
    distance,
    hidden,
    hidden_grid,
    is_near,
    numbers_in,
    one_if,
    whole,
)
from xlflow.classroom.core.entries import TOLERANCE
from xlflow.classroom.core.student_sheet import Handout, Part
from xlflow.sheets.core import styles
from xlflow.sheets.core.formulas import (
    ABS,
    IF,
    MAX,
    MIN,
    ROUND,
    SUM,
    SUMPRODUCT,
    ZERO,
    Block,
    Cell,
    N,
    Term,
    first_of,
    join,
)
from xlflow.sheets.core.growing_tables import Workings
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.model.ordered_jobs import OrderedJobs
from xlflow.sheets.papers import solver
from xlflow.sheets.reports.report import ReportTable

GRID = (
    "Solver will put a 1 where a job takes a position, and 0 elsewhere. Until then, try any order. "
    "Write formulas for the sum of each row and each column."
)
TIMES = (
    "P(i, k) is the time on machine i of the job in position k. Write it as the SUMPRODUCT of a column of "
    "the grid and a column of your data."
)
GAPS = (
    "Solver will fill in these too. Idle(i, k) is how long machine i stands idle before position k; M1 never "
    "does. Wait(i, k) is how long the job in position k waits after machine i."
)
BALANCE = (
    "From the end of position k on machine i to the start of position k + 1 on machine i + 1, there are two "
    "ways, and both take as long. So this must be 0. Write it as a formula:\n"
    "Idle(i, k + 1) + P(i, k + 1) + Wait(i, k + 1) − Wait(i, k) − P(i + 1, k) − Idle(i + 1, k + 1)"
)
UNANCHORED = (
    "The makespan is the last machine's work plus all its idle time. Write that formula. In Solver, with "
    "Simplex LP and an integer optimality of 0%, minimise it by changing the grid, Idle and Wait. The grid "
    "is binary, its sums are 1, each balance is 0, and nothing is negative. Type in what you get, as "
    "numbers, and ask yourself whether any real line could do that."
)
ANCHORS = (
    "Nothing yet ties the machines to one clock. Stafford's anchors do: the first job never waits, and each "
    "machine is idle until that job reaches it. So Wait(i, 1) is 0, and so is Idle(i + 1, 1) − P(1, 1) − … − "
    "P(i, 1). Write both, add them to Solver, and solve again. Leave this solution on the sheet."
)
NEEDS_GRID = "This is checked once the grid is an order."

PARTS = ASSIGNMENT, POSITIONS, BALANCED, CLAIMED, ANCHORED, OPTIMAL = (
    Part("Assignment", 1),
    Part("Times by position", 2),
    Part("Balance", 2),
    Part("Without anchors", 2),
    Part("Anchors", 1),
    Part("Optimal", 2),
)

CellRows = Sequence[Sequence[Cell]]


class Solution(NamedTuple):
    grid: ReportTable
    times: ReportTable
    idle: ReportTable
    wait: ReportTable
    unanchored: ReportTable


class _Model(NamedTuple):
    """The model's cells, by [machine][position]. `idle` starts at the second machine."""

    times: CellRows
    idle: CellRows
    wait: CellRows

    def balances(self) -> list[list[Term]]:
        """Wagner's balance equations."""
        P, wait = self.times, self.wait
        idle: list[Sequence[Term]] = [[ZERO for _ in P[0]], *self.idle]

        def balance(i: int, k: int) -> Term:
            one_way = idle[i][k + 1] + P[i][k + 1] + wait[i][k + 1]
            return one_way - (wait[i][k] + P[i + 1][k] + idle[i + 1][k + 1])

        return [[balance(i, k) for k in range(len(P[0]) - 1)] for i in range(len(wait))]

    def anchors(self) -> list[list[Term]]:
        """Stafford's anchors."""
        P, idle, wait = self
        return [
            [wait[i][0], idle[i][0] - sum((row[0] for row in P[: i + 1]), ZERO)] for i in range(len(wait))
        ]


class ModelSheet:
    """Writes the Solver exercise.

    The model stands twice: in the student's boxes, and hidden, from the decision cells alone.
    """

    def __init__(self, handout: Handout, solution: Solution) -> None:
        self.handout, self.sheet, self.solution = handout, handout.sheet, solution
        self.machines = handout.exercise.problem.machines
        self.constraints: list[solver.Constraint] = []

    def write(self) -> None:
        self.sheet.protected = False  # or Solver would refuse it
        grid, bits, is_order = self._assignment()
        times, true_times = self._times(grid, bits, is_order)
        self.handout.question("Idle times and waits", GAPS)
        idle = self.handout.table("idle", self.solution.idle)
        self.handout.rows(1)
        wait = self.handout.table("wait", self.solution.wait)
        theirs = _Model(times, self._cells(idle), self._cells(wait))
        ours = _Model(true_times, self._read(idle), self._read(wait))

        is_balanced = self._balance(theirs, ours, is_order)
        makespan = self._unanchored(theirs)
        self._anchor(theirs, ours, is_order, is_balanced)
        if self.handout.solved:
            solver.preload(self.sheet, makespan, [grid, idle, wait], self.constraints)

    def _assignment(self) -> tuple[Block, list[list[Cell]], Term]:
        handout, sheet = self.handout, self.sheet
        handout.question("The assignment", GRID)
        grid = handout.table("grid", self.solution.grid)
        (top, left), right, cells = grid.area.first, grid.area.last.column + 1, self._cells(grid)
        sheet.put(top - 1, right, "Sum", styles.CENTRED_HEADER)
        sheet.put(bottom := handout.rows(1), 0, "Sum", styles.NAME)
        for corner, sums in (
            (Spot(top, right), [[each] for each in self._sums(cells)]),
            (Spot(bottom, left), [self._sums(zip(*cells, strict=True))]),
        ):
            self._require(handout.boxes(None, corner, sums), 1)
        self.constraints.append(solver.binary(grid))

        # Anything but 0 or 1 counts as 2, which no sum survives.
        bits = hidden_grid(
            sheet,
            [[IF(is_near(x, 0), 0, IF(is_near(x, 1), 1, 2)) for x in row] for row in self._read(grid)],
        )
        sums_off = [total - 1 for total in self._sums([*bits, *zip(*bits, strict=True)])]
        is_order = self._vanish([sums_off])
        text = first_of(
            (is_order, "Every job has one position, and every position one job."),
            (SUM(whole(sheet, bits)).equals(0), "Not filled in yet."),
            otherwise="Each row and each column needs a single 1, and otherwise 0.",
        )
        handout.feedback(ASSIGNMENT, one_if(is_order), text)
        return grid, bits, is_order

    def _times(self, grid: Block, bits: list[list[Cell]], is_order: Term) -> tuple[CellRows, CellRows]:
        handout, table = self.handout, self.solution.times

        def by_position(cells: list[list[Cell]]) -> list[list[Term]]:
            columns = [self.sheet.span(column) for column in zip(*cells, strict=True)]
            return [[SUMPRODUCT(column, times) for column in columns] for times in handout.data.times]

        handout.question("The times by position", TIMES)
        boxes = handout.boxes(
            "positions", handout.table_headings(table.headings, self.machines), by_position(self._cells(grid))
        )
        truth = hidden_grid(self.sheet, by_position(bits))
        tally = compare(self.sheet, whole(self.sheet, boxes), truth, is_order)
        handout.feedback(POSITIONS, tally.share, IF(is_order, tally.in_words(), NEEDS_GRID))
        return boxes, truth

    def _balance(self, theirs: _Model, ours: _Model, is_order: Term) -> Term:
        handout, formulas = self.handout, theirs.balances()
        handout.question("The balance", BALANCE)
        headings = ["Balance, by k", *map(str, range(1, len(formulas[0]) + 1))]
        self._require(handout.boxes(None, handout.table_headings(headings, self.machines[:-1]), formulas), 0)

        none_negative = MIN(*(whole(self.sheet, each) for each in (ours.idle, ours.wait))) > -TOLERANCE
        is_balanced = AND(is_order, self._vanish(ours.balances()), none_negative)
        text = IF(
            is_balanced,
            "Idle and Wait balance.",
            "Idle and Wait do not balance yet. Solver will see to that.",
        )
        handout.feedback(BALANCED, one_if(is_balanced), IF(is_order, text, NEEDS_GRID))
        return is_balanced

    def _unanchored(self, theirs: _Model) -> Cell:
        handout, claims = self.handout, self.solution.unanchored
        handout.question("Solve without anchors", UNANCHORED)
        corner = handout.table_headings(["To minimise", "Formula"], ["Makespan"])
        ((makespan,),) = handout.boxes(None, corner, [[self._makespan(theirs)]])
        handout.rows(1)
        boxes = handout.table("unanchored", claims)
        tally = compare(self.sheet, boxes, [[SUM(handout.data.times[-1])], [ZERO]])
        praise = f"Right: {self.machines[-1]} starts at time 0, before any job could have reached it."
        handout.feedback(CLAIMED, tally.share, tally.in_words(praise))
        return makespan

    def _anchor(self, theirs: _Model, ours: _Model, is_order: Term, is_balanced: Term) -> None:
        handout, optimum = self.handout, self.handout.exercise.optimum
        handout.question("Add Stafford's anchors", ANCHORS)
        corner = handout.table_headings(["Anchors, by i", "Wait", "Idle"], self.machines[:-1])
        self._require(handout.boxes(None, corner, theirs.anchors()), 0)

        real, claimed = self._real_makespan(ours.times), ROUND(self._makespan(ours), 2)
        is_anchored = AND(is_order, self._vanish(ours.anchors()))
        text = first_of(
            (is_anchored, "Both anchors hold."),
            (
                is_balanced,
                join("Not anchored: the model says ", claimed, ", and this order takes ", real, "."),
            ),
            (is_order, "The anchors do not hold yet."),
            otherwise=NEEDS_GRID,
        )
        handout.feedback(ANCHORED, one_if(is_anchored), text)
        text = join("This order has a makespan of ", real, ". That is ", distance(real, optimum))
        handout.feedback(OPTIMAL, one_if(AND(is_order, real.equals(optimum))), IF(is_order, text, NEEDS_GRID))

    def _real_makespan(self, times: CellRows) -> Cell:
        table = Workings(self.sheet, "The order in the grid", len(times[0]))
        ordered = OrderedJobs(table, times[0], [table.add("Time", row) for row in times], [], {})
        return write_schedule(ordered, "buffered").completion[-1]

    def _makespan(self, model: _Model) -> Term:
        return SUM(whole(self.sheet, model.times[-1:]), whole(self.sheet, model.idle[-1:]))

    def _require(self, cells: list[list[Cell]], value: int) -> None:
        self.constraints.append(solver.Constraint(whole(self.sheet, cells), solver.EQUAL, value))

    def _vanish(self, differences: Sequence[Sequence[Term]]) -> Term:
        sizes = hidden_grid(self.sheet, [[ABS(each) for each in row] for row in differences])
        return hidden(self.sheet, MAX(whole(self.sheet, sizes))) < TOLERANCE

    def _read(self, boxes: Block) -> list[list[Cell]]:
        """Copies the boxes' numbers into hidden cells. As in Solver, an empty box is 0."""
        return hidden_grid(self.sheet, [[N(cell) for cell in row] for row in numbers_in(self.sheet, boxes)])

    def _cells(self, block: Block) -> list[list[Cell]]:
        return [
            [self.sheet.cells[Spot(row, column)] for column in block.area.columns] for row in block.area.rows
        ]

    def _sums(self, lines: Iterable[Sequence[Cell]]) -> list[Term]:
        return [SUM(self.sheet.span(line)) for line in lines]
