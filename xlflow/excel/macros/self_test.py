"""Check installation: a small solve through every link, and a pass/fail sheet that says how far it came."""

import platform
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from itertools import chain
from typing import NamedTuple

import xlflow
from xlflow.cells.grid import Area, Spot
from xlflow.cells.markers import FIRST_FORMAT
from xlflow.cells.values import Date, Duration, Value, serial_number
from xlflow.excel.core.facts import ERROR
from xlflow.excel.core.log import explain
from xlflow.excel.core.places import Places
from xlflow.excel.core.reply import Reply, typing
from xlflow.excel.core.request import Request
from xlflow.excel.macros.collect import deliver
from xlflow.excel.setup import doctor
from xlflow.excel.setup.doctor import Check
from xlflow.excel.workbook.in_place import spots_in
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.transfer import TransferWorkbook, as_own_workbook
from xlflow.methods.core.run import Progress
from xlflow.sheets import lay_out
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Content, Sheet, mark, marked
from xlflow.sheets.core.formulas import Term
from xlflow.shop.problem import Problem

#: Stafford (1988)
_PROBLEM, _BEST, _AS_LISTED = Problem([[3, 1, 2], [4, 5, 1], [2, 4, 7]]), 16, 23
#: What vba/Delivery.bas gets from FlowMakespan, if that works.
_FUNCTION_VALUE = "7"
_REPORT, _SCHEDULE, _SAMPLES = "Check", "Schedule", "Samples"
_PASS, _FAIL = "pass", "FAIL"
_SEND = "Send us this sheet and the log."
_ALLOW = "On a Mac, allow Python to control Excel under System Settings > Privacy & Security > Automation."


class Sample(NamedTuple):
    """A kind of cell that Excel or xlwings may give wrongly, depending on the system and its language."""

    content: Content
    number_format: str
    expected: Value


_MOMENT = datetime(2027, 1, 4, 8, 30)
_KINDS = {
    "a plain number": Sample(45, "General", 45),
    "a date": Sample(serial_number(_MOMENT), "d mmm yyyy hh:mm", Date(_MOMENT)),
    "a time in h:mm": Sample(0.0625, "h:mm", Duration(0.0625)),
    "an error cell": Sample(Term("NA()", "#N/A"), "General", ERROR),
}
#: These stand as failed until `finish` has seen them work.
_IN_EXCEL = (
    "Python reads Excel through xlwings",
    *(f"The reader understands {kind}" for kind in _KINDS),
    "Excel copies a sheet in, types an order, and recalculates",
    "A copied chart follows its sheet",
    "The worksheet functions answer",
)


@dataclass(frozen=True)
class CheckTask:
    """The part of the check that the worker performs."""

    excel: str

    def perform(self, worker: Worker, progress: Callable[[Progress], None], stop: threading.Event) -> Reply:
        checks = [
            *doctor.checks(Places.here()),
            Check("Excel starts Python, and Python starts a worker", True, ""),
        ]
        name = "The search solves and proves an example"
        try:
            result = xlflow.solve(_PROBLEM, progress=progress, stop=stop)
        except Exception as error:
            return self._report([*checks, Check(name, False, explain(error, "check"))])
        solved = (result.value, result.status) == (_BEST, "optimal")
        sheet = lay_out(result, "schedule")
        transfer = TransferWorkbook.pack([sheet], worker.folder, ())
        as_listed = dict(zip(spots_in(marked(sheet, "sequence").area), _PROBLEM.jobs, strict=True))
        report = self._report([*checks, Check(name, solved, _SEND)])
        return report | transfer.reply() | typing(_SCHEDULE, as_listed) | {"next": "finish-check"}

    def _report(self, checks: Sequence[Check]) -> Reply:
        pending = [Check(name, False, f"The check did not get this far. {_SEND}") for name in _IN_EXCEL]
        libraries = ", ".join(f"{name} {version(name)}" for name in ("xlflow", "xlwings", "numba"))
        facts = {
            "Excel": self.excel,
            "Python": f"{platform.python_version()} on {platform.platform()}, with {libraries}",
            "Log": str(Places.here().log),
        }
        return as_own_workbook([_report_sheet([*checks, *pending], facts), _samples_sheet()], "xlflow-check")


