"""Turns the built add-in into one that LibreOffice's Basic can run."""

import re
from pathlib import Path

from pyopenvba import ExcelFile, VBAModuleKind

from xlflow.excel.setup.addin import put_module

WINDOWS = {"Mac": False, "VBA7": True, "Win64": True, "Win32": True}
MAC = {"Mac": True, "VBA7": True, "Win64": False, "Win32": False, "MAC_OFFICE_VERSION": 16}

_STANDINS = Path(__file__).with_name("standins")
STANDINS = {path.stem: path.read_text() for path in _STANDINS.glob("*.bas")}

_DIRECTIVE = re.compile(r"\s*#(If|ElseIf|Else|End If|Const)\b(?: (.*) Then)?")
_REWRITES = {
    r"\bAs IRibbon(Control|UI)\b": "As Object",
    # Otherwise such a variable of a module would be emptied at the start of every macro.
    r"^((?:Private|Public) \w+) As Collection$": r"\1 As Object",
    # LibreOffice's VBA lacks these, or would give 0 for an error. See Harness.bas.
    r"\barea\.Value2\b": "StoredValues(area)",
    r"\bbook\.Date1904\b": "CountsFrom1904(book)",
    r"\.Value2\b": ".Value",
    r"sheet\.EnableCalculation = \w+": "sheet.Calculate",  # here that would set the whole workbook's mode
    r"^Private areDescribed": "Public areDescribed",  # so that a test can go back to Excel's start
    # Where Excel is reported to refuse, a test can have it do so.
    r"^( *)(Application\.OnTime \w+, OwnProcedure\([^)]*\))$": r'\1MayRefuse "OnTime": \2',
    r"^( *)(.*\)\.Formula = .*)": r'\1MayRefuse "Formula": \2',
    r"Application\.MacroOptions .* _\n.*": 'MayRefuse "MacroOptions"',
    r"^ *Private Declare .*": "",
}


def for_platform(source, constants):
    """The lines that are compiled under these constants. LibreOffice would take both sides of an #If."""
    kept, branches = [], []  # for each open #If, whether each of its branches so far was true
    for line in source.splitlines():
        word, condition = match.groups() if (match := _DIRECTIVE.match(line)) else (None, None)
        if word == "If":
            branches.append([])
        if word in ("If", "ElseIf", "Else"):
            branches[-1].append(not any(branches[-1]) and (word == "Else" or _holds(condition, constants)))
        elif word == "End If":
            branches.pop()
        kept.append(line if word is None and all(each[-1] for each in branches) else "")
    return "\n".join(kept)


def _holds(condition, constants):
    if condition.startswith("App = "):
        return condition == 'App = "Microsoft Excel"'
    # The constants are 0 or 1, and Not turns each bit over. So "Not Mac" is -2 on a Mac, which is true.
    return ~int(constants[condition[4:]]) != 0 if condition.startswith("Not ") else constants[condition]


def adapt(built, copy, constants, replacements):
    """Save a copy of the add-in with some modules replaced or added, and the rest as they are compiled."""
    with ExcelFile(built) as addin:
        for name, source in {**addin.vba_modules(), **replacements}.items():
            source = for_platform(source, constants)
            for pattern, replacement in _REWRITES.items():
                source = re.sub(pattern, replacement, source, flags=re.MULTILINE)
            put_module(addin, name, source)
        for path in _STANDINS.glob("*.cls"):
            source = path.read_text().replace("\n", "\r\n")
            addin.vba_project().add_module(path.stem, source, kind=VBAModuleKind.other)
        addin.save(copy)
