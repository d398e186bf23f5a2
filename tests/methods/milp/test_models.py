"""The models by themselves, with no warm start and no evaluator to cover for them."""

from functools import partial

import numpy as np
import pytest

from tests.examples import ROTARY, STAFFORD, all_costs, random_problem, setups_instance
from tests.methods.milp.reading_back import optimum_of
from xlflow import Problem
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.milp import highs, scope, table
from xlflow.methods.milp.cuts import all_cuts
from xlflow.methods.milp.matrix import Matrix
from xlflow.methods.milp.models import completion, cycles, idle, neighbours, precedence
from xlflow.methods.milp.models.data import in_own_units, in_solver_units
from xlflow.shop.flows import PERMUTATION_FLOWS
from xlflow.shop.objectives import OBJECTIVES

MAKESPAN = OBJECTIVES["makespan"]


def size(build, problem, objective="makespan"):
    return tuple(Matrix(build(in_own_units(problem, OBJECTIVES[objective])).model).size.values())


def solution_for(order, formulation, matrix, problem):
    """The model's best solution among those that spell this order."""
    run = Run(problem, MAKESPAN, Limits(None, None, 1, 0))
    x = matrix.columns_of(formulation.model.x.values())
    with highs.own_threads():
        return highs.complete(matrix, run, x, formulation.encode(order))


def test_the_cycles_model_has_bakers_size():
    assert size(cycles.build, ROTARY) == (113, 100, 53)


@pytest.mark.parametrize("n", [4, 7, 15])
def test_the_cycles_model_grows_as_baker_says(n):
    problem = Problem(np.ones((n, 3)), unload=np.ones(n))
    assert size(cycles.build, problem) == (n * n + n + 3, n * n, 5 * n + 3)


@pytest.mark.parametrize(("n", "m"), [(10, 4), (12, 8), (3, 1)])
def test_the_completion_model_has_bakers_size(n, m):
    problem = Problem(np.ones((n, m)), due=range(n))
    assert size(completion.build, problem, "tardiness") == (n * (n + m + 1), n * n, 3 * n + m * (2 * n - 1))


@pytest.mark.parametrize(("machines", "variables", "constraints"), [(2, 45, 128), (4, 61, 256), (6, 77, 384)])
def test_the_precedence_model_has_the_papers_size(machines, variables, constraints):
    assert size(precedence.build, setups_instance(machines, 1)) == (variables, 28, constraints)


def test_without_the_anchors_wagners_model_gives_a_makespan_that_no_order_has(tmp_path):
    model = idle.build(in_own_units(STAFFORD, MAKESPAN), "stafford").model

    def optimum():
        model.write(str(tmp_path / "model.lp"))
        return optimum_of(tmp_path / "model.lp")

    assert optimum() == pytest.approx(16)
    model.first_job_never_waits.deactivate()
    model.idle_until_first_job.deactivate()
    assert optimum() == pytest.approx(10)


def models_for(problem, objective):
    builders = [
        (table.CYCLES, cycles.build),
        (table.COMPLETION, completion.build),
        (table.NEIGHBOURS, neighbours.build),
        (table.PRECEDENCE, precedence.build),
    ]
    if scope.can_anchor(problem):
        builders.append((table.IDLE, partial(idle.build, anchors="stafford")))
    if objective.name not in scope.NEED_ANCHORS:
        builders.append((table.IDLE, partial(idle.build, anchors="baker")))
    return [build for model, build in builders if not model.fault(problem, objective)]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
@pytest.mark.parametrize("seed", range(3))
def test_every_order_costs_in_a_model_what_it_costs_in_the_evaluator(seed, flow):
    problem = random_problem(seed, flow, jobs=3)
    for name, costs in all_costs(problem).items():
        data, scale = in_solver_units(problem, OBJECTIVES[name])
        for build in models_for(problem, OBJECTIVES[name]):
            formulation = build(data)
            matrix = Matrix(formulation.model)
            for order, cost in costs.items():
                values = solution_for(order, formulation, matrix, problem)
                assert (matrix.costs @ values + matrix.offset) * scale.unit == pytest.approx(cost, abs=1e-3)
                assert formulation.decode(formulation.encode(order)) == order


@pytest.mark.parametrize(("family", "count"), [("3-sec", 8), ("4-sec", 6), ("lower-bound", 24)])
def test_no_cut_removes_an_order(family, count):
    rng = np.random.default_rng(0)
    problem = Problem(rng.integers(10, 101, (4, 2)), setups=rng.integers(10, 31, (2, 5, 4)))
    data = in_own_units(problem, MAKESPAN)
    formulation = precedence.build(data)
    matrix = Matrix(formulation.model)
    cuts = matrix.rows_of(all_cuts(formulation.model, data, [family]))
    assert len(cuts) == count
    for order in all_costs(problem)["makespan"]:
        worst = cuts.violations(solution_for(order, formulation, matrix, problem)).max()
        assert worst < 1e-6
