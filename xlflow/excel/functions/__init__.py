"""The worksheet functions. `flow_solve` here is FlowSolve in a cell, and its docstring is what Excel shows.

In a cell, each takes the times, then its own arguments, then the same five that describe the shop.
"""

import inspect
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
import xlwings as xw

import xlflow
from xlflow.excel.core.host import leave_excel_alone_at_exit
from xlflow.excel.core.log import explain
from xlflow.excel.core.protocol import OTHER_VERSION
from xlflow.excel.core.wording import in_excel
from xlflow.excel.functions.arguments import ARGUMENTS, ITERATIONS, RULES, Cells, require_one_per_job
from xlflow.shop.core.errors import InputError, require_choice
from xlflow.shop.core.options import Option, as_argument, options_worded
from xlflow.shop.core.ticks import Ints
from xlflow.shop.objectives import find_objective
from xlflow.shop.problem import Problem
from xlflow.shop.result import Result
from xlflow.shop.schedule import evaluate

#: Starts every message, so that none can pass for a number. vba/Formulas.bas has it too.
FAILED = "#FLOW! "
#: Excel waits for a function, and counting all orders of one more job takes over ten times as long.
MOST_JOBS_TO_RANK = 10

Order: TypeAlias = Sequence[str] | None
Grid: TypeAlias = list[list[float]]

_PER_JOB = ("due", "weight", "release", "unload")


def flow_solve(problem: Problem, objective: str = "makespan", iterations: int = ITERATIONS) -> Grid:
    """The best order found, as a column of job numbers. The same input always gives the same order."""
    return _job_numbers(_search(problem, objective, iterations))


def flow_rule(problem: Problem, rule: str = "", objective: str = "makespan") -> Grid:
    """The order that a hand rule gives, as a column of job numbers."""
    require_choice("rule", rule, RULES)
    # With no limit on the work, the answer cannot depend on the clock.
    return _job_numbers(xlflow.solve(problem, objective, method=rule, iterations=10**18, threads=1))


def flow_makespan(problem: Problem, order: Order = None) -> float:
    """When the last job is complete, if the jobs run in this order."""
    return flow_measure(problem, order)


def flow_measure(problem: Problem, order: Order = None, objective: str = "makespan") -> float:
    """The value of an objective, such as tardiness, if the jobs run in this order."""
    return evaluate(problem, order).measures[find_objective(objective, problem).name]


def flow_times(problem: Problem, order: Order = None, moment: str = "finish") -> Grid:
    """When each operation starts or finishes: a row for each position of the order, a column per machine."""
    require_choice("moment", moment, ("start", "finish"))
    table = evaluate(problem, order).timetable.grid()
    return _in_own_unit(table.start if moment == "start" else table.end, problem)


def flow_cycles(problem: Problem, order: Order = None) -> Grid:
    """The length of each cycle of a synchronous line, as a column."""
    if problem.flow != "synchronous":
        raise InputError(f'The {problem.flow} flow has no cycles. Give "synchronous" as the flow.')
    table = evaluate(problem, order).timetable.grid()
    # A cycle's operations lie on a diagonal: each station holds the job that entered one cycle earlier.
    starts, ends = np.flipud(table.start), np.flipud(table.end)
    cycles = range(1 - starts.shape[0], starts.shape[1])
    lengths = [[ends.diagonal(cycle).max() - starts.diagonal(cycle).min()] for cycle in cycles]
    return _in_own_unit(np.array(lengths), problem)


def flow_bound(problem: Problem, objective: str = "makespan", iterations: int = ITERATIONS) -> float:
    """A value that no order can beat. An order that reaches it is proved best."""
    bound = _search(problem, objective, iterations).bound
    assert bound is not None, "auto always gives a bound"
    return bound


def flow_rank(
    problem: Problem, order: Order = None, objective: str = "makespan", result: str = "rank"
) -> float:
    """Where this order stands among all orders: 1 is best, and ties share their mean rank."""
    require_choice("result", result, ("rank", "share"))
    if result == "rank" and len(problem.jobs) > MOST_JOBS_TO_RANK:
        raise InputError(
            f"Beyond {MOST_JOBS_TO_RANK} jobs there are too many orders to count. "
            'Give "share" as the result, for an estimate.'
        )
    ranking = xlflow.rank(problem, objective, sequence=order, iterations=1, threads=1)
    if result == "share":
        return ranking.share_at_least_as_good
    if ranking.rank is None:
        raise InputError('These orders would take too long to count. Give "share" as the result.')
    return ranking.rank


FUNCTIONS: dict[str, Callable[..., float | Grid]] = {
    function.__name__.title().replace("_", ""): function
    for function in (
        flow_solve,
        flow_rule,
        flow_makespan,
        flow_measure,
        flow_times,
        flow_cycles,
        flow_bound,
        flow_rank,
    )
}


def parameters(name: str) -> list[str]:
    """A worksheet function's parameters, in the order that a cell gives them."""
    _, *own = inspect.signature(FUNCTIONS[name]).parameters
    return ["times", *own, "flow", *_PER_JOB]


@xw.func
@xw.arg("*arguments", ndim=2, err_to_str=True)
def calculate(name: str, *arguments: Any) -> Any:
    """The one function that xlwings' server calls. An argument that was left out is None."""
    leave_excel_alone_at_exit()
    with options_worded(_in_a_formula):
        try:
            return _calculate(name, arguments)
        except Exception as error:
            return FAILED + explain(error, name)


def _in_a_formula(option: Option) -> str:
    """Words an option as the function's own argument, if it is one."""
    return as_argument(option) if option.name in ARGUMENTS else in_excel(option)


def _calculate(name: str, arguments: Sequence[Cells | None]) -> float | Grid:
    require_choice("function", name, FUNCTIONS)
    names = parameters(name)
    if len(arguments) > len(names):
        raise InputError(OTHER_VERSION)
    # An add-in that was installed before an argument was added sends fewer.
    given = {key: cells for key, cells in zip(names, arguments, strict=False) if cells is not None}
    values: dict[str, Any] = {key: ARGUMENTS[key].read(key, cells) for key, cells in given.items()}
    times = values.pop("times", [])
    for key in ("order", *_PER_JOB):
        if key in values:
            require_one_per_job(key, values[key], len(times))
    problem = Problem(times, **{key: values.pop(key, None) for key in ("flow", *_PER_JOB)})
    return FUNCTIONS[name](problem, **{key: value for key, value in values.items() if value is not None})


@lru_cache(maxsize=256)
def _search(problem: Problem, objective: str, iterations: int) -> Result:
    return xlflow.solve(problem, objective, iterations=iterations, threads=1, seed=0)


def _job_numbers(result: Result) -> Grid:
    return [[job + 1] for job in result.schedule.order]


def _in_own_unit(ticks: Ints, problem: Problem) -> Grid:
    grid: Grid = (ticks / problem.ticks.per_time).tolist()
    return grid
