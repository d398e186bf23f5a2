"""Slack, the bottleneck, and what a new order changes."""

from itertools import combinations

import numpy as np
import pytest

from tests.examples import STAFFORD, planned_problem, varied
from xlflow import Problem, evaluate
from xlflow.shop.changes import Changes
from xlflow.shop.flows import PERMUTATION_FLOWS


def makespan_with(problem, job, step, extra):
    steps = np.column_stack([problem.times, *([problem.unload] if problem.unload else [])])
    steps[job, step] += extra
    times = {"times": steps[:, : len(problem.machines)], "unload": steps[:, -1] if problem.unload else None}
    return evaluate(varied(problem, **times)).measures["makespan"]


@pytest.mark.parametrize("flow", PERMUTATION_FLOWS)
def test_slack_is_how_much_longer_an_operation_can_take_before_the_end_moves(flow):
    for seed in range(25):
        problem = varied(planned_problem(seed, flow), quantity=None)
        schedule = evaluate(problem)
        makespan = schedule.measures["makespan"]
        for (job, step), slack in np.ndenumerate(schedule.slack.reshape(len(problem.jobs), -1)):
            assert makespan_with(problem, job, step, slack) <= makespan, (seed, job, step)
            assert makespan_with(problem, job, step, slack + 1) > makespan, (seed, job, step)


def test_the_critical_operations_are_a_path_from_the_start_to_the_end():
    path = [("3", "M1"), ("3", "M2"), ("3", "M3"), ("2", "M3"), ("1", "M3")]
    assert evaluate(STAFFORD, ["3", "2", "1"]).critical == path


def test_the_bottleneck_counts_setups_and_quantities():
    times, changes = [[3, 1], [1, 2]], [np.zeros((2, 2)), [[0, 2], [2, 0]]]
    assert evaluate(Problem(times)).bottleneck == "M1"
    assert evaluate(Problem(times, setups=changes)).bottleneck == "M2"
    assert evaluate(Problem(times, quantity=[1, 3])).bottleneck == "M2"


def test_a_job_that_jumps_the_queue_is_the_only_one_that_moved():
    changes = Changes.between(list("ABCDE"), list("EBXCD"))
    assert changes.in_words() == "Moved: E from 5 to 1. Added: X. Gone: A."
    assert Changes.between(list("ABC"), list("BC")).in_words() == "No job moved. Gone: A."


def test_a_job_that_moves_and_keeps_its_number_is_not_said_to_go_from_there_to_there():
    changes = Changes.between(list("ABC"), list("XBAC"))
    assert changes.in_words() == "Moved: B past others but still at 2. Added: X."


def test_no_fewer_moves_turn_one_order_into_the_other():
    rng, was = np.random.default_rng(0), list("ABCDEF")
    for _ in range(100):
        now = rng.permutation(was).tolist()
        moved = {move.job for move in Changes.between(was, now).moved}
        kept = [job for job in now if job not in moved]
        assert kept == sorted(kept)
        assert not any(list(more) == sorted(more) for more in combinations(now, len(kept) + 1))
