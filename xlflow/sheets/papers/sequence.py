"""The sequence sheet (Baker 2014, Figure 4): one row of job numbers decides everything."""

from dataclasses import replace

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, width_for
from xlflow.sheets.core.formulas import INDEX, MAX, ROUND, SUM, Block, Cell, Term, join
from xlflow.sheets.core.growing_tables import RowTable, Workings
from xlflow.sheets.inputs.job_data import JobData
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import write_schedule
from xlflow.sheets.model.ordered_jobs import OrderedJobs, order_jobs
from xlflow.sheets.papers import solver
from xlflow.sheets.papers.base_sheet import (
    AnswerPanel,
    completion_rows,
    cycle_count,
    is_numbered,
    paper_data,
    paper_sheet,
    station_rows,
    with_setups,
)

#: The first column of figures, D.
LEFT = 3
HINT = "Retype the blue job numbers to try another order, or change any yellow cell."


def sequence_sheet(answer: Answer) -> Sheet:
    problem, count = answer.problem, len(answer.problem.jobs)
    sheet = paper_sheet("Sequence", answer)
    sheet.widths |= {1: 2, LEFT - 1: width_for([*problem.machines, "Setup index"], 8, 24)}
    rows = RowTable(sheet, LEFT, styles.CENTRED)
    data = _write_data(rows, answer)

    decisions = RowTable(sheet, LEFT, styles.DECISION_NUMBER).add(
        None, (job + 1 for job in answer.schedule.order)
    )
    sheet.put(decisions[0].spot.row, 0, "Sequence", styles.STRONG)
    sequence = sheet.span(decisions)
    mark(sheet, numbers=sequence)

    def cell(line: Block, position: int) -> Term:
        return INDEX(line, ROUND(decisions[position], 0))  # Solver leaves 6.9999999 for 7

    names = [join(cell(data.names, position), "") for position in range(count)]
    ordered = order_jobs(rows, data, names, cell)
    if not is_numbered(problem):
        rows.add("Job", names)

    if problem.flow == "synchronous":
        objective = _write_cycles(rows, ordered)
    else:
        schedule = completion_rows(rows, ordered, data.machines, problem.flow)
        value = schedule.measure(answer.objective)
        rows.section(answer.objective.label)
        objective = sheet.put(sheet.rows(1, gap=0), LEFT - 1, value, styles.OBJECTIVE)

    has_solver = solver.fits(count, 0)
    panel = AnswerPanel(
        sheet, answer, "sequence", f"{HINT} {solver.READY if has_solver else solver.TOO_LARGE}"
    )
    if problem.flow == "synchronous" and answer.objective.name != "makespan":
        table = RowTable(sheet, rows.left, styles.WORKING)
        value = write_schedule(replace(ordered, table=table), problem.flow).measure(answer.objective)
        (objective,) = table.add(answer.objective.label, [value])
    misnumbered = _numbers_used_once(sheet, sequence) < count
    fault = (misnumbered, f"The sequence must hold the numbers 1 to {count}, once each.")
    panel.complete(data, names, objective, [sequence], [fault])
    sheet.highlight(sequence, f"COUNTIF({sequence.text},{decisions[0].text})>1", styles.BAD)
    if has_solver:
        different = solver.Constraint(sequence, solver.ALL_DIFFERENT, "AllDifferent")
        solver.preload(sheet, objective, [sequence], [different], solver.EVOLUTIONARY)
    return sheet


def _write_data(rows: RowTable, answer: Answer) -> JobData:
    sheet, problem = rows.sheet, answer.problem
    sheet.put(0, 0, "Position", styles.STRONG)
    data = paper_data(sheet, problem, Spot(0, LEFT - 1), across=True)
    sheet.rows(len(data.table.area.rows), gap=0)
    if is_numbered(problem):
        sheet.rows(0)
    else:
        names = sheet.span(
            RowTable(sheet, LEFT, styles.INPUT_NAME | {"align": "center"}).add("Job", problem.jobs)
        )
        data = replace(data, names=names)
        mark(sheet, names=names)
    return with_setups(sheet, problem, data, LEFT + len(problem.jobs) + len(problem.machines))


def _write_cycles(rows: RowTable, ordered: OrderedJobs) -> Cell:
    """Writes the station and cycle times. Returns the makespan's cell."""
    sheet, cycles = rows.sheet, range(cycle_count(ordered))
    rows.section("Cycle")
    RowTable(sheet, LEFT, styles.CENTRED_HEADER).add(None, (cycle + 1 for cycle in cycles))
    first = "L/U" if "unload" in ordered.extras else "L"
    stations = station_rows(rows, ordered, [first, *range(1, len(ordered.times))])
    top, bottom = stations[0][0].spot.row, stations[-1][0].spot.row
    slowest = (MAX(sheet.block(Spot(top, LEFT + cycle), Spot(bottom, LEFT + cycle))) for cycle in cycles)
    times = RowTable(sheet, LEFT, styles.CENTRED | {"bold": True}).add(None, slowest)
    sheet.put(bottom + 1, 0, "Times", styles.STRONG)
    return sheet.put(bottom + 1, LEFT - 1, SUM(sheet.span(times)), styles.OBJECTIVE)


def _numbers_used_once(sheet: Sheet, sequence: Block) -> Term:
    """How many of the job numbers the sequence holds exactly once, give or take Solver's rounding."""

    def above(limit: float) -> Term:
        count = sum(number > limit for number in sequence.values)
        return Term(f'COUNTIF({sequence.text},">"&{limit:.2f})', count)

    numbers = range(1, len(sequence.values) + 1)
    uses = Workings(sheet, "Job numbers", len(numbers)).add(
        "Uses", (above(number - 0.01) - above(number + 0.01) for number in numbers)
    )
    return Term(f"COUNTIF({sheet.span(uses).text},1)", sum(each.value == 1 for each in uses))
