"""Tables and columns that are not what they seem give the right problem or a question, and never another."""

import pytest

import xlflow
from tests.reading.awkward import KINDS, ordinary, write_awkward
from tests.reading.tables import read_grid, read_sheets, said, warned
from tests.reading.test_random_tables import SEEDS
from xlflow.reading.core.choices import Question

TIMES = ((25, 39), (37, 24), (28, 46), (31, 22))
PLAIN = "Job|Saw|Drill; Gear|25|39; Hub|37|24; Nut|28|46; Cog|31|22"


def beside(heading, *values):
    return ";".join(f"{row}|{value}" for row, value in zip(PLAIN.split(";"), (heading, *values), strict=True))


def outcomes(rows, depth=2, **choices):
    """The times and due dates of every problem that some answers lead to."""
    try:
        problem = read_grid(rows, **choices)
    except Question as question:
        for reading in question.readings if depth else ():
            yield from outcomes(rows, depth - 1, **choices | reading.changes)
    except xlflow.InputError:
        return
    else:
        yield problem.times, problem.due


@pytest.mark.parametrize("kind", KINDS)
def test_an_awkward_table_is_read_rightly_or_gets_a_question_with_the_right_answer(kind):
    for seed in SEEDS[::30]:
        rows, times, due = write_awkward(kind, seed)
        assert [*outcomes(rows, 0)] in ([], [(times, due)]), seed
        assert times is None or (times, due) in outcomes(rows), seed


def test_an_ordinary_table_in_unknown_words_gets_no_question():
    for seed in SEEDS[::6]:
        rows, times, _ = write_awkward(ordinary, seed)
        assert read_grid(rows).times == times, seed


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (f"{PLAIN}; Maintenance from||10; Maintenance to||14", "works straight through"),
        (f"{PLAIN}; Puffergröße|2|", "buffers"),
        (f"{PLAIN}; Batch size|1|4", "one job at a time"),
        (f"{PLAIN}; Operator|Ann|Bob", "one person at two machines"),
        (beside("Werkzeug", "T1", "T2", "T1", "T2"), "one tool in two places"),
        (beside("Operators", 1, 2, 1, 2), "one person at two machines"),
        (beside("Route", "main", "side", "main", "main"), "order of the table"),
    ],
)
def test_what_is_not_modelled_is_named_with_its_consequence(rows, words):
    problem = read_grid(rows)
    assert problem.times == TIMES
    assert words in warned(problem)


def test_a_material_is_named_without_a_warning():
    problem = read_grid(beside("Material", "oak", "ash", "oak", "elm"))
    assert ("never waits for its material" in said(problem), problem.warnings) == (True, ())


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (beside("Sublots", 12, 24, 12, 30), "split lots"),
        (beside("Oven capacity", 12, 24, 12, 30), "oven loads"),
        (beside("Weg", "Saw > Drill", "Drill > Saw", "Saw", "Saw > Drill"), "D3 holds the route"),
        (f"{PLAIN}; Buffer|20|30", "buffers"),
    ],
)
def test_what_may_not_be_modelled_is_a_question_that_names_it(rows, words):
    with pytest.raises(Question, match=words) as asked:
        read_grid(rows)
    assert read_grid(rows, **asked.value.readings[0].changes).times == TIMES


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (
            "Teil|Tiefe|Dicke|Brennzeit; A1|30|12|45; A2|42|15|38; A3|25|22|51",
            '"Brennzeit" is headed as a time',
        ),
        ("Máquina|Velocidad|Rendimiento; Torno|120|95; Fresa|80|90; Prensa|200|85", "no jobs"),
        ("Job|Anlauf|Schluss|Verzug; C|0|8|0; D|13|25|5; A|8|13|0; B|25|31|9", "finished plan"),
        ("Job|P1|P2|P3; A|0|1|0; B|0|0|1; C|1|0|0", "decision cells"),
        ("OF|Bobinado|Temple; OP-1|8|23; OP-2|19|54; OP-3|22|20", "rows or the columns"),
        ("1|1|12; 1|2|30; 2|1|15; 2|2|19; 3|1|8; 3|2|27", "row for each operation"),
        ("Job|Time|A|B|C; A|30|0|5|7; B|22|4|0|6; C|41|8|2|0", '"Time" and no setups'),
        ("Job|Saw|Drill|Paint; Gear|5|5|5; Hub|2|5|9; Nut|8|7|6; Cog|6|9|8; Reinigung||30|", "as a stop"),
    ],
)
def test_a_question_says_what_the_table_looks_like(rows, words):
    with pytest.raises(Question, match=words):
        read_grid(rows)


@pytest.mark.parametrize("name", ["Tool holder", "Stop valve", "Oven door", "Buffer plate"])
def test_a_job_may_have_such_a_word_in_its_name(name):
    assert read_grid(f"{PLAIN}; {name}|20|30").jobs[-1] == name


def test_a_row_can_be_left_out_or_made_a_job_by_its_label():
    assert read_grid(f"{PLAIN}; Rush|20|30", ignore=["rush"]).times == TIMES
    assert read_grid(f"{PLAIN}; Capacity|2|3", roles={"Capacity": "job"}).jobs[-1] == "Capacity"


@pytest.mark.parametrize("time", ["0", "", "-"])
def test_a_job_with_no_time_still_queues_unless_the_flow_is_flexible(time):
    rows = PLAIN.replace("24", time)
    assert all(words in warned(read_grid(rows)) for words in ("C3", "turn at Drill", "flexible"))
    assert read_grid(rows, flow="flexible").warnings == ()


def test_the_flexible_flow_is_suggested_once_however_many_times_are_0():
    problem = read_grid(PLAIN.replace("24", "0").replace("31", "0"))
    assert (said(problem) + warned(problem)).count("may do better") == 1


def test_starts_are_asked_about_only_if_no_plan_could_have_them():
    assert read_grid(beside("Start", 0, 25, 62, 90)).release is None
    with pytest.raises(Question) as asked:
        read_grid(rows := beside("Start", 40, 0, 0, 10))
    assert read_grid(rows, **asked.value.readings[0].changes).release == (40, 0, 0, 10)


@pytest.mark.parametrize(
    "table",
    [
        PLAIN,
        "Job|Machine|Time; A|Saw|5; A|Drill|22; B|Drill|4; B|Saw|3",
        "Job|Saw|Drill|Running on|Time left; A|5|39|Drill|22; B|7|4",
    ],
)
def test_a_second_sheet_is_a_question_only_if_it_holds_another_problem(table):
    problem = read_sheets(One=table, Two=table)
    assert problem == read_grid(table)
    assert problem.warnings == read_grid(table).warnings
    assert 'The same problem results from the sheet "Two"' in said(problem)
    with pytest.raises(Question, match="several sheets"):
        read_sheets(One=table, Two="23".join(table.rsplit("22", 1)))


def test_a_question_is_not_asked_if_every_answer_gives_the_same_problem():
    header, *jobs = PLAIN.split(";")
    assert read_grid(";".join([PLAIN, "", header, *reversed(jobs)])).times == TIMES
