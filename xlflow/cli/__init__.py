"""The command line. Exit code 0 is a result, and 2 is something that the person can mend."""

import io
import os
import sys
from collections.abc import Sequence

from xlflow.shop.errors import XlflowError

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a job's name may not fit the console's code page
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
