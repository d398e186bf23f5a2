"""Solving a flexible shop again, from a plan whose jobs, steps and machines may have come and gone."""

import random

import pytest

from tests.flexible import objectives_of, random_shop
from xlflow import Problem, Schedule, evaluate, solve
from xlflow.actions.solve import present_schedule
from xlflow.methods.core.run import Limits, Run
from xlflow.methods.replanning import fitting
from xlflow.methods.warm_start import start_from, stay_close
from xlflow.shop.changes import PlanChanges
from xlflow.shop.flexible.dispatching import dispatch
from xlflow.shop.objectives import OBJECTIVES
from xlflow.shop.origin import Origin, PlannedStep
from xlflow.shop.planned_steps import planned_steps

ROUTE = [{"Print": 4}, {"Cut": 1}]
#: Optimal, but not what the listed order gives.
YESTERDAY = tuple(
    PlannedStep(job, 1 + (machine == "Cut"), machine)
    for job, machine in [
        *[("D", "Print 1"), ("C", "Print 2"), ("B", "Print 1"), ("A", "Print 2")],
        *[("C", "Cut"), ("D", "Cut"), ("A", "Cut"), ("B", "Cut")],
    ]
)


def today(jobs="ABCD", presses=2, route=ROUTE, **more):
    stages = {"Print": [f"Print {each + 1}" for each in range(presses)]}
    return Problem(
        routes=[route] * len(jobs), jobs=list(jobs), stages=stages, origin=Origin(plan=YESTERDAY), **more
    )


def queues(schedule):
    by_machine = {}
    for operation in sorted(schedule.operations, key=lambda each: each.start):
        by_machine[operation.machine] = by_machine.get(operation.machine, "") + operation.job
    return by_machine


def again(problem, objective=None):
    return solve(problem, objective, method="milp", threads=1)


def random_plan(problem, seed):
    rng = random.Random(seed)
    return Schedule.of(problem, dispatch(problem.ticks, lambda *_: rng.random())).plan


def test_a_plan_that_cannot_be_beaten_stays():
    result = again(today())
    assert queues(result.schedule) == {"Print 1": "DB", "Print 2": "CA", "Cut": "CDAB"}
    assert result.changes.in_words() == "No job moved."


def test_work_that_is_done_or_running_leaves_the_rest_in_place():
    result = again(today("ABD", steps_done={"D": 1}, running={"B": ("Print 2", 2)}, available={"Print 1": 9}))
    assert queues(result.schedule) == {"Print 2": "BA", "Cut": "DBA"}
    assert result.to_dict()["changes"]["removed"] == ["C"]
    assert (result.changes.reassigned, [move.machine for move in result.changes.resequenced]) == ([], ["Cut"])


def test_the_work_of_a_machine_that_is_gone_goes_to_another():
    schedule = present_schedule(today(presses=1))
    assert queues(schedule) == {"Print 1": "DCBA", "Cut": "CDAB"}
    assert 'operations of "A", "C"' in schedule.warnings[0]
    changes = PlanChanges.of(schedule.problem, YESTERDAY, schedule.plan)
    assert changes.in_words() == "To another machine: C from Print 2 to Print 1, A from Print 2 to Print 1."
    assert changes.to_dict()["reassigned"][0] == {"job": "C", "step": 1, "was": "Print 2", "now": "Print 1"}


def test_a_step_that_is_added_does_not_unseat_the_others():
    schedule = present_schedule(today(route=[{"Plate": 1}, *ROUTE]))
    assert queues(schedule) == {"Plate": "DCBA", "Print 1": "DB", "Print 2": "CA", "Cut": "CDAB"}


@pytest.mark.parametrize("rush", [{"due": [None] * 4 + [5]}, {"due": [99] * 5, "position": [None] * 4 + [1]}])
def test_a_rush_order_goes_first_and_moves_nothing_else(rush):
    result = again(today("ABCDR", **rush), "tardiness")
    assert (result.value, queues(result.schedule)["Cut"]) == (0, "RCDAB")
    assert result.changes.in_words() == "No job moved. Added: R."


def test_a_better_plan_moves_only_what_it_must():
    result = again(today(due=[99, 99, 99, 5]), "tardiness")
    assert (result.value, result.changes.reassigned) == (0, [])
    assert [move.machine for move in result.changes.resequenced] == ["Cut"]


def test_changes_name_the_fewest_operations_that_reorder_a_queue():
    moved = Origin(plan=(*YESTERDAY[:4], YESTERDAY[-1], *YESTERDAY[4:-1]))
    changes = PlanChanges.of(today(), YESTERDAY, present_schedule(today().with_origin(moved)).plan)
    assert changes.in_words() == "Moved in a queue: B on Cut from 4 to 1."
    assert changes.to_dict()["resequenced"] == [{"job": "B", "step": 2, "machine": "Cut", "was": 4, "now": 1}]


def test_a_sequence_is_the_priority_to_start_from():
    result = solve(today(), method="milp", sequence=list("BADC"))
    assert result.operations == evaluate(today(), list("BADC")).operations


def test_any_plan_is_found_again_as_it_was():
    for seed in range(20):
        problem = random_shop(seed, jobs=5)
        plan = random_plan(problem, seed)
        schedule = present_schedule(problem.with_origin(Origin(plan=planned_steps(problem, plan))))
        assert (schedule.operations, schedule.notes) == (Schedule.of(problem, plan).operations, ())


@pytest.mark.parametrize("effort", [0, fitting.EFFORT])
def test_the_plan_of_quite_another_shop_gives_an_allowed_start(effort, monkeypatch):
    monkeypatch.setattr(fitting, "EFFORT", effort)
    for seed in range(30):
        other, problem = random_shop(seed + 100, jobs=3 + seed % 4, machines=4), random_shop(seed, jobs=5)
        steps = planned_steps(other, random_plan(other, seed))
        schedule = present_schedule(problem.with_origin(Origin(plan=steps)))
        assert schedule.breaches == []


def test_undoing_moves_costs_nothing_and_keeps_the_plan_allowed():
    before = after = 0
    for seed in range(30):
        problem = random_shop(seed, jobs=7)
        objective = OBJECTIVES[random.Random(seed).choice(objectives_of(problem))]
        plans = [random_plan(problem, each) for each in range(6)]
        best, *_, worst = sorted(plans, key=lambda plan: objective.cost_of(problem, plan))
        run, steps = Run(problem, objective, Limits(None, 1, 1, 0)), planned_steps(problem, worst)
        start_from(run, (), steps)
        run.evaluate_and_offer(best)
        stay_close(run, steps)
        schedule = Schedule.of(problem, run.order)
        assert schedule.breaches == []
        assert schedule.cost(objective) == run.cost <= objective.cost_of(problem, best)
        was, now = (PlanChanges.of(problem, steps, plan) for plan in (best, schedule.plan))
        before += len(was.reassigned + was.resequenced)
        after += len(now.reassigned + now.resequenced)
    assert after < 0.8 * before
