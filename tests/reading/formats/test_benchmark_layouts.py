"""The layouts of the public benchmarks, with made-up numbers."""

import pytest

import xlflow

pytestmark = pytest.mark.usefixtures("worded_as_flags")

TIMES = ((5, 9), (7, 4), (8, 6))
TAILLARD = (
    "number of jobs, number of machines, initial seed, upper bound and lower bound :\n"
    "  3  2  12345  30  26\nprocessing times :\n 5 7 8\n 9 4 6\n"
)
PAIRS = "3 2\n0 5 1 9\n0 7 1 4\n0 8 1 6\n"
SETUPS = f"{PAIRS}SSD\nM0\n0 1 2\n3 0 4\n5 6 0\nM1\n0 7 7\n7 0 7\n7 7 0\n"
DATES = f"{PAIRS}Reldue\n-1 20 -1 2\n-1 -1 -1 1\n-1 25 -1 3\n"
LIBRARY = "Two instances.\n+++\ninstance one\n+++\nThe first\n1 1\n0 3\n+++\ninstance two\n+++\nThe second\n"
LIBRARY += f"{PAIRS}+++ END OF DATA +++\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "instance.txt").write_bytes(text.encode())
        return xlflow.read(tmp_path / "instance.txt", **options)

    return read


HABITS = [
    str,
    str.upper,
    str.lower,
    lambda text: text.replace("\n", "\r\n\r\n"),
    lambda text: text.replace(" ", "\t"),
    lambda text: f"# Made up for a test\n\n{text}",
]


@pytest.mark.parametrize("text", [TAILLARD, PAIRS, SETUPS, DATES])
@pytest.mark.parametrize("habit", HABITS)
def test_each_layout_gives_the_times(read, text, habit):
    assert read(habit(text)) == read(text)
    assert read(text).times == TIMES


def test_setups_are_from_the_row_to_the_column_with_none_at_the_start(read):
    assert read(SETUPS).setups[0] == ((0, 1, 2), (3, 0, 4), (5, 6, 0), (0, 0, 0))


def test_minus_one_is_no_date(read):
    problem = read(DATES)
    assert (problem.due, problem.weight, problem.release) == ((20, None, 25), (2, 1, 3), None)


@pytest.mark.parametrize(
    ("text", "name"), [(LIBRARY, "two"), (TAILLARD.replace("5 7", "1 1") + TAILLARD, "2")]
)
def test_a_file_of_several_instances_is_a_question(read, text, name):
    with pytest.raises(xlflow.InputError, match=f"--sheet {name}"):
        read(text)
    assert read(text, sheet=name.upper()).times == TIMES
    with pytest.raises(xlflow.InputError, match='no instance "nine"'):
        read(text, sheet="nine")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAIRS[:-8], "cut short"),
        (TAILLARD[:-7], "cut short"),
        (PAIRS + "0 1 1 1\n", "line 5 .* Check the size"),
        (TAILLARD + "1 2 3\n", "should end after 2 machines"),
        (PAIRS.replace("0 7 1 4", "1 7 0 4"), "line 3 .* in order"),
        (PAIRS.replace("7", "x"), "line 3 .* 4 whole numbers"),
        (PAIRS.replace("7", "-7"), "cannot be negative"),
        (SETUPS.replace("M1", "M5"), 'should be "M1"'),
        (PAIRS.replace("3 2", "9000 2"), "too large"),
    ],
)
def test_a_broken_instance_names_its_line(read, text, message):
    with pytest.raises(xlflow.InputError, match=message):
        read(text)
