"""The worksheet functions, through xlwings' DLL and its COM server, started as the add-in's VBA does."""

import ctypes
import os
from importlib.metadata import version

import pytest
import pythoncom
import win32com.client

from xlflow.excel.core.configuration import configured_python
from xlflow.excel.core.places import Places
from xlflow.excel.functions import FAILED, FUNCTIONS, parameters
from xlflow.excel.setup.launcher import FLAGS

LEFT_OUT, DIVISION_BY_ZERO = -2147352572, -2146826281
TIMES = [[3.0, 1.0, 2.0], [4.0, 5.0, 1.0], [2.0, 4.0, 7.0]]
#: Each function's other arguments, and its result for Stafford's example.
EXPECTED = {
    "FlowMakespan": ({"order": [[3.0], [2.0], [1.0]]}, 16),
    "FlowMeasure": ({"objective": "flowtime"}, 6 + 13 + 23),
    "FlowTimes": ({}, ((3, 4, 6), (7, 12, 13), (9, 16, 23))),
    "FlowCycles": ({"flow": "synchronous"}, ((3,), (4,), (5,), (4,), (7,))),
    "FlowRule": ({"rule": "spt"}, ((1,), (2,), (3,))),
    "FlowSolve": ({}, ((3,), (2,), (1,))),
    "FlowBound": ({}, 16),
    "FlowRank": ({}, 6),
}


def array(items):
    return win32com.client.VARIANT(pythoncom.VT_ARRAY | pythoncom.VT_VARIANT, items)


@pytest.fixture(scope="module")
def formula():
    python, name = configured_python(Places.here()), f"xlwings64-{version('xlwings')}.dll"
    library = ctypes.WinDLL(str(next(each / name for each in python.parents if (each / name).exists())))
    serve = (
        r"import sys, os;import xlwings.utils;xlwings.utils.prepare_sys_path(\"false\");"
        "import xlwings; xlwings.serve('$(CLSID)')"
    )
    command = f'{os.environ["COMSPEC"]}  /C ""{python}" {" ".join(FLAGS)} -B -c "{serve}""'
    variant = (ctypes.c_uint64 * 3)()
    failed = library.XLPyDLLActivateAuto(variant, command.encode("mbcs"), 1)
    assert not failed, ctypes.wstring_at(variant[1])
    server = win32com.client.Dispatch(pythoncom.ObjectFromAddress(variant[1], pythoncom.IID_IDispatch))

    def call(function, **given):
        values = (given.get(each, LEFT_OUT) for each in parameters(function))
        arguments = [array(each) if isinstance(each, list) else each for each in values]
        return server.CallUDF("xlflow.excel.functions", "calculate", array([function, *arguments]))

    return call


@pytest.mark.parametrize("function", FUNCTIONS)
def test_each_function_answers(formula, function):
    arguments, expected = EXPECTED[function]
    assert formula(function, times=TIMES, **arguments) == expected


def test_an_error_cell_gets_a_message_and_any_letters_come_back(formula):
    assert formula("FlowMakespan", times=[[3.0, DIVISION_BY_ZERO], [1.0, 2.0]]).startswith(FAILED)
    assert "é 日本" in formula("FlowMeasure", times=TIMES, objective="é 日本")
