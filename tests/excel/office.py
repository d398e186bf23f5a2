"""LibreOffice standing in for Excel, with the built add-in loaded.

    book = office.open(path)                        # an xlwings Book, and the active workbook
    office.select(book.sheets[0]["B2"])
    office.answer(YES, "12")                        # for the next Ask and AskText; then Cancel
    office.run("Ribbon.OnSolve", Control("solve"))  # any procedure; returns a Function's result
    office.messages, office.statuses

The VBA is the real thing, except for the modules in standins/. Each call of Python starts a new process,
in which xlwings' own engine for that system reads LibreOffice's cells (see engines.py).
"""

import os
import re
import shlex
import subprocess
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.excel import basic, engine
from tests.excel.connection import connect, import_uno, properties
from tests.excel.engines import WINDOW
from tests.spreadsheets import libreoffice
from xlflow.excel.core.configuration import configuration
from xlflow.excel.core.pairs import escape, unescape, write_pairs
from xlflow.excel.core.places import ADDIN_NAME, Places
from xlflow.excel.setup import launcher

OK, CANCEL, YES, NO = 1, 2, 6, 7

_ROOT = Path(__file__).parents[2]
_RUN_MACROS = 4
#: Ends its own process group when told to, and also when the tests are killed.
_UNTIL_INPUT_ENDS = '"$@" & read -r _; kill -9 0'
_SCRATCH = """Option VBASupport 1
Function Main(values)
    Dim result
    On Error GoTo Failed
    {}
    Main = Array(result, "")
    Exit Function
Failed:
    Main = Array(Empty, "error " & Err.Number & " in line " & Erl & ": " & Err.Description)
End Function
"""


class VbaError(Exception):
    pass


