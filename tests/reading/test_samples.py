"""A file for each habit that people have, with its right reading in expected.json."""

import json
from pathlib import Path

import pytest

import xlflow
from tests.reading.tables import warned

pytestmark = pytest.mark.usefixtures("worded_as_flags")

SAMPLES = Path(__file__).parents[1] / "data" / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
CASES = [(name, case) for name, cases in EXPECTED.items() for case in cases]


def read(name, case):
    flags, values = case["args"][::2], case["args"][1::2]
    options = {flag[2:].replace("-", "_"): value for flag, value in zip(flags, values, strict=True)}
    return xlflow.read(SAMPLES / name, **options)


@pytest.mark.parametrize(("name", "case"), [each for each in CASES if "jobs" in each[1]])
def test_a_sample_is_read_as_a_person_would(name, case):
    problem = read(name, case)
    measures = xlflow.evaluate(problem, problem.jobs).measures
    assert (len(problem.jobs), len(problem.machines)) == (case["jobs"], case["machines"])
    assert {measure: measures[measure] for measure in case["listed_order"]} == case["listed_order"]
    assert list(problem.jobs) == case.get("sequence", list(problem.jobs))
    assert all(name in warned(problem) for name in case.get("warning_names", ()))


@pytest.mark.parametrize(("name", "case"), [each for each in CASES if "error_names" in each[1]])
def test_a_bad_or_ambiguous_sample_is_refused_with_its_cause(name, case):
    with pytest.raises(xlflow.InputError) as refusal:
        read(name, case)
    assert all(name in str(refusal.value) for name in case["error_names"])
