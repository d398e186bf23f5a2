"""xlwings' VBA module, cut down and patched so that nothing in or beside a workbook chooses what runs.

A workbook needs no macros of its own to call an add-in: a formula or a shape can name any procedure. So only
the procedures that start Python are kept, and none of them is left taking a command or a program to run.
"""

import re
from importlib.metadata import distribution, version
from pathlib import Path
from typing import NamedTuple

from xlflow.shop.core.errors import XlflowError

COMMAND = "import xlflow.excel.bridge as b; b.main()"
#: -P keeps the working folder off the module path, and -E keeps PYTHONPATH from putting it back.
FLAGS = ("-E", "-P")

_PROCEDURE = re.compile(r"^(?:Public |Private )?(Sub|Function) (\w+)\(.*?^End \1$", re.MULTILINE | re.DOTALL)
_DECLARATIONS = "the declarations"
_FLAGS = " ".join(FLAGS)


class Patch(NamedTuple):
    """Replaces the matches of a regular expression, of which there must be exactly `expected`."""

    pattern: str
    replacement: str
    expected: int = 1


# As its module path, xlwings takes "false" to mean: add nothing. Even an empty entry is the working folder.
_NO_MODULE_PATH = 'PYTHONPATH = "false"'
# A bare cmd.exe would be looked for in Excel's working folder first.
_SYSTEM_SHELL = 'Environ("ComSpec") & " '
# The configuration names Python by its path, so xlwings' branches that activate conda are never taken.
_NO_CONDA_VARIABLES = Patch(r"(, )?CondaCmd As String, CondaPath As String, CondaEnv As String(?(1)|, )", "")
_NO_CONDA_BRANCH = Patch(r"(?s)^ *CondaPath = GetConfig.*?^    End If\n", "")

#: The parts that are kept. GetConfig and FileExists, which they call, are ours.
_PATCHES: dict[str, tuple[Patch, ...]] = {
    _DECLARATIONS: (
        Patch(r"^'Version:", "Option Private Module\n'Version:"),
        Patch(r'"myaddin"', f'"xlflow"\nPrivate Const PythonCommand As String = "{COMMAND}"'),
        Patch(r"^( +)Declare ", r"\1Private Declare ", 5),
        Patch(r"^.* Function system Lib .*\n", "", 2),
    ),
    "ExecuteWindows": (
        Patch(
            r"ExecuteWindows\([^)]*\) As Integer",
            "ExecuteWindows() As Integer\n"
            "    Dim IsFrozen As Boolean, FrozenArgs As String, PYTHON_WIN As String, PYTHONPATH As String\n"
            f'    PYTHON_WIN = GetConfig("INTERPRETER_WIN")\n    {_NO_MODULE_PATH}',
        ),
        Patch(r'"cmd\.exe ', _SYSTEM_SHELL),
        # Without importing xlwings first, so that the worker starts sooner.
        Patch(r' -B -c ""import xlwings.*?\); ', f' {_FLAGS} -B -c ""'),
        Patch(r"ActiveWorkbook\.Name", "CallNumber()"),
        Patch(r"^ *MsgBox .*\n", ""),
        Patch(r"Call ShowError\(LOG_FILE\)", "FileCopy LOG_FILE, StartLog()"),
        _NO_CONDA_VARIABLES,
        _NO_CONDA_BRANCH,
        Patch(r", condaExcecutable As String|CondaCmd & ", "", 2),
    ),
    "ExecuteMac": (
        _NO_CONDA_VARIABLES,
        Patch(
            r"ExecuteMac\([^)]*\)",
            "ExecuteMac()\n    Dim PYTHON_MAC As String, PYTHONPATH As String\n"
            f'    PYTHON_MAC = GetConfig("INTERPRETER_MAC")\n    {_NO_MODULE_PATH}',
        ),
        Patch(r"ToPosixPath\(PYTHON_MAC\)", f'ShellQuoted(PYTHON_MAC) & " {_FLAGS}"'),
        Patch(r"LOG_FILE = Environ.*", "LOG_FILE = StartLog()"),
        Patch(r"ActiveWorkbook\.Name", "CallNumber()"),
        # Launch.bas reports failures, in plain words.
        Patch(r"^ *On Error GoTo AppleScriptErrorHandler\n", ""),
        Patch(r"(?s)^ *' If there's a log at this point.*vbCritical\n", ""),
    ),
    "XLPyCommand": (
        Patch(r"PYTHONPATH = AddExcelDir & .*", _NO_MODULE_PATH),
        _NO_CONDA_VARIABLES,
        Patch(r"(?s)^ *CondaPath = GetConfig.*?^    Else\n    (.*?\n)    End If\n", r"\1"),
        Patch(r'"cmd\.exe ', _SYSTEM_SHELL),
        Patch(r" -B -c ", f" {_FLAGS} -B -c "),
        # Under /K the shell would outlive a Python that fails, and the DLL would wait two minutes for it.
        Patch(r" /K ", " /C "),
    ),
    "XLPyLoadDLL": (_NO_CONDA_VARIABLES, _NO_CONDA_BRANCH, Patch(r" Or \(CondaPath .*\)", "")),
    "XLPy": (),
    "WScript": (),
    "ParentFolder": (),
    "CreateGUID": (),
}


def xlwings_file(name: str) -> Path:
    """A file of the installed xlwings, found without importing it."""
    return Path(str(distribution("xlwings").locate_file(f"xlwings/{name}")))


def launcher_module() -> str:
    return patched(xlwings_file("xlwings_custom_addin.bas").read_text("cp1252"))


def patched(source: str) -> str:
    procedures = list(_PROCEDURE.finditer(source))
    parts = {match[2]: match[0] for match in procedures}
    parts[_DECLARATIONS] = source[: procedures[0].start()] if procedures else ""
    kept = "\n\n".join(_apply(name, parts.get(name), patches) for name, patches in _PATCHES.items())
    if "ActiveWorkbook" in kept:
        raise _unfamiliar("it looks at the active workbook in a new place")
    return kept + "\n"


def _apply(name: str, part: str | None, patches: tuple[Patch, ...]) -> str:
    if part is None:
        raise _unfamiliar(f"{name} is missing")
    for patch in patches:
        part, count = re.subn(patch.pattern, patch.replacement, part, flags=re.MULTILINE)
        if count != patch.expected:
            raise _unfamiliar(f"in {name}, {patch.pattern} matches {count} times, not {patch.expected}")
    return part


def _unfamiliar(how: str) -> XlflowError:
    return XlflowError(
        f"The add-in cannot be built safely from xlwings {version('xlwings')}, whose VBA has changed: {how}. "
        'In xlflow\'s folder, run "pip install -c requirements.lock ." to get versions that fit together.'
    )
