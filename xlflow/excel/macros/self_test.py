"""Check installation: a small solve through every link, and a pass/fail sheet that says how far it came."""

import platform
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from importlib.metadata import version

import xlflow
from xlflow.cells.grid import Area, Spot
from xlflow.cells.markers import FIRST_FORMAT
from xlflow.excel.core.log import explain
from xlflow.excel.core.places import Places
from xlflow.excel.core.reply import Reply
from xlflow.excel.core.request import Request
from xlflow.excel.macros.collect import deliver
from xlflow.excel.setup import doctor
from xlflow.excel.setup.doctor import Check
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.transfer import TransferWorkbook, as_own_workbook
from xlflow.methods.core.run import Progress
from xlflow.sheets import lay_out
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark
from xlflow.sheets.core.formulas import Term
from xlflow.shop.problem import Problem

#: Stafford (1988)
_PROBLEM, _BEST, _AS_LISTED = Problem([[3, 1, 2], [4, 5, 1], [2, 4, 7]]), 16, 23
#: What vba/Macros.bas gets from FlowMakespan, if that works.
_FUNCTION_VALUE = "7"
_REPORT, _SCHEDULE = "Check", "Schedule"
_PASS, _FAIL = "pass", "FAIL"
_SEND = "Send us this sheet and the log."
#: These stand as failed until `finish` has seen them work.
_IN_EXCEL = (
    "Excel copies a sheet in, and Python reads it",
    "Python writes cells, and the sheet recalculates",
)


@dataclass(frozen=True)
class CheckTask:
    """The part of the check that the worker performs."""

    excel: str
    function_value: str

    def perform(self, worker: Worker, progress: Callable[[Progress], None], stop: threading.Event) -> Reply:
        checks = [
            *doctor.checks(Places.here()),
            Check("Excel starts Python, and Python starts a worker", True, ""),
            Check(
                "The worksheet functions answer", self.function_value == _FUNCTION_VALUE, self.function_value
            ),
        ]
        name = "The search solves and proves an example"
        try:
            result = xlflow.solve(_PROBLEM, progress=progress, stop=stop)
        except Exception as error:
            return self._report([*checks, Check(name, False, explain(error, "check"))])
        solved = (result.value, result.status) == (_BEST, "optimal")
        transfer = TransferWorkbook.pack([lay_out(result, "schedule")], worker.folder, ())
        report = self._report([*checks, Check(name, solved, _SEND)])
        return report | transfer.reply() | {"next": "finish-check"}

    def _report(self, checks: Sequence[Check]) -> Reply:
        pending = [Check(name, False, f"The check did not get this far. {_SEND}") for name in _IN_EXCEL]
        libraries = ", ".join(f"{name} {version(name)}" for name in ("xlflow", "xlwings", "numba"))
        facts = {
            "Excel": self.excel,
            "Python": f"{platform.python_version()} on {platform.platform()}, with {libraries}",
            "Log": str(Places.here().log),
        }
        return as_own_workbook([_report_sheet([*checks, *pending], facts)], "xlflow-check")


def start(request: Request, worker: Worker) -> Reply:
    worker.put("task", CheckTask(request.options.get("excel", ""), request.options.get("function", "")))
    return deliver(request, worker)


def finish(request: Request) -> Reply:
    """Runs the last checks, once Excel has opened the report and copied the example's sheet into it."""
    book = LiveBook(request)
    value, sequence = _marked(book, _SCHEDULE, "value"), _marked(book, _SCHEDULE, "sequence")
    copied = book.values(_SCHEDULE, value) == [[_BEST]]
    book.type_in(_SCHEDULE, sequence, [[worker] for worker in _PROBLEM.jobs])
    follows = book.values(_SCHEDULE, value) == [[_AS_LISTED]]
    manual = "Under Formulas > Calculation Options, choose Automatic."
    checks = map(Check, _IN_EXCEL, (copied, follows), (_SEND, manual))
    book.type_in(_REPORT, _marked(book, _REPORT, "pending"), [_line(check) for check in checks])
    return {"sheet": _REPORT, "cell": "A1"}


def _marked(book: LiveBook, sheet: str, marker: str) -> Area:
    area = book.markers(sheet)[marker]
    assert isinstance(area, Area)
    return area


def _line(check: Check) -> list[str]:
    return [_PASS, check.name, ""] if check.passed else [_FAIL, check.name, check.remedy]


def _report_sheet(checks: Sequence[Check], facts: dict[str, str]) -> Sheet:
    sheet = Sheet(_REPORT, widths={0: 9, 1: 48, 2: 70})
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
