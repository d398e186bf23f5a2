"""Getting from a click to its table, and turning questions and faults into dialogs."""

from collections.abc import Callable, Iterator

from xlflow.excel.core.reply import Reply, for_cells
from xlflow.excel.core.request import Request
from xlflow.excel.macros.source import Source, Unanswered, find_source
from xlflow.excel.workbook.live_book import LiveBook
from xlflow.reading.core.faults import CellError
from xlflow.shop.core.errors import InputError

NO_SHEET = (
    "Go to a worksheet with a job table first. New makes one, and Examples has some. "
    "If the workbook is in Protected View, click Enable Editing."
)


def with_source(request: Request, act: Callable[[LiveBook, Source, Iterator[str]], Reply]) -> Reply:
    """Calls `act` with the click's table and the unused answers. It may raise `Unanswered` for one more."""
    if not request.sheet:
        return {"error": NO_SHEET}
    book, answers = LiveBook(request), iter(request.answers)
    try:
        return act(book, find_source(book, answers), answers)
    except Unanswered as asking:
        return {"question": asking.question, "yes-or-no": "true" if asking.yes_or_no else ""}
    except CellError as error:
        return for_cells(error)
    except InputError as error:
        return {"error": str(error)}
