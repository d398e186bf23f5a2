"""The assignment grid for the ordinary flow shop, with completion, idle and tardiness rows."""

from collections.abc import Sequence

from xlflow.cells.grid import Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import SUM, SUMPRODUCT, ZERO, Cell, Term, join
from xlflow.sheets.core.growing_tables import RowTable
from xlflow.sheets.inputs.job_data import JobData
from xlflow.sheets.model.answer import Answer
from xlflow.sheets.model.objectives import ScheduleCells
from xlflow.sheets.papers import solver
from xlflow.sheets.papers.assignment import CORNER, Grid, start_grid, write_grid, write_verdict
from xlflow.sheets.papers.base_sheet import (
    AnswerPanel,
    completion_rows,
    write_objective,
)
from xlflow.shop.core.ticks import MOST_PLACES

HINT = "The blue cells are the decisions: a 1 puts a job in a position. Change any yellow cell."


def position_grid_sheet(answer: Answer) -> Sheet:
    problem = answer.problem
    sheet, data, rows = start_grid(answer)
    right = rows.left + len(problem.jobs)
    sheet.put(CORNER.row - 1, rows.left, "Position", styles.LABEL)
    sheet.put_row(CORNER.row, rows.left, range(1, len(problem.jobs) + 1), styles.CENTRED_HEADER)

    grid = write_grid(rows, data, answer.schedule.order, right)
    rows.add("Job", grid.ordered.names)
    schedule = completion_rows(rows, grid.ordered, data.machines, problem.flow)
    value = write_objective(sheet, answer, schedule.measure(answer.objective))

    note = _why_no_solver(answer)
    panel = AnswerPanel(sheet, answer, "grid", f"{HINT} {note or solver.READY}", workings=note is not None)
    if note is None:
        _idle_time_model(rows, data, grid, schedule, answer)
        panel.start_workings()
    status = panel.complete(data, grid.ordered.names, value, [grid.cells], grid.faults)
    write_verdict(sheet, Spot(0, rows.left), status)
    return sheet


def _why_no_solver(answer: Answer) -> str | None:
    problem, goal = answer.problem, answer.objective
    if (
        problem.flow == "blocking"
        or goal.name not in ("makespan", "flowtime", "tardiness", "machine-idle")
        or (goal.weighted and problem.weight is not None)
        or (goal.needs_due and None in (problem.due or ()))
    ):
        return solver.NOT_LINEAR
    jobs, lines = len(problem.jobs), len(problem.machines) + goal.needs_due
    return None if solver.fits(jobs * (jobs + lines), jobs * (2 + lines)) else solver.TOO_LARGE


def _idle_time_model(
    rows: RowTable, data: JobData, grid: Grid, schedule: ScheduleCells, answer: Answer
) -> None:
    """Writes a linear model for Excel's Solver.

    The rows above use MAX, which the simplex method cannot. Here the idle times are decisions too.
    """
    sheet, ordered, table = rows.sheet, grid.ordered, schedule.table
    decisions = RowTable(sheet, rows.left, styles.DECISION_NUMBER)
    names = [join(machine, "") for machine in data.machines]
    sheet.put(sheet.rows(1, gap=0), 0, solver.TITLE, styles.SECTION)

    rows.section("Idle")
    idle = [
        decisions.add(name, (_typed(table.starts[i][k] - table.free(k, i)) for k in table.positions))
        for i, name in enumerate(names)
    ]
    rows.section("Completion")
    ends = [_running_sums(rows, name, idle[i], ordered.times[i]) for i, name in enumerate(names)]
    rows.section("Wait before")
    arrivals: list[Sequence[Term]] = [[ordered.release(k) for k in table.positions], *ends]
    waits = [
        rows.add(name, (ends[i][k] - ordered.times[i][k] - arrivals[i][k] for k in table.positions))
        for i, name in enumerate(names)
    ]
    changing = [grid.cells, schedule.block(*idle)]
    constraints = [*grid.constraints, solver.Constraint(schedule.block(*waits), solver.AT_LEAST, 0)]
    if answer.problem.flow == "no-wait" and len(waits) > 1:
        first, others = schedule.block(waits[0]), schedule.block(*waits[1:])
        constraints[-1:] = [
            solver.Constraint(first, solver.AT_LEAST, 0),
            solver.Constraint(others, solver.EQUAL, 0),
        ]

    release = ordered.extras.get("release")
    objectives = {
        "makespan": ends[-1][-1],
        "flowtime": SUM(schedule.block(ends[-1])) - (SUM(schedule.block(release)) if release else ZERO),
        "machine-idle": SUM(schedule.block(*idle)),
    }
    if answer.objective.name == "tardiness":
        rows.section("Due dates")
        dues = (SUMPRODUCT(column, data.extras["due"]) for column in grid.columns)
        late = rows.add("Lateness", (end - due for end, due in zip(ends[-1], dues, strict=True)))
        tardy = schedule.block(decisions.add("Tardiness", map(_typed, schedule.tardiness)))
        changing.append(tardy)
        constraints.append(solver.Constraint(schedule.block(late), solver.AT_MOST, tardy))
        objectives["tardiness"] = SUM(tardy)
    rows.section("Minimise")
    objective = sheet.put(sheet.rows(1), rows.left, objectives[answer.objective.name], styles.OBJECTIVE)
    solver.preload(sheet, objective, changing, constraints)


def _typed(formula: Term) -> float:
    return float(round(formula.value, MOST_PLACES))


def _running_sums(rows: RowTable, name: Term, idle: Sequence[Cell], times: Sequence[Cell]) -> list[Cell]:
    strip, ends = rows.strip(name), list[Cell]()
    for position, (pause, time) in enumerate(zip(idle, times, strict=True)):
        ends.append(strip.put(position, (ends[-1] if ends else ZERO) + pause + time))
    return ends
