"""A file for each way that people write a flexible shop down, with its right reading in expected.json."""

import pytest

import xlflow
from tests.flexible import EXPECTED, SAMPLES


@pytest.mark.parametrize("name", EXPECTED)
def test_a_sample_is_read_as_its_shop(name):
    case = EXPECTED[name]
    problem = xlflow.read(SAMPLES / name, flow=case["args"][1] if case["args"] else None)
    assert (problem.flow, len(problem.jobs), len(problem.machines)) == (
        case["flow"],
        case["jobs"],
        case["machines"],
    )
    measures = xlflow.evaluate(problem, problem.jobs).measures
    assert {measure: measures[measure] for measure in case["listed_order"]} == case["listed_order"]
    assert problem.warnings == ()
