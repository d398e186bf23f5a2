"""The log, where tracebacks go instead of into dialogs."""

import time
import traceback
from pathlib import Path

from xlflow.excel.core.places import Places
from xlflow.excel.core.remedies import remedies
from xlflow.shop.core.errors import XlflowError

LARGEST_LOG = 1_000_000


def prepare_log() -> Path:
    """The log's path, ready to be added to. A log that has grown large is started again."""
    log = Places.here().log
    log.parent.mkdir(parents=True, exist_ok=True)
    if log.exists() and log.stat().st_size > LARGEST_LOG:
        log.write_bytes(b"")
    return log


def record(error: BaseException, doing: str) -> Path:
    """Adds an error's traceback to the log, and gives the log's path."""
    log = prepare_log()
    with log.open("a", encoding="utf-8", errors="backslashreplace") as file:
        print(time.strftime("%Y-%m-%d %H:%M:%S"), doing, file=file)
        traceback.print_exception(error, file=file)
    return log


def explain(error: BaseException, doing: str) -> str:
    """What to tell the person about an error. Unless it is one of ours, its traceback goes to the log."""
    if isinstance(error, XlflowError):
        return str(error)
    details = f"The details are in {record(error, doing)}"
    if isinstance(error, ImportError):
        return f"Python could not load a library: {error}. {remedies().reinstall} {details}"
    if isinstance(error, OSError):
        return f"The system refused something: {error}. {remedies().run_doctor} {details}"
    return f"xlflow met an error that it did not expect ({type(error).__name__}). {details}"
