"""A file for each habit that people have, with its right reading in expected.json."""

import json
from pathlib import Path

import pytest

import xlflow
from tests.reading.tables import warned
from xlflow.reading.core.choices import Question

pytestmark = pytest.mark.usefixtures("worded_as_flags")

DATA = Path(__file__).parents[1] / "data"
SAMPLES = DATA / "samples"


def cases(folder):
    for name, entries in json.loads((DATA / folder / "expected.json").read_text(encoding="utf-8")).items():
        for number, case in enumerate(entries, 1):
            yield pytest.param(DATA / folder / name, case, id=f"{name}-{number}")


def read(path, case):
    flags, values = case["args"][::2], case["args"][1::2]
    options = {flag[2:].replace("-", "_"): value for flag, value in zip(flags, values, strict=True)}
    order = options.pop("sequence", None)
    if "setups" in options:
        options["setups"] = path.with_name(options["setups"])
    problem = xlflow.read(path, **options)
    return problem, order.split(",") if order else problem.jobs


@pytest.mark.parametrize(("path", "case"), [*cases("samples"), *cases("field-samples")])
def test_a_sample_is_read_as_a_person_would_or_refused_with_its_cause(path, case):
    if "error_names" in case:
        with pytest.raises(xlflow.InputError) as refusal:
            read(path, case)
        assert all(name in str(refusal.value) for name in case["error_names"])
        return
    try:
        problem, order = read(path, case)
    except Question as question:
        if case.get("a_question_is_right_too") and all(
            n in str(question) for n in case.get("warning_names", ())
        ):
            return
        raise
    assert (len(problem.jobs), len(problem.machines)) == (case["jobs"], case["machines"])
    assert list(problem.jobs) == case.get("sequence", list(problem.jobs))
    assert all(name in warned(problem) for name in case.get("warning_names", ()))
    if case["listed_order"]:
        measures = xlflow.evaluate(problem, order).measures
        assert {measure: measures[measure] for measure in case["listed_order"]} == case["listed_order"]
