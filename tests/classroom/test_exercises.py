"""What is handed out: fair data, true optima, and no answer on the sheet."""

import re
import zipfile
from itertools import permutations

import numpy as np
import pytest

from tests.classroom.students import Student, feedback, hand_out
from tests.examples import all_costs
from tests.sheets.papers.test_solver_models import minimum
from tests.spreadsheets import Opened
from xlflow import InputError, Problem, solve
from xlflow.classroom.core.rules import RULES
from xlflow.classroom.core.student_sheet import HIDDEN_ROW
from xlflow.classroom.generation import ExerciseRequest, draw_exercises
from xlflow.classroom.questions.orders import fingerprint
from xlflow.classroom.topics import TOPICS
from xlflow.sheets.core.writer import render

#: Excel 2016, Excel for the web and LibreOffice have all of these.
SHARED_FUNCTIONS = {
    *("ABS", "AND", "COLUMN", "COUNTA", "COUNTIF", "EXACT", "IF", "IFERROR", "INDEX", "INT", "ISNUMBER"),
    *("LEFT", "LEN", "MATCH", "MAX", "MIN", "MOD", "N", "ROUND", "ROW", "SUM", "SUMPRODUCT", "TRIM"),
    *("CLEAN", "SUBSTITUTE", "UPPER", "VALUE"),
}
KINDS = [(topic, rule) for topic in TOPICS for rule in (RULES if TOPICS[topic].rule else [None])]


def drawn(topic, rule=None, names="ab", jobs=4, machines=None, seed=0):
    return list(draw_exercises(ExerciseRequest.of(topic, rule, jobs, machines, seed), list(names)))


@pytest.mark.parametrize(("topic", "rule"), KINDS)
def test_the_keys_optimum_is_true_and_no_order_on_the_sheet_has_it(topic, rule):
    for exercise in drawn(topic, rule):
        costs = all_costs(exercise.problem)[exercise.objective.name]
        assert costs[exercise.best] == exercise.optimum == min(costs.values())
        assert costs[0, 1, 2, 3] > exercise.optimum
        assert topic == "rule" or costs[exercise.order] > exercise.optimum


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_gives_one_order_however_its_ties_would_be_broken(rule):
    """Our rules break ties by the listing, so here the jobs are listed backwards."""
    for exercise in drawn("rule", rule, "abcdef", jobs=5):
        problem = exercise.problem
        backwards = Problem(problem.times[::-1], jobs=problem.jobs[::-1])
        assert solve(backwards, method=rule).sequence == exercise.names(exercise.order)


@pytest.mark.parametrize(
    ("rule", "times"),
    [
        ("johnson", [[3, 3], [1, 2], [5, 4]]),  # a = b
        ("johnson", [[1, 3], [1, 2], [5, 4]]),
        ("palmer", [[1, 3], [2, 4], [5, 4]]),
        ("cds", [[6, 6, 5], [8, 4, 6], [6, 8, 7]]),  # two orders with one makespan
        ("raes", [[7, 8, 6], [3, 9, 1], [6, 3, 2]]),  # two swaps with one makespan
        ("neh", [[1, 9], [2, 7], [3, 5]]),  # two places with one makespan
        ("abraham", [[1, 2, 3], [2, 1, 4], [9, 9, 9]]),
    ],
)
def test_data_with_a_tie_are_not_set(rule, times):
    assert not RULES[rule].is_clear(Problem(times))


def test_no_two_orders_share_a_fingerprint():
    assert len(set(map(fingerprint, permutations(range(8))))) == 40_320


def test_a_seed_gives_each_name_its_own_data_whoever_else_is_listed():
    a, b, c = drawn("beat", names="abc")
    assert drawn("beat", names="ca") == [c, a]
    assert len({a.problem, b.problem, c.problem, drawn("beat", names="a", seed=1)[0].problem}) == 4


@pytest.mark.parametrize("topic", TOPICS)
def test_a_sheet_has_only_shared_functions_and_no_optimal_order(tmp_path, topic):
    (path,) = hand_out(tmp_path / "out", topic, ["Student 1"], jobs=5)
    student, values = Student(path), Opened(path, values=True)
    formulas = [cell.value for row in student.sheet.iter_rows() for cell in row if cell.data_type == "f"]
    assert {name for each in formulas for name in re.findall(r"([A-Z.]+)\(", each)} <= SHARED_FUNCTIONS
    assert student.book.sheetnames == ["Exercise"]

    # Along any row or column, or anywhere in the file's own text; by name, or by number from 0 or 1.
    lines = [*values.sheet.iter_rows(values_only=True), *values.sheet.iter_cols(values_only=True)]
    with zipfile.ZipFile(path) as book:
        texts = [book.read(part).decode() for part in book.namelist() if "theme" not in part]
    texts += [" ".join(str(value) for value in line if value is not None) for line in lines]
    names = " ".join(re.sub(r"\W+", " ", text) for text in texts)
    numbers, costs = " | ".join(texts[-len(lines) :]), student.costs()
    assert "A B C D E" in names
    for order in (order for order in costs if costs[order] == min(costs.values())):
        assert all(gap.join("ABCDE"[job] for job in order) not in names for gap in ("", " "))
        assert all(f" {' '.join(str(job + first) for job in order)} " not in numbers for first in (0, 1))


@pytest.mark.parametrize("topic", TOPICS)
def test_the_largest_sheet_fits_and_the_keys_answers_get_full_marks_on_it(topic):
    (exercise,) = drawn(topic, "neh" if TOPICS[topic].rule else None, "a", jobs=8, machines=5)
    handout = TOPICS[topic].handout(exercise, solved=True)
    assert handout.rows(0) < HIDDEN_ROW
    assert handout.sheet.names["xlflow_marks"].values == [10]
    assert handout.sheet.protected == (topic != "solver")


def test_the_model_finds_the_optimum_with_its_anchors_and_the_keys_false_one_without(tmp_path):
    (exercise,) = drawn("solver", names="a")
    path = tmp_path / "model.xlsx"
    path.write_bytes(render([TOPICS["solver"].handout(exercise, solved=True).sheet]))
    opened = Opened(path)
    assert minimum(opened) == pytest.approx((exercise.optimum, exercise.optimum))
    assert feedback(Opened(path, values=True))["Optimal"][1] == 2

    count = opened.sheet.defined_names["solver_num"]
    count.attr_text = str(int(count.attr_text) - 1)  # the anchors come last
    claim = opened.value("entry_unanchored")
    assert minimum(opened)[0] == pytest.approx(claim)
    assert claim == np.sum(exercise.problem.times, axis=0)[-1] < exercise.optimum


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("shedule", None, None, None), 'Did you mean "schedule"'),
        (("solver", "neh", None, None), "has no rule"),
        (("rule", "edd", None, None), "Choose from: johnson"),
        (("rule", "johnson", None, 4), "two or three machines"),
        (("beat", "cds", None, 2), "cannot be beaten"),
        (("beat", None, 9, None), "from 4 to 8"),
        (("beat", None, None, 0), "from 2 to 5"),
    ],
)
def test_what_makes_no_exercise_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        ExerciseRequest.of(*arguments, seed=0)
