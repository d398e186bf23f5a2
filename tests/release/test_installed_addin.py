"""After an upgrade, an add-in that was installed before it works, or says to run `xlflow install`.

The files in addins/ hold our own VBA modules as each release built them. They are never written again.
"""

import os
import re
import subprocess
import sys
import zipfile
from importlib import import_module
from pathlib import Path

import openpyxl
import pytest
from pyopenvba import ExcelFile

from tests.excel.clicks import TABLE, settle, sheet_names
from tests.excel.office import Office
from xlflow.excel.setup.addin import build, put_module

ADDINS = sorted(Path(__file__).with_name("addins").glob("*.zip"))
#: What every released add-in has Python run.
COMMAND = "import xlflow.excel.bridge as b; b.main()"
REMEDY = "xlflow install"
TIMES = [[3.0, 1.0, 2.0], [4.0, 5.0, 1.0], [2.0, 4.0, 7.0]]


@pytest.fixture(scope="module", params=ADDINS, ids=lambda path: path.stem)
def modules(request):
    with zipfile.ZipFile(request.param) as file:
        return {Path(name).stem: file.read(name).decode("ascii") for name in file.namelist()}


@pytest.fixture(scope="module")
def addin(modules, tmp_path_factory):
    """The released modules, beside xlwings' own."""
    path = tmp_path_factory.mktemp("addin") / "xlflow.xlam"
    path.write_bytes(build())
    with ExcelFile(path) as file:
        for name in set(file.module_names()) - {*modules, "xlwings", "Dictionary", "Sheet2"}:
            file.vba_project().delete_module(name)
        for name, source in modules.items():
            put_module(file, name, source)
        file.save(path)
    return path


@pytest.fixture(scope="module")
def vba(modules):
    return "\n".join(modules.values())


@pytest.fixture
def send(tmp_path):
    """Sends a request as Session.bas does with no workbook open, starts Python, and gives the reply."""
    folder = "Library/Containers/com.microsoft.Excel/Data/xlflow" if sys.platform == "darwin" else ".xlflow"
    exchange = tmp_path / folder / "exchange"
    exchange.mkdir(parents=True)

    def send(action, **options):
        lines = "".join(f"{key}%003D{value}%000A" for key, value in options.items())
        arguments = dict.fromkeys(("answers", "job", "position", "book", "protected"), "")
        arguments |= {"options": lines, "takes-sheets": "false"}
        request = [f"action={action}", "workbook=", *(f"argument.{k}={v}" for k, v in arguments.items())]
        (exchange / "7.request").write_bytes("\r\n".join([*request, ""]).encode("ascii"))
        subprocess.run(
            [sys.executable, "-E", "-P", "-B", "-c", COMMAND, "--wb=7", "--from_xl=1"],
            env={**os.environ, "HOME": str(tmp_path), "USERPROFILE": str(tmp_path)},
            check=True,
            timeout=120,
        )
        assert not (exchange / "7.request").exists()
        text = (exchange / "7.reply").read_text("ascii")
        pairs = (line.split("=") for line in text.splitlines())
        return {key: re.sub("%(.{4})", lambda code: chr(int(code[1], 16)), value) for key, value in pairs}

    return send


@pytest.fixture(scope="module")
def office(addin, tmp_path_factory):
    running = Office(addin, tmp_path_factory.mktemp("home"))
    yield running
    running.quit()


@pytest.mark.parametrize(("action", "options"), [("example", {"name": "workshop"}), ("solve", {})])
def test_a_request_with_no_version_is_told_to_install_again(send, action, options):
    assert REMEDY in send(action, **options)["error"]


def test_the_solve_macro_says_to_install_again_and_changes_nothing(office, tmp_path):
    office.reset()
    jobs = openpyxl.Workbook()
    for row in TABLE:
        jobs.active.append(row)
    jobs.save(tmp_path / "jobs.xlsx")
    book = office.open(tmp_path / "jobs.xlsx")
    office.run("Macros.XlflowSolve", "makespan", "buffered", "neh", 5.0)
    settle(office)
    [message] = office.messages
    assert REMEDY in message
    assert sheet_names(book) == ["Sheet"]


def test_check_installation_says_so_too(office):
    office.reset()
    office.run("Macros.XlflowCheck")
    settle(office)
    assert REMEDY in office.books.active.sheets[0]["A3"].value


@pytest.mark.parametrize(
    ("name", "given", "expected"),
    [
        ("FlowSolve", {"objective": "makespan", "iterations": 5.0}, [[3], [2], [1]]),
        ("FlowRule", {"rule": "spt"}, [[1], [2], [3]]),
        ("FlowMakespan", {}, 23),
        ("FlowMeasure", {"objective": "tardiness", "due": [[5.0], [6.0], [9.0]]}, 22),
        ("FlowTimes", {"moment": "finish"}, [[3, 4, 6], [7, 12, 13], [9, 16, 23]]),
        ("FlowCycles", {"flow": "synchronous"}, [[3], [4], [5], [4], [7]]),
        ("FlowBound", {}, 16),
        ("FlowRank", {"order": [[3.0], [2.0], [1.0]], "result": "rank"}, 1.5),
    ],
)
def test_a_worksheet_function_still_takes_what_the_addin_sends(vba, name, given, expected):
    """The add-in sends every argument, by position. xlwings makes each a grid, or None if it is left out."""
    [(module, function)] = re.findall(r'CallUDF\("([\w.]+)", "(\w+)"', vba)
    [sent] = re.findall(rf'FormulaResult\("{name}", Array\((.*)\)\)', vba)
    grids = {key: value if isinstance(value, list) else [[value]] for key, value in given.items()}
    arguments = map({"times": TIMES, **grids}.get, re.findall(r"CellValues\((\w+)\)", sent))
    answer = getattr(import_module(module), function)(name, *arguments)
    assert answer == expected
