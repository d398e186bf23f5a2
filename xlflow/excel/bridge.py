"""The Python end of vba/Bridge.bas: one process reads one request and writes one reply."""

import gc
import os
import sys

from xlflow.excel.core.host import leave_excel_alone_at_exit
from xlflow.excel.core.log import explain, prepare_log
from xlflow.excel.core.pairs import read_pairs, write_pairs
from xlflow.excel.core.places import Places
from xlflow.excel.core.protocol import OTHER_VERSION, PROTOCOL
from xlflow.excel.core.wording import in_excel
from xlflow.shop.core.options import options_worded


def main() -> None:
    gc.disable()  # this process is brief, and Excel waits for it
    leave_excel_alone_at_exit()  # on a Mac, xlwings has been imported already
    options = dict(option.removeprefix("--").partition("=")[::2] for option in sys.argv[1:])
    call = int(options["wb"])  # our add-in puts the call's number where xlwings expects a workbook's name
    exchange = Places.here().exchange
    request_file = exchange / f"{call}.request"
    request = read_pairs(request_file)
    request_file.unlink()  # which tells VBA that Python has started
    _send_errors_to_log()
    write_pairs(exchange / f"{call}.reply", answer(request, options.get("hwnd")))


def _send_errors_to_log() -> None:
    """Redirects the process's standard error to the log, which covers compiled libraries too."""
    with prepare_log().open("ab") as log:
        os.dup2(log.fileno(), 2)


def answer(request: dict[str, str], window: str | None) -> dict[str, str]:
    """The reply to a request. `window` is the handle of Excel's window, which only Windows gives."""
    if request.get("protocol") != PROTOCOL:
        return {"error": OTHER_VERSION}
    try:
        from xlflow.excel.macros import dispatch, worker_for  # here, so that a failed import is answered too

        with options_worded(in_excel), worker_for(request["action"]) as worker:
            return dispatch(request, window, worker)
    except Exception as error:
        return {"error": explain(error, request["action"])}
