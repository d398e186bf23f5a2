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
#: The samples that are still misread. Delete only the name's line: the gaps keep deletions from conflicting.
EXPECTED_FAILURES = """
answer-block-as-times.xlsx-1


bracket-lists.txt-1

changeovers-as-times.csv-1




filler-headings.csv-1


ids-as-machines.xlsx-1


letters-with-units.csv-1

op-numbers.csv-1

plain-direction.xlsx-1

properties-as-machines.csv-1




stage-list.csv-1

start-is-release.csv-1


stop-in-mid-plan.csv-1

strict-open-xml.xlsx-1

times-above-matrices.txt-1

zeros-still-queue.csv-1
"""


def cases(folder):
    for name, entries in json.loads((DATA / folder / "expected.json").read_text(encoding="utf-8")).items():
        for number, case in enumerate(entries, 1):
            label = f"{name}-{number}"
            marks = [pytest.mark.xfail(strict=True)] * (label in EXPECTED_FAILURES.split())
            yield pytest.param(DATA / folder / name, case, id=label, marks=marks)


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
