"""The simulated Excel on the far side of real COM, starting the installed Python as the add-in's VBA does."""

import ctypes
import itertools
import os
import re
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pythoncom
import win32com.client
import win32con
import win32event
import win32gui
from win32com.server.util import wrap

from tests.excel import engines
from tests.excel.simulator import Simulator
from xlflow.excel.core.configuration import configured_python
from xlflow.excel.core.pairs import read_pairs, write_pairs
from xlflow.excel.core.places import Places
from xlflow.excel.setup.launcher import COMMAND, FLAGS
from xlflow.excel.worker.process import Worker

_WM_GETOBJECT, _OBJID_NATIVEOM = 0x3D, 0xFFFFFFF0
_DISPATCH = uuid.UUID(str(pythoncom.IID_IDispatch)).bytes_le
_NUMBERS = itertools.count(os.getpid() * 1000)


class Served:
    """Any Python object as COM sees it. A function is a collection, which gives an item when it is called."""

    _public_methods_ = ("Range",)
    _public_attrs_ = (
        *("Application", "Workbooks", "Worksheets", "Name", "FullName"),
        *("Value", "Value2", "Formula", "NumberFormat"),
    )

    def __init__(self, target):
        self.target = target

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return served(self.target if name == "Application" else getattr(self.target, name))

    def Range(self, address):
        return served(self.target.Range(address))


class Collection:
    _public_methods_ = ()

    def __init__(self, item):
        self.item = item

    def _value_(self, key):
        return served(self.item(key))


def served(value):
    if isinstance(value, tuple):
        return list(value)  # pywin32 would take a tuple for several results
    if value is None or isinstance(value, str | float | int):
        return value
    return wrap(Collection(value) if callable(value) else Served(value))


class ComExcel(Simulator):
    """Has Excel's three nested windows, of which the innermost hands out its object model."""

    def __init__(self):
        super().__init__(self._call_python)
        self.line = engines.Connection(self)
        self._application = served(engines.com_application(self.line))
        self.window = self._window("XLMAIN", 0)
        self._window("EXCEL7", self._window("XLDESK", self.window))

    def _window(self, name, parent):
        kind = win32gui.WNDCLASS()
        kind.lpszClassName, kind.lpfnWndProc = name, self._on_message
        win32gui.RegisterClass(kind)
        style = win32con.WS_CHILD if parent else 0
        return win32gui.CreateWindow(name, name, style, 0, 0, 1, 1, parent, 0, 0, None)

    def _on_message(self, window, message, first, second):
        if (message, second & 0xFFFFFFFF) != (_WM_GETOBJECT, _OBJID_NATIVEOM):
            return win32gui.DefWindowProc(window, message, first, second)
        hand_out = ctypes.windll.oleacc.LresultFromObject
        hand_out.argtypes = ctypes.c_char_p, ctypes.c_size_t, ctypes.c_void_p
        hand_out.restype = ctypes.c_ssize_t
        # pywin32 tells the interface's address only in words.
        address = int(re.search(r"obj at (0x\w+)", repr(self._application))[1], 16)
        return hand_out(_DISPATCH, first, address)

    def _call_python(self, request):
        assert "cells" not in request["resent"], f"COM failed: {Places.here().log.read_text('utf-8')}"
        if request["job"]:
            Worker.named(request["job"]).wait(600)  # as the add-in's timer does
        places, number = Places.here(), next(_NUMBERS)
        python, log = configured_python(places), Path(os.environ["TEMP"], f"xlwings-{number}.log")
        write_pairs(places.exchange / f"{number}.request", request)
        command = (
            f'{os.environ["COMSPEC"]} /C {python.drive} & cd "{python.parent}" & "{python}" '
            f'{" ".join(FLAGS)} -B -c "{COMMAND}"  --wb="{number}" --from_xl=1 '
            f'--app="C:\\Program Files\\Microsoft Excel" --hwnd="{self.window}" 2> "{log}" '
        )
        with ThreadPoolExecutor(1, initializer=pythoncom.CoInitialize) as thread:
            run = thread.submit(lambda: win32com.client.Dispatch("WScript.Shell").Run(command, 0, True))
            while not run.done():
                win32event.MsgWaitForMultipleObjects((), False, 50, win32event.QS_ALLINPUT)
                pythoncom.PumpWaitingMessages()
        assert run.result() == 0, log.read_text(errors="replace")
        log.unlink()
        reply = places.exchange / f"{number}.reply"
        try:
            return read_pairs(reply)
        finally:
            reply.unlink()
