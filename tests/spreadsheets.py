"""Editing workbooks as a person would, recalculating them in LibreOffice, and reading them back."""

import os
import re
import shutil
import subprocess
import tempfile
import zipfile
from contextlib import nullcontext
from datetime import datetime, timedelta
from pathlib import Path
from unittest import mock

import openpyxl
import pytest

from xlflow.cells.grid import parse_area

_USUAL_PLACES = (
    "soffice",
    "/Applications/LibreOffice.app/Contents/MacOS/soffice",
    r"C:\Program Files\LibreOffice\program\soffice.exe",
)


def libreoffice():
    """Its program. The test is skipped without it, unless XLFLOW_REQUIRE_LIBREOFFICE is set."""
    if program := next(filter(None, map(shutil.which, _USUAL_PLACES)), None):
        return program
    give_up = pytest.fail if os.environ.get("XLFLOW_REQUIRE_LIBREOFFICE") else pytest.skip
    return give_up("needs LibreOffice, which is not installed")


def convert(paths, kind, folder):
    with tempfile.TemporaryDirectory() as profile:
        options = [f"-env:UserInstallation={Path(profile).as_uri()}", "--headless", "--convert-to", kind]
        subprocess.run([libreoffice(), *options, "--outdir", folder, *paths], check=True, capture_output=True)


class Opened:
    """A workbook's first sheet: its formulas, or with `values` what is stored for them."""

    #: Reading and saving the charts would take a third of the time.
    keeps_charts = False

    def __init__(self, path, values=False):
        self.path = path
        without_charts = mock.patch("openpyxl.reader.excel.find_images", return_value=([], []))
        with nullcontext() if self.keeps_charts else without_charts:
            self.book = openpyxl.load_workbook(path, data_only=values)
        self.sheet = self.book.worksheets[0]

    def area(self, marker):
        return parse_area(self.sheet.defined_names[f"xlflow_{marker}"].attr_text.rpartition("!")[2])

    def cells(self, marker):
        return self.sheet[str(self.area(marker))]

    def values(self, marker):
        return [[cell.value for cell in row] for row in self.cells(marker)]

    def value(self, marker):
        return self.values(marker)[0][0]

    def type(self, marker, row, column, value):
        """Into a cell counted from the marked range's corner. Text stays text, as in a cell formatted so."""
        first = self.area(marker).first
        cell = self.sheet.cell(first.row + row + 1, first.column + column + 1)
        cell.value = value
        if isinstance(value, str):
            cell.data_type = "s"

    def retype_order(self, names):
        across = len(self.area("sequence").columns) > 1
        for position, name in enumerate(names):
            self.type("sequence", *((0, position) if across else (position, 0)), name)

    def beside(self, label, offset=1):
        """The value to the right of the first cell that holds this label."""
        cell = next(cell for row in self.sheet.iter_rows() for cell in row if cell.value == label)
        return cell.offset(0, offset).value


def recalculate(workbooks, folder):
    """{name: Opened with formulas} → {name: Opened with LibreOffice's values}.

    Saving through openpyxl drops every stored value, so LibreOffice has to work each one out.
    """
    paths = {name: folder / f"edited-{number}.xlsx" for number, name in enumerate(workbooks)}
    for name, opened in workbooks.items():
        opened.book.save(paths[name])
    convert(paths.values(), "xlsx", folder / "recalculated")
    return {name: Opened(folder / "recalculated" / path.name, values=True) for name, path in paths.items()}


def assert_same_values(stored, recalculated):
    """Every formula of the first sheet has a stored value, and it is the one that LibreOffice gets."""
    with zipfile.ZipFile(stored) as book:
        formulas = re.findall(r'<c r="(\w+)"[^>]*><f', book.read("xl/worksheets/sheet1.xml").decode())
    assert formulas
    ours = Opened(stored, values=True).sheet
    for address in formulas:
        theirs = recalculated.sheet[address].value
        assert recalculated.sheet[address].data_type != "e", address
        assert ours[address].value is not None or ours[address].data_type == "str", address
        tolerance = timedelta(milliseconds=2) if isinstance(theirs, datetime) else 1e-9
        assert ours[address].value == (pytest.approx(theirs, abs=tolerance) if theirs else theirs), address


def chart_xml(path, number=1):
    with zipfile.ZipFile(path) as book:
        return book.read(f"xl/charts/chart{number}.xml").decode()


def chart_series(path, opened):
    """(colour or None, name, xs, ys) for each series of the chart in `path`, with the cells of `opened`."""
    for series in re.findall(r"<c:ser>.*?</c:ser>", chart_xml(path)):
        *name, xs, ys = (
            [cell.value for row in opened.sheet[str(parse_area(reference))] for cell in row]
            for reference in re.findall(r"<c:f>[^<]*!([^<]*)</c:f>", series)
        )
        colour = re.search(r'<a:ln w=[^>]*><a:solidFill><a:srgbClr val="(\w+)"', series)
        yield colour and f"#{colour[1]}", name[0][0] if name else None, xs, ys
