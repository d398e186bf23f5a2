"""The 0/1 grid of jobs by positions, beside the job table (Baker 2014, Figure 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import IF, INDEX, MAX, MIN, ROUND, SUM, SUMPRODUCT, Block, Term, join
from xlflow.sheets.core.growing_tables import RowTable
from xlflow.sheets.inputs.job_data import JobData
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.ordered_jobs import OrderedJobs, order_jobs
from xlflow.sheets.model.status import Fault, Status
from xlflow.sheets.papers import solver
from xlflow.sheets.papers.base_sheet import paper_data, paper_sheet

#: The job table's headings are in row 3, with the grid's own above them.
CORNER = Spot(2, 0)


@dataclass(frozen=True)
class Grid:
    """The cells of an assignment grid."""

    cells: Block
    columns: list[Block]
    row_sums: Block
    column_sums: Block
    ordered: OrderedJobs
    #: Whether every cell is 0 or 1, and every sum is 1.
    faults: list[Fault]

    @property
    def constraints(self) -> list[solver.Constraint]:
        sums = [solver.Constraint(sums, solver.EQUAL, 1) for sums in (self.row_sums, self.column_sums)]
        return [solver.binary(self.cells), *sums]


def start_grid(answer: Answer) -> tuple[Sheet, JobData, RowTable]:
    """The sheet Grid with its job table, and the rows to the right of that."""
    sheet = paper_sheet("Grid", answer)
    data = paper_data(sheet, answer.problem, CORNER)
    return sheet, data, RowTable(sheet, data.table.area.last.column + 1, styles.CENTRED)


def write_grid(rows: RowTable, data: JobData, order: Sequence[int], sums_column: int) -> Grid:
    """The grid, its sums, and below them the data of the job in each position."""
    sheet, count, top = rows.sheet, len(order), CORNER.row + 1
    lines = [
        sheet.put_row(top + job, rows.left, (int(job == each) for each in order), styles.DECISION_NUMBER)
        for job in range(count)
    ]
    cells = sheet.block(lines[0][0], lines[-1][-1])
    columns = [sheet.block(first, last) for first, last in zip(lines[0], lines[-1], strict=True)]
    row_sums = sheet.span(
        sheet.put_column(top, sums_column, (SUM(sheet.span(line)) for line in lines), styles.SUM)
    )
    sheet.rows(top + count, gap=0)
    column_sums = sheet.span(sheet.put_row(sheet.rows(1, gap=0), rows.left, map(SUM, columns), styles.SUM))
    show_ones(sheet, cells)
    for sums in (row_sums, column_sums):
        sheet.highlight(sums, f"ROUND({sums.area.first},4)<>1", styles.BAD)
    mark(sheet, grid=cells)

    def cell(line: Block, position: int) -> Term:
        column = columns[position]
        place = Term(f"MATCH(MAX({column.text}),{column.text},0)", order[position] + 1)
        return INDEX(line, place)

    names = [join(cell(data.names, position), "") for position in range(count)]
    ordered = order_jobs(rows, data, names, cell, lambda line, position: SUMPRODUCT(columns[position], line))
    spread = MAX(row_sums, column_sums, 1) - MIN(row_sums, column_sums, 1)
    faults: list[Fault] = [
        not_binary(cells),
        (ROUND(spread, 4) > 0, "Constraints broken: each row and each column of the grid needs one 1."),
    ]
    return Grid(cells, columns, row_sums, column_sums, ordered, faults)


def not_binary(cells: Block) -> Fault:
    distance = Term(f"SUMPRODUCT(ABS({cells.text}*(1-{cells.text})))", 0)
    return ROUND(distance, 3) > 0, "Constraints broken: the grid can hold only 0 and 1."


def show_ones(sheet: Sheet, cells: Block) -> None:
    sheet.highlight(cells, f"{cells.area.first}=0", styles.ZEROS)


def write_verdict(sheet: Sheet, spot: Spot, status: Status) -> None:
    """The cell beside the paper's range that says whether the constraints still hold."""
    fault = status.fault.fixed
    cell = sheet.put(*spot, IF(status.is_sound, "Constraints hold", fault), styles.STRONG)
    sheet.highlight(cell, f'{fault.text}=""', styles.GOOD)
    sheet.highlight(cell, f'{fault.text}<>""', styles.ALARM)
    mark(sheet, constraints=cell)
