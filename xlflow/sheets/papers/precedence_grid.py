"""The grid for setups (after Srikar and Ghosh): a 1 puts the row's job somewhere before the column's."""

from xlflow.cells.grid import Spot
from xlflow.methods.table import METHODS
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import (
    INDEX,
    MAX,
    ROUND,
    SUM,
    Block,
    Cell,
    Term,
    join,
    place_of_number,
    term,
)
from xlflow.sheets.core.growing_tables import RowTable
from xlflow.sheets.inputs.job_data import JobData
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import ScheduleCells, write_schedule
from xlflow.sheets.model.ordered_jobs import order_jobs
from xlflow.sheets.model.status import Fault
from xlflow.sheets.papers import solver
from xlflow.sheets.papers.assignment import CORNER, not_binary, show_ones, start_grid, write_verdict
from xlflow.sheets.papers.base_sheet import (
    AnswerPanel,
    completion_rows,
    with_setups,
    write_objective,
)
from xlflow.shop.core.ticks import MOST_PLACES

HINT = (
    "The blue cells are the decisions: a 1 puts the row's job somewhere before the column's. "
    "Setups are charged between neighbours. Change any yellow cell."
)


def precedence_grid_sheet(answer: Answer) -> Sheet:
    problem, count = answer.problem, len(answer.problem.jobs)
    sheet, data, rows = start_grid(answer)
    data = with_setups(sheet, problem, data, rows.left + count)
    before, positions = _write_grid(rows, data, answer.schedule.order)
    cells = sheet.block(before[0][0], before[-1][-1])

    rows.section("Sequence")
    places = RowTable(sheet, rows.left, styles.CENTRED_HEADER).add("Position", range(1, count + 1))
    found = rows.add("Data row", (place_of_number(place, sheet.span(positions)) for place in places))

    def cell(line: Block, position: int) -> Term:
        return INDEX(line, MAX(found[position], 1))

    names = rows.add("Job", (join(cell(data.names, position), "") for position in range(count)))
    ordered = order_jobs(rows, data, names, cell)
    if problem.flow == "synchronous":
        schedule = write_schedule(ordered, problem.flow)
    else:
        schedule = completion_rows(rows, ordered, data.machines, problem.flow)
    value = write_objective(sheet, answer, schedule.measure(answer.objective))

    note = _why_no_solver(answer)
    panel = AnswerPanel(sheet, answer, "grid", f"{HINT} {note or solver.READY}", workings=note is not None)
    if note is None:
        _precedence_model(rows, data, before, schedule, answer)
        panel.start_workings()
    cyclic = place_of_number(0, sheet.span(found)) > 0
    faults: list[Fault] = [not_binary(cells), (cyclic, "Constraints broken: the 1s go round in a circle.")]
    write_verdict(sheet, Spot(0, rows.left), panel.complete(data, names, value, [cells], faults))
    return sheet


def _write_grid(rows: RowTable, data: JobData, order: tuple[int, ...]) -> tuple[list[list[Cell]], list[Cell]]:
    """The grid, whose lower half mirrors the upper, and each job's position."""
    sheet, jobs, top = rows.sheet, range(len(order)), CORNER.row + 1
    place = {job: position for position, job in enumerate(order)}
    sheet.put(CORNER.row - 1, rows.left, "… comes before", styles.LABEL)
    headings = [join(sheet.cells[Spot(top + job, CORNER.column)], "") for job in jobs]
    sheet.put_row(CORNER.row, rows.left, [*headings, "No."], styles.CENTRED_HEADER)
    before: list[list[Cell]] = []
    for job in jobs:
        lower = sheet.put_row(
            top + job, rows.left, [*(term(1) - line[job] for line in before), None], styles.CENTRED
        )
        upper = (int(place[job] < place[other]) for other in jobs[job + 1 :])
        before.append(lower + sheet.put_row(top + job, rows.left + job + 1, upper, styles.DECISION_NUMBER))
    cells = sheet.block(before[0][0], before[-1][-1])
    show_ones(sheet, cells)
    mark(sheet, precedence=cells)
    sheet.rows(top + len(order), gap=0)
    positions = (ROUND(term(len(order)) - SUM(sheet.span(line)), 0) for line in before)
    return before, sheet.put_column(top, rows.left + len(order), positions, styles.SUM)


def _why_no_solver(answer: Answer) -> str | None:
    problem = answer.problem
    jobs, machines = len(problem.jobs), len(problem.machines)
    if not solver.fits(jobs * (jobs - 1) // 2 + jobs * machines + 1, machines * jobs * (jobs + 1)):
        return solver.TOO_LARGE
    is_plain = answer.objective.name == "makespan" and problem.flow == "buffered" and problem.release is None
    is_exact = METHODS["milp-precedence"].refusal(problem, answer.objective) is None
    return None if is_plain and is_exact and jobs > 1 else solver.NOT_LINEAR


def _precedence_model(
    rows: RowTable, data: JobData, before: list[list[Cell]], schedule: ScheduleCells, answer: Answer
) -> None:
    """The paper's model, with a column for each job. Starts are decisions; no slack may be negative."""
    sheet, jobs = rows.sheet, range(len(before))
    decisions = RowTable(sheet, rows.left, styles.DECISION_NUMBER)
    sheet.put(sheet.rows(1, gap=0), 0, solver.TITLE, styles.SECTION)
    names = [join(machine, "") for machine in data.machines]

    rows.section("Start")
    place = {job: position for position, job in enumerate(answer.schedule.order)}
    starts = [
        decisions.add(name, (round(line[place[job]].value, MOST_PLACES) for job in jobs))
        for name, line in zip(names, schedule.table.starts, strict=True)
    ]
    (makespan,) = decisions.add("Makespan", [answer.schedule.measures["makespan"]])
    (big,) = rows.add("Large number", [SUM(*data.times, *(matrix.times for matrix in data.setups))])

    def end(machine: int, job: int) -> Term:
        return starts[machine][job] + INDEX(data.times[machine], job + 1)

    def slack(machine: int, first: int, second: int) -> Term:
        start, setups = starts[machine][second], data.setups[machine].times
        if first == second:
            return start - INDEX(setups, len(jobs) + 1, second + 1)
        relief = big.fixed * (term(1) - before[first][second])
        return start - end(machine, first) - INDEX(setups, first + 1, second + 1) + relief

    rows.section("Slack")
    slacks = []
    for machine, name in enumerate(names):
        onward = starts[machine + 1] if machine + 1 < len(names) else [makespan.fixed for _ in jobs]
        slacks.append(rows.add(join(name, " onward"), (onward[job] - end(machine, job) for job in jobs)))
        for first in jobs:
            label = join(name, " after ", INDEX(data.names, first + 1))
            slacks.append(rows.add(label, (slack(machine, first, second) for second in jobs)))
    sheet.rows(0)

    upper = [sheet.span(line[job + 1 :]) for job, line in enumerate(before[:-1])]
    constraints = [*map(solver.binary, upper), solver.Constraint(schedule.block(*slacks), solver.AT_LEAST, 0)]
    solver.preload(sheet, makespan, [*upper, schedule.block(*starts), sheet.span([makespan])], constraints)