def wait_for(condition, seconds=60):
    """The first true value of `condition()`. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return value


class Control(NamedTuple):
    """As an argument, this becomes a stand-in for an IRibbonControl, or for the IRibbonUI."""

    id: str = ""
    tag: str = ""


class Office:
    """One LibreOffice process, with a home folder of its own.

    With `mac`, the VBA is compiled as on a Mac, so that Python's reply comes later: see `wait_for_python`.
    `modules` adds VBA modules or replaces them, by name.
    """

    def __init__(self, addin, home, mac=False, modules=None):
        program = libreoffice()
        _require_uno()
        self.home, self.mac, self.places = home, mac, Places(home, sys.platform)
        self._pipe = f"xlflow-{uuid.uuid4().hex}"
        self._prepare_home(mac)
        constants = basic.MAC if mac else basic.WINDOWS
        basic.adapt(addin, home / ADDIN_NAME, constants, {**basic.STANDINS, "Scratch": "", **(modules or {})})
        self._process = self._start(program)
        try:
            self._desktop = wait_for(self._connected)
            self._addin = self._load(home / ADDIN_NAME, FilterName="Calc MS Excel 2007 VBA XML")
            assert self._invoke("Harness.Compiled"), f"LibreOffice cannot compile {self._uncompilable()}"
        except BaseException:
            self.quit()
            raise

    def open(self, path):
        self._load(path)
        book = self.books[path.name]
        self.activate(book)
        return book

    @property
    def books(self):
        return engine.activate(self._pipe).books

    def activate(self, book):
        self.run("Harness.ActivateWorkbook", book.name)

    def select(self, cells):
        self.activate(cells.sheet.book)
        cells.sheet.impl.activate()
        cells.select()

    def close(self, book):
        book.api.close(True)

    def run(self, procedure, *arguments):
        """Call "Module.Procedure", and return its result."""
        return self.execute(f"result = {procedure}({_expressions(arguments)})", *arguments)

    def get(self, callback, *arguments):
        """Call a ribbon callback such as getText, and return what it puts in its last parameter."""
        return self.execute(f"Call {callback}({_expressions(arguments)}, result)", *arguments)

    def call_python(self, action, **options):
        """As a macro does. The reply to "echo" is the request, so that `reply` shows what VBA sent."""
        lines = "".join(f"{escape(key)}={escape(value)}\n" for key, value in options.items())
        self.run("Session.StartAction", action, lines)

    def reply(self, key):
        return self.run("Bridge.Reply", key)

    def execute(self, statements, *values):
        """Run lines of VBA that can read `values(0)` and so on, and set `result`. Errors raise VbaError."""
        self._library.replaceByName("Scratch", _SCRATCH.format(statements))
        outcome = self._invoke("Scratch.Main", values)
        if not outcome or outcome[1]:
            raise VbaError(outcome[1] if outcome else f"LibreOffice cannot compile {statements}")
        return outcome[0]

    @property
    def busy(self):
        """Not through `run`, which would end any macro that a timer has started."""
        return self._invoke("Macros.XlflowIsBusy")

    def wait_for_python(self):
        wait_for(lambda: not self._invoke("Bridge.PythonIsBusy"))

    def answer(self, *answers):
        """Script the answers to the next questions. Any further question is cancelled."""
        first = len(self._said("ask")) + 1
        write_pairs(self.home / "answers", {f"answer {n}": str(a) for n, a in enumerate(answers, first)})

    @property
    def messages(self):
        """The text of every dialog so far, questions included."""
        return self._said("inform", "warn", "ask")

    @property
    def warnings(self):
        return self._said("warn")

    @property
    def statuses(self):
        return self._said("status")

    @property
    def invalidated(self):
        """The ids of the controls that VBA asked the ribbon to refresh; "*" for all of them."""
        return self._said("invalidate")

    def use_python(self, program=sys.executable, prelude="pass"):
        """From now on start this program, and have it run `prelude` before the add-in's command."""
        code = (
            f"import sys; sys.path.insert(0, {str(_ROOT)!r}); import tests.excel.connection as c; "
            f"c.stand_in_for_excel({self._pipe!r}, {self.mac})\n{prelude}\n{launcher.COMMAND}"
        )
        command = shlex.join([str(program), *launcher.FLAGS, "-c", code])
        log, ended = shlex.quote(str(self.places.start_log)), shlex.quote(str(self.home / "python-ended"))
        window = "" if self.mac else f"--hwnd={WINDOW}"
        # LibreOffice's own search paths are not for this Python.
        script = f'unset LD_LIBRARY_PATH\n{command} "--wb=$1" --from_xl=1 {window} 2>{log}\ntouch {ended}\n'
        (self.home / "run-python").write_text(script, "utf-8")

    def reset(self):
        """Close the workbooks, and forget what was said and scripted."""
        for book in list(self.books):
            self.close(book)
        for name in ("said", "answers"):
            (self.home / name).unlink(missing_ok=True)
        self.use_python()

    def quit(self):
        self._process.communicate()
        Path(f"/tmp/OSL_PIPE_{os.getuid()}_{self._pipe}").unlink(missing_ok=True)

    def _prepare_home(self, mac):
        self.places.exchange.mkdir(parents=True)
        settings = configuration(Places(self.home, "darwin" if mac else "win32"), Path(sys.executable))
        self.places.configuration.write_bytes(settings)
        if mac:  # the VBA takes HOME for Excel's container
            (self.home / "xlflow").symlink_to(self.places.folder)
            (self.home / "xlflow.conf").symlink_to(self.places.configuration)
        self.use_python()

    def _start(self, program):
        profile = f"-env:UserInstallation={(self.home / 'profile').as_uri()}"
        # Compiled kernels stay where they are, although the home folder moves.
        cache = os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")
        folders = {"HOME": self.home, "USERPROFILE": self.home, "XDG_CACHE_HOME": cache}
        command = [program, profile, "--headless", "--norestore", f"--accept=pipe,name={self._pipe};urp;"]
        return subprocess.Popen(
            ["sh", "-c", _UNTIL_INPUT_ENDS, "sh", *command],
            stdin=subprocess.PIPE,
            env={**os.environ, **folders, "LC_ALL": "C.UTF-8"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )

    def _connected(self):
        with suppress(import_uno().getClass("com.sun.star.connection.NoConnectException")):
            return connect(self._pipe)

    def _load(self, path, **options):
        # Not hidden, or Application.OnTime would never fire.
        settings = properties(MacroExecutionMode=_RUN_MACROS, **options)
        return self._desktop.loadComponentFromURL(path.as_uri(), "_blank", 0, settings)

    @property
    def _library(self):
        return self._addin.BasicLibraries.getByName(self._addin.BasicLibraries.ProjectName)

    def _invoke(self, procedure, *arguments):
        library = self._addin.BasicLibraries.ProjectName
        address = f"vnd.sun.star.script:{library}.{procedure}?language=Basic&location=document"
        try:
            return self._addin.getScriptProvider().getScript(address).invoke(arguments, (), ())[0]
        except import_uno().getClass("com.sun.star.uno.Exception") as error:
            reason = error.Message
        pytest.fail(f"{procedure}: {reason}")  # out here, because pytest cannot report a UNO exception

    def _uncompilable(self):
        """The parts at fault, found by putting the procedures back one at a time. It ruins the add-in."""
        library = self._library
        sources = {name: library.getByName(name) for name in library.ElementNames}
        probe = "\nFunction Probe()\nProbe = True\nEnd Function\n"
        for name in sources:
            library.replaceByName(name, "")
        faults = []
        for name, source in sources.items():
            declarations, *procedures = re.split(r"(?m)^(?=(?:Public |Private )?(?:Sub|Function) )", source)
            for procedure in ["", *procedures]:
                library.replaceByName("Harness", declarations + procedure + probe)
                if not self._invoke("Harness.Probe"):
                    faults.append(f"{name}: {procedure.partition('(')[0] or 'declarations'}")
        return faults

    def _said(self, *kinds):
        record = self.home / "said"
        lines = [line.split("=") for line in record.read_text().splitlines()] if record.exists() else []
        return [unescape(text) for kind, text in lines if kind in kinds]


def _expressions(arguments):
    return ", ".join(
        f"NewControl(values({index}))" if isinstance(each, Control) else f"values({index})"
        for index, each in enumerate(arguments)
    )


def _require_uno():
    try:
        import_uno()
    except ImportError as error:
        give_up = pytest.fail if os.environ.get("XLFLOW_REQUIRE_LIBREOFFICE") else pytest.skip
        give_up(f"needs python3-uno, built for this version of Python: {error}")
