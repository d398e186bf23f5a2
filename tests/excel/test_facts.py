"""What the real VBA tells Python about a workbook, in LibreOffice."""

import datetime

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.excel.clicks import TABLE
from tests.excel.simulator import describe, load
from xlflow.cells.grid import parse_area
from xlflow.excel.core.facts import sheets_in
from xlflow.excel.core.pairs import read_pairs
from xlflow.excel.workbook.in_place import spots_in


@pytest.fixture
def request_for(office, tmp_path):
    """Opens a workbook, and gives the request of a click in it. No Python is started."""

    def request(book):
        book.save(tmp_path / "jobs.xlsx")
        office.open(tmp_path / "jobs.xlsx")
        kept = tmp_path / "request"
        script = f'cp "{office.places.exchange}/$1.request" "{kept}"; touch "{office.home}/python-ended"'
        (office.home / "run-python").write_text(script)
        office.call_python("solve")
        return read_pairs(kept)

    return request


def comparable(request):
    """With a format for each cell, in one spelling, and without what the simulator cannot calculate."""
    return [
        vars(sheet)
        | {
            "formats": {
                spot: code.lower().replace("\\", "")
                for area, code in sheet.formats.items()
                for spot in spots_in(area)
            },
            "handed": {spot: content.value for spot, content in sheet.handed.items()},
        }
        for sheet in sheets_in(request).values()
    ]


def test_the_simulator_says_what_the_vba_says(request_for, tmp_path):
    book = openpyxl.Workbook()
    jobs, notes = book.active, book.create_sheet("Zoë's notes")
    for row in [*TABLE, ["Stool", 0.125, datetime.date(2027, 1, 4), "#N/A"]]:
        jobs.append(row)
    jobs["B3"].number_format = jobs["B5"].number_format = "[h]:mm"
    jobs.row_dimensions[3].hidden = jobs.protection.sheet = True
    jobs.defined_names["xlflow_flow"] = DefinedName("xlflow_flow", attr_text='"no-wait"')
    jobs.defined_names["solver_adj"] = DefinedName("solver_adj", attr_text="Sheet!$B$2:$B$4")
    jobs.defined_names["other"] = DefinedName("other", attr_text="Sheet!$A$1")
    notes["B2"], notes["B3"] = "é" * 300, -0.5
    sent = request_for(book)
    assert comparable(sent) == comparable(describe(load(tmp_path / "jobs.xlsx"), "Sheet"))
    assert (sent["sheet 1 handed-columns"], sent["sheet 1 value D5"]) == ("4 ", "e")


def test_a_protected_sheet_with_a_cell_far_away_is_cut_to_its_table(request_for):
    book = openpyxl.Workbook()
    for row in [*TABLE, *[[]] * 10, *[TABLE[1]] * 40]:
        book.active.append(row)
    book.active["ZZ90000"], book.active.protection.sheet = "far", True
    area = parse_area(request_for(book)["sheet 1 area"])
    assert area.joined(parse_area("A1:D54")) == area
    assert len(area.rows) * len(area.columns) < 3000
