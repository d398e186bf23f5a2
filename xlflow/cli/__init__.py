"""The command line. Exit code 0 is a result, and 2 is something that the person can mend."""

import errno
import gc
import io
import os
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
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
    def run() -> bool:
        from xlflow.cli import app

        return app.run(arguments)

    return exit_code_of(run)


def exit_code_of(command: Callable[[], bool]) -> int:
    """Runs a command, which returns whether it succeeded. Whatever a person can mend is said in words."""
    _prepare_streams()
    try:
        with options_worded(as_flag):
            succeeded = command()
        sys.stdout.flush()
        return 0 if succeeded else BAD_INPUT
    except XlflowError as error:
        with options_worded(as_flag):  # a question words its answers only now
            print(error, file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    except (ImportError, OSError) as error:
        if _is_closed_pipe(error):  # as after `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 0
        if not _is_from_importing(error):
            raise
        print(
            f"A library that xlflow needs did not load: {error}\n"
            "Install xlflow again. If that does not help, security software may be blocking the library.",
            file=sys.stderr,
        )
        return BAD_INPUT


def _prepare_streams() -> None:
    """Makes room for any job's name. Windows would give a pipe or a file only the letters of one language."""
    is_ours_to_choose = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if is_ours_to_choose else None, errors="backslashreplace")


def _is_closed_pipe(error: Exception) -> bool:
    if sys.platform == "win32" and isinstance(error, OSError) and error.errno == errno.EINVAL:
        return error.filename is None and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError)


def _is_from_importing(error: Exception) -> bool:
    """A library that loads its own DLL, as llvmlite does, raises OSError."""
    frames = traceback.walk_tb(error.__traceback__)
    return isinstance(error, ImportError) or any(frame.f_code.co_name == "<module>" for frame, _ in frames)
