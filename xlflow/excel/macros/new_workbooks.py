"""The buttons New and Examples."""

import re

from xlflow.actions.examples import EXAMPLES
from xlflow.actions.new import new_calendar, new_sheets, order_book
from xlflow.cells.vocabulary import Word, says
from xlflow.excel.core.reply import Reply
from xlflow.excel.core.request import Request
from xlflow.excel.macros.questions import with_source
from xlflow.excel.worker.process import Worker
from xlflow.excel.worker.transfer import TransferWorkbook, as_own_workbook
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.inputs.setups_table import empty_setups
from xlflow.sheets.inputs.shop_sheets import machines_of, machines_sheet, stops_sheet
from xlflow.shop.core.errors import InputError, require_choice


def new(request: Request) -> Reply:
    options = request.options
    if options.get("layout") == "calendar":
        return _beside_the_table(request, [new_calendar()], Word.CALENDAR_SHEET)
    if options.get("layout") == "setups":
        return with_source(
            request,
            lambda book, source, answers: _beside_the_table(
                request, [empty_setups(source.problem)], Word.SETUPS_SHEET
            ),
        )
    if options.get("layout") == "machines":
        return with_source(
            request,
            lambda book, source, answers: _beside_the_table(
                request, [machines_sheet(machines_of(source.problem))], Word.MACHINES_SHEET
            ),
        )
    if options.get("layout") == "stops":
        return _beside_the_table(request, [stops_sheet()], Word.STOPS_SHEET)
    if options.get("layout") == "orders":
        return _beside_the_table(request, order_book(), Word.ORDERS, Word.ROUTINGS_SHEET)
    if not (size := re.fullmatch(r"\s*(\d{1,9})\s*[xX×*,; ]\s*(\d{1,9})\s*", options["size"])):
        raise InputError(f'"{options["size"]}" is not a size. Type the jobs and the machines, as in 10 x 4.')
    layout, flow = options.get("layout", "table"), options.get("flow", "buffered")
    sheets = new_sheets(int(size[1]), int(size[2]), layout, flow, random="random" in options)
    if not request.takes_sheets:
        return as_own_workbook(sheets, "new")
    return TransferWorkbook.pack(sheets[:1], Worker.create().folder, request.sheets).reply()


def _beside_the_table(request: Request, sheets: list[Sheet], *words: Word) -> Reply:
    """Adds sheets such as Setups or Calendar. A workbook can have only one of each kind."""
    if taken := next((name for name in request.sheets if says(name, *words)), None):
        return {
            "error": f'This workbook has a sheet "{taken}". Use that, or rename it first.',
            "sheet": taken,
        }
    if not request.takes_sheets:
        return as_own_workbook(sheets, "new")
    return TransferWorkbook.pack(sheets, Worker.create().folder, (), is_1904=request.is_1904).reply()


def example(request: Request) -> Reply:
    name = request.options.get("name", "")
    require_choice("example", name, EXAMPLES)
    return as_own_workbook(EXAMPLES[name](), f"{name}-example")
