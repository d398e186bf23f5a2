"""The command line. Exit code 0 is a result, and 2 is something that the person can mend."""

import gc
import io
import os
import sys
import threading
from collections.abc import Sequence
from typing import NoReturn

from xlflow.cli.flags import as_flag
from xlflow.shop.core.errors import XlflowError
from xlflow.shop.core.options import options_worded

BAD_INPUT = 2
INTERRUPTED = 130


def console() -> NoReturn:
    """The entry point of the `xlflow` command: runs `main`, and ends the process."""
    # Importing numba makes many objects and no garbage. Searching them takes a fifth of a short run.
    gc.set_threshold(200_000)
    code = main()
    gc.freeze()
    if threading.active_count() > 1:  # HiGHS does not always hear a stop, and Python would wait for it
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code)
    sys.exit(code)


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a job's name may not fit the console's code page
    with options_worded(as_flag):
        return _run(arguments)


def _run(arguments: Sequence[str] | None) -> int:
    try:
        from xlflow.cli.app import run

        return 0 if run(arguments) else BAD_INPUT
    except XlflowError as error:
        print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
