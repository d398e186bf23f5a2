"""A misspelt machine is refused, and a machine with a similar name is not."""

import pytest

from tests.reading.tables import read_grid, read_sheets
from xlflow import InputError
from xlflow.reading.classify.misspellings import is_typing_error

REFUSAL = 'holds "Lahte". Did you mean "Lathe", as in 3 other cells[?] If it is another machine, list it'


def operations(last="D|1|Saw|2; D|2|Lahte|6", second="B|1|Lathe|3; B|2|Saw|4", job="Job"):
    return f"{job}|Step|Machine|Time; A|1|Saw|5; A|2|Lathe|9; {second}; C|1|Saw|1; C|2|Lathe|7; {last}"


@pytest.mark.parametrize(
    ("sheets", "cell"),
    [
        ({"Jobs": operations()}, "C9"),
        ({"Jobs": operations(second="B|1|Saw|4; B|2|Lathe|3")}, "C9"),
        ({"Jobs": operations(), "Machines": "Stage|Count; Saw|2; Lathe|1"}, "C9"),
        ({"Orders": "Order|Product|Quantity; 1|A|2; 2|D|3", "Routings": operations(job="Product")}, "C9"),
        (
            {
                "Jobs": "Job|Machine 1|Time 1|Machine 2|Time 2; "
                "A|Saw|5|Lathe|9; B|Lathe|3|Saw|4; C|Saw|1|Lathe|7; D|Saw|2|Lahte|6; E|Saw|1"
            },
            "D5",
        ),
        (
            {
                "Times": "Job|Op 1|Op 2; A|5|9; B|3|4; C|1|7; D|2|6",
                "Routes": "Job|Op 1|Op 2; A|Saw|Lathe; B|Lathe|Saw; C|Saw|Lathe; D|Saw|Lahte",
            },
            "C5",
        ),
    ],
    ids=["list", "line", "with machines", "order book", "routing sheet", "by step"],
)
def test_a_misspelt_machine_is_refused_with_its_cell(sheets, cell):
    with pytest.raises(InputError, match=f"cell {cell} {REFUSAL}"):
        read_sheets(**sheets)


def test_a_machine_that_is_listed_is_meant():
    assert "Lahte" in read_sheets(Jobs=operations(), Machines="Stage|Count; Lahte|1").machines


def test_a_machine_is_meant_if_its_job_visits_the_other_too():
    assert "Lahte" in read_grid(operations(last="D|1|Lathe|2; D|2|Lahte|6")).machines


def test_a_machine_that_is_used_nearly_as_often_is_meant():
    assert "Lahte" in read_grid(operations(last="D|1|Saw|2; D|2|Lahte|6; E|1|Lahte|1; E|2|Saw|8")).machines


@pytest.mark.parametrize(
    "pair",
    [
        *(f"{typed}|Lathe" for typed in ("Lahte", "Lath", "Lathee", "athe", "Kathe", "Laithe", "La the")),
        *("Pres 2|Press 2", "Press2|Press 2", "M-1|M1", "Swa|Saw", "Saww|Saw", "Frase|Fräse"),
    ],
)
def test_typing_errors(pair):
    assert is_typing_error(*pair.split("|"))


@pytest.mark.parametrize(
    "pair",
    [
        *("Press 2|Press 1", "Press 2|Press", "Press 11|Press 1", "Mill 1002|Mill 1020", "Cell 1-2|Cell 12"),
        *("Lathe B|Lathe A", "Lathe B|Lathe", "LatheB|LatheA", "LatheB|Lathe", "LATHEB|LATHEA", "AB|BA"),
        *("Oven VII|Oven VIII", "VMC|HMC", "Drill|Mill", "Pres 2|Press 1", "数控车床|数控铣床"),
    ],
)
def test_other_machines(pair):
    assert not is_typing_error(*pair.split("|"))
