"""Nothing in a workbook, or beside it, can change what runs.

xlwings' real VBA, as patched, runs in LibreOffice up to the point where it hands over a command line.
A real shell then runs that line, in the workbook's folder.
"""

import os
import re
import subprocess
import sys

import openpyxl
import pytest

from tests.excel.office import Office, VbaError
from xlflow import XlflowError
from xlflow.excel.core.configuration import configuration
from xlflow.excel.core.pairs import read_pairs, write_pairs
from xlflow.excel.core.places import Places
from xlflow.excel.core.protocol import PROTOCOL
from xlflow.excel.setup.launcher import COMMAND, launcher_module, patched, xlwings_file

# What only Windows or a Mac has.
SYSTEM = {
    'CreateObject("WScript.Shell")': "New RecordingShell",
    "Timer() + Application.Hwnd": "1",  # LibreOffice's Randomize overflows at a late time of day
    "Application.Hwnd": "1",
    "Application.Path": '"Excel.app"',
    'InStrRev(Folder, "\\")': 'InStrRev(Folder, "/")',
    'Environ("ComSpec")': '"CMD"',
    "ExitCode = AppleScriptTask(": "Inform Choose(3, ",
}


@pytest.fixture(scope="module", params=["win32", "darwin"])
def launching(request, addin, tmp_path_factory):
    """A LibreOffice with xlwings' own module, set to use a Python in a folder with an awkward name."""
    source = launcher_module()
    for theirs, ours in SYSTEM.items():
        assert theirs in source
        source = source.replace(theirs, ours)
    home = tmp_path_factory.mktemp("home")
    office = Office(addin, home, mac=request.param == "darwin", modules={"xlwings": source})
    office.python = home / "Zoë's Python"
    office.python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    office.python.chmod(0o755)
    office.places.configuration.write_bytes(configuration(Places(home, request.param), office.python))
    yield office
    office.quit()


@pytest.fixture
def received(tmp_path):
    """A workbook that tries each of xlwings' ways to bring code. Any that works leaves a file "ran"."""
    settings = {
        **dict.fromkeys(
            ["INTERPRETER", "INTERPRETER_WIN", "INTERPRETER_MAC"], str(tmp_path / "their-python")
        ),
        "PYTHONPATH": str(tmp_path),
        "ADD_WORKBOOK_TO_PYTHONPATH": "true",
        "USE UDF SERVER": "True",
        "LICENSE_KEY": "theirs",
    }
    book = openpyxl.Workbook()
    for name in ("xlwings.conf", "xlflow.conf", "myaddin.conf"):
        (tmp_path / name).write_text("".join(f'"{key}","{value}"\n' for key, value in settings.items()))
        sheet = book.create_sheet(name)
        for setting in settings.items():
            sheet.append(setting)
    book.create_sheet("xlflow.py")["A1"] = code = "open('ran', 'w')"
    for module in ("xlflow", "xlwings", "numpy", "json", "sitecustomize"):
        (tmp_path / f"{module}.py").write_text(code)
    (tmp_path / "their-python").write_text("#!/bin/sh\ntouch ran\n")
    (tmp_path / "their-python").chmod(0o755)
    book.save(tmp_path / "$(touch ran).xlsx")
    return tmp_path / "$(touch ran).xlsx"


def shell_command(office):
    """What the add-in last handed to the system, as a line for sh."""
    if not office.mac:
        return office.messages[-1].removeprefix("CMD /C ")
    script = next(xlwings_file("").glob("*.applescript")).read_text("mac_roman")
    flags = re.search(r'PythonInterpreter & "(.*?) -c ', script)[1]
    path, python, command, book, _, _ = office.messages[-1].split("|")
    code = f"import xlwings.utils;xlwings.utils.prepare_sys_path('{path}');{command}"
    return f'{python}{flags} -c "{code}" "--wb={book}"'


def test_a_received_workbook_cannot_change_what_runs(launching, received):
    launching.reset()
    launching.open(received)
    launching.call_python("echo")
    launching.run("Bridge.AbandonCall")
    launching.run("Launch.RunPython")
    command = re.sub(r" 2> .*", "", shell_command(launching))
    assert COMMAND in command
    assert str(received.parent) not in command
    assert "touch" not in command

    places, call = launching.places, launching.run("Bridge.CallNumber")
    request = {"protocol": PROTOCOL, "action": "echo", "by": "us"}
    write_pairs(places.exchange / f"{call}.request", request)
    environment = {**os.environ, "HOME": str(launching.home), "PYTHONPATH": "."}
    subprocess.run(command, shell=True, cwd=received.parent, env=environment, check=True)
    assert read_pairs(places.exchange / f"{call}.reply") == request
    assert not (received.parent / "ran").exists()


def test_nor_can_it_change_the_server_of_the_worksheet_functions(launching, received):
    launching.reset()
    before = launching.run("xlwings.XLPyCommand")
    launching.open(received)
    assert launching.run("xlwings.XLPyCommand") == before
    assert ' -E -P -B -c "import sys, os;import xlwings.utils;' in before
    assert r"prepare_sys_path(\"false\")" in before
    assert " /C " in before  # under /K, the DLL would wait two minutes for a Python that has failed
    assert launching.mac or str(launching.python) in before


def test_no_procedure_of_xlwings_is_left_taking_something_to_run():
    taking = re.findall(r"(?m)^(?:Public |Private )?(?:Sub|Function) (\w+)\((?!\))", launcher_module())
    assert taking == ["WScript", "ParentFolder"]
    assert not re.search(r"(?m)^ *(Public )?Declare", launcher_module())


@pytest.mark.parametrize("procedure", ["CreateFlag", "DeleteFile"])
def test_the_addin_changes_no_file_outside_its_exchange_folder(office, procedure):
    for path in (office.places.configuration, office.places.exchange / "../xlflow.conf"):
        with pytest.raises(VbaError, match="error 75"):
            office.run(f"Files.{procedure}", str(path))
    assert office.places.configuration.exists()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (" -B -c ", " -c "),
        ("Function XLPyCommand(", "Function ServerCommand("),
        ("    XLPyLoadDLL\n", "    ChDir ActiveWorkbook.Path\n"),
        ('"myaddin"', '"other"'),
    ],
)
def test_the_build_refuses_an_xlwings_whose_vba_has_changed(old, new):
    source = xlwings_file("xlwings_custom_addin.bas").read_text("cp1252")
    with pytest.raises(XlflowError, match="cannot be built safely"):
        patched(source.replace(old, new))