def start(request: Request, worker: Worker) -> Reply:
    worker.put("task", CheckTask(request.options.get("excel", "")))
    return deliver(request, worker)


def finish(request: Request) -> Reply:
    """Runs the last checks, once Excel has opened the report and copied the example's sheet into it."""
    book = LiveBook(request)
    samples = book.page(_SAMPLES).cells
    value = book.content(_SCHEDULE, _marked(book, _SCHEDULE, "value").first).value
    series, function = (request.options.get(key, "") for key in ("chart", "function"))
    found = [samples[Spot(row, _column_of(kind))] for row, kind in enumerate(_KINDS)]
    outcomes = [
        ("cells" not in request.resent, f"Solving works without, but more slowly. {_ALLOW} {_SEND}"),
        *(
            (read == sample.expected, f"It read {read!r}. {_SEND}")
            for read, sample in zip(found, _KINDS.values(), strict=True)
        ),
        (value == _AS_LISTED, f"The makespan is {value}, not {_AS_LISTED}. {_SEND}"),
        # A chart that still points to the file that it came from has that file's name in brackets.
        (f"{_SCHEDULE}!" in series and "[" not in series, f"Its first series is: {series} {_SEND}"),
        (function == _FUNCTION_VALUE, function),
    ]
    lines = (_line(Check(name, *outcome)) for name, outcome in zip(_IN_EXCEL, outcomes, strict=True))
    cells = zip(spots_in(_marked(book, _REPORT, "pending")), chain(*lines), strict=True)
    return typing(_REPORT, dict(cells)) | {"cell": "A1"}


def _samples_sheet() -> Sheet:
    sheet = Sheet(_SAMPLES, width=20)
    for row, (kind, sample) in enumerate(_KINDS.items()):
        sheet.put(row, 0, kind, styles.NAME)
        sheet.put(row, _column_of(kind), sample.content, styles.BODY | {"num_format": sample.number_format})
    return sheet


def _column_of(kind: str) -> int:
    """The error has a column to itself, since VBA hands such a column over and xlwings reads the others."""
    return 2 if _KINDS[kind].expected == ERROR else 1


def _marked(book: LiveBook, sheet: str, marker: str) -> Area:
    area = book.markers(sheet)[marker]
    assert isinstance(area, Area)
    return area


def _line(check: Check) -> list[str]:
    return [_PASS, check.name, ""] if check.passed else [_FAIL, check.name, check.remedy]


def _report_sheet(checks: Sequence[Check], facts: dict[str, str]) -> Sheet:
    sheet = Sheet(_REPORT, widths={0: 9, 1: 54, 2: 70})
    top = sheet.rows(2 + len(facts))
    sheet.put(top, 0, "xlflow: installation check", styles.TITLE)
    for row, (label, fact) in enumerate(facts.items(), top + 2):
        sheet.put(row, 0, label, styles.TOP_LABEL)
        sheet.put_prose(row, range(1, 3), fact, styles.NOTE)

    header = sheet.rows(1 + len(checks))
    sheet.put_row(header, 0, ["Result", "Check", "What to do"], styles.NAME_HEADER)
    for row, check in enumerate(checks, header + 1):
        sheet.put_row(row, 0, _line(check), styles.NAME | {"text_wrap": True})
        sheet.fit_height(row, _line(check)[2], [2])
    results = sheet.block(Spot(header + 1, 0), Spot(row, 0))
    sheet.highlight(results, f'{results.area.first}="{_FAIL}"', styles.BAD)
    mark(sheet, format=FIRST_FORMAT, layout="report")
    mark(sheet, pending=sheet.block(Spot(row + 1 - len(_IN_EXCEL), 0), Spot(row, 2)))

    failed = "Something failed. Mend the first failure, and check again."
    verdict = Term(f'IF(COUNTIF({results.text},"{_FAIL}")=0,"All checks passed.","{failed}")', failed)
    sheet.put(top + 1, 0, verdict, styles.STRONG, span=3)
    sheet.heights[top] = 26
    return sheet
