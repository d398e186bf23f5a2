"""No workbook of ours breaks a limit of Excel's, or the Open XML schemas."""

import io
import re
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openxml_audit import OpenXmlValidator

from xlflow import OutputError, Problem, evaluate
from xlflow.cells.grid import Spot
from xlflow.sheets import sheets_of
from xlflow.sheets.core.canvas import Chart, Sheet
from xlflow.sheets.core.formulas import Term
from xlflow.sheets.core.limits import require_limits
from xlflow.sheets.core.writer import render
from xlflow.shop.core.checks import MOST_MACHINES

WORKBOOKS = Path(__file__).parents[3] / "workbooks"


def formula(text):
    return lambda sheet: sheet.put(0, 0, Term(text, 0))


def chart(series):
    drawn = Chart({"type": "line"}, [{"values": "=Large!$A$1"}] * series, {}, "")
    return lambda sheet: sheet.charts.append((Spot(0, 0), drawn))


@pytest.mark.parametrize(
    ("draw", "most", "words"),
    [
        (lambda n: formula("1" + " " * (n - 2)), 8192, "formula in A1 has 8,193 characters"),
        (lambda n: formula(f'SUM({"1," * (n - 1)}MAX(1,2))&",,"'), 255, "256 arguments"),
        (lambda n: formula("N(" * n + '(("(("))' + ")" * n), 64, "65 levels"),
        (lambda n: formula('"""😀' + "x" * (n - 3) + '"'), 255, "a text of 256 characters"),
        (chart, 255, "256 series"),
        (lambda n: lambda sheet: sheet.names.update({"n" * n: 1}), 255, "name has 256 characters"),
        (lambda n: lambda sheet: sheet.put(0, n - 1, 1), 16_384, "16,385 columns"),
    ],
)
def test_the_writer_takes_what_excel_does_and_no_more(draw, most, words):
    def sheet_at(size):
        sheet = Sheet("Large")
        sheet.put(1, 0, 1)
        draw(size)(sheet)
        return sheet

    assert render([sheet_at(most)])
    with pytest.raises(OutputError, match=words):
        render([sheet_at(most + 1)])


def test_a_text_that_no_cell_holds_is_cut_visibly():
    sheet = Sheet("Long")
    sheet.put(0, 0, "😀" * 20_000)
    assert openpyxl.load_workbook(io.BytesIO(render([sheet]))).active["A1"].value == "😀" * 16_383 + "…"


@pytest.mark.parametrize("layout", ["schedule", "grid", "sequence"])
@pytest.mark.parametrize("flow", ["no-wait", "synchronous"])
def test_each_layout_takes_the_most_machines(layout, flow):
    problem = Problem(np.ones((2, MOST_MACHINES)), flow=flow, due=[1, 2])
    sheets = sheets_of(evaluate(problem), layout)
    assert sheets
    for sheet in sheets:
        require_limits(sheet, ["1"] * len(sheet.names))


@pytest.fixture(scope="module")
def schema_faults():
    """Validates with the Open XML SDK's schemas and rules, which the package openxml-audit has."""
    validator = OpenXmlValidator()
    return lambda path: [str(error) for error in validator.validate(path).errors]


@pytest.mark.parametrize("path", sorted(WORKBOOKS.glob("*.xlsx")), ids=lambda path: path.stem)
def test_the_example_workbooks_are_valid_open_xml(schema_faults, path):
    assert schema_faults(path) == []


def test_the_validator_would_notice_a_slip_in_what_we_add_to_a_chart(schema_faults, tmp_path):
    with (
        zipfile.ZipFile(WORKBOOKS / "workshop.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, re.sub(b'cap="flat"', b'cap="square"', old.read(name)))
    assert any("cap" in fault for fault in schema_faults(tmp_path / "b.xlsx"))
