"""Sheets of ours that a person has typed on, and their own copies of Baker's figures."""

import openpyxl
import pytest

import xlflow
from tests.reading.tables import read_grid, warned
from xlflow.cells.grid import parse_area
from xlflow.reading.core.choices import Question

pytestmark = pytest.mark.usefixtures("worded_as_flags")

PROBLEM = xlflow.Problem([[5, 9], [7, 4], [8, 6]], jobs=["A", "B", "C"], machines=["Saw", "Drill"])


@pytest.fixture
def edited(tmp_path):
    def edited(row, column, values, *, down=False):
        """Counted from the corner of the job data."""
        xlflow.write(xlflow.evaluate(PROBLEM), path := tmp_path / "plan.xlsx")
        book = openpyxl.load_workbook(path)
        sheet = book.worksheets[0]
        top, left = parse_area(sheet.defined_names["xlflow_jobs"].attr_text.rpartition("!")[2]).first
        for step, value in enumerate(values):
            sheet.cell(top + 1 + row + step * down, left + 1 + column + step * (not down), value)
        book.save(path)
        return xlflow.read(path)

    return edited


@pytest.mark.parametrize("row", [["Total", 20, 19], ["Checked by Ann"]])
def test_a_total_or_a_note_below_the_jobs_is_no_job(edited, row):
    assert edited(4, 0, row).times == PROBLEM.times


def test_a_machine_typed_after_a_gap_gets_a_warning(edited):
    assert "were not read" in warned(edited(0, 4, ["Pack", 1, 2, 3], down=True))


def test_an_added_machine_in_its_own_unit_is_a_question(edited):
    with pytest.raises(xlflow.InputError, match="--unit minutes"):
        edited(0, 3, ["Dry (h)", 1, 2, 3], down=True)


def test_due_dates_among_the_machines_get_a_warning(edited):
    assert 'since it stands among them: "Due"' in warned(edited(0, 2, ["Due"]))


@pytest.mark.parametrize(
    "rows",
    [
        *(
            f"||||{label}|1|2|3|4|5|{total}; Job|L|P1|P2|U; 1|7|15|3|2|0|1; 2|6|6|9|3|1|0; |||||1|1"
            for label, total in (("Cycle #", "Makespan"), ("Número de ciclo", ""))
        ),
        *(
            f"{position}||1|2; |L|7|6; |P1|15|6; |P2|3|9; |U|2|3;; {sequence}||2|1;; {cycle}||1|2|3|4|5"
            for position, sequence, cycle in (
                ("Job", "Order", "Cycle number"),
                ("Position", "Reihenfolge", "Takt"),
            )
        ),
    ],
)
def test_a_copy_of_a_figure_may_have_other_labels(rows):
    problem = read_grid(rows)
    assert (problem.times, problem.unload, problem.origin.sequence) == (
        ((7, 15, 3), (6, 6, 9)),
        (2, 3),
        ("2", "1"),
    )


@pytest.mark.parametrize("layout", ["schedule", "grid", "sequence"])
def test_a_copy_without_the_hidden_names_points_to_the_job_data(tmp_path, layout):
    xlflow.write(xlflow.solve(PROBLEM, method="spt"), tmp_path / "plan.xlsx", layout=layout)
    rows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx", data_only=True).worksheets[0].values)
    with pytest.raises(Question, match="lost its hidden names") as asked:
        read_grid(rows)
    assert read_grid(rows, **asked.value.readings[0].changes).times == PROBLEM.times
