"""One message for whatever a library raises on a damaged workbook."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from xlflow.shop.core.errors import InputError


@contextmanager
def guarded(name: str) -> Iterator[None]:
    """Says that the file is damaged if anything is raised inside, but for a library that does not load."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about parts of the workbook that we do not need
        try:
            yield
        except (InputError, ImportError, KeyboardInterrupt, SystemExit, GeneratorExit):
            raise
        except BaseException as error:  # a panic in calamine's Rust is no Exception
            raise InputError(
                f"{name} is damaged or cut short. Open it in Excel and save it again as .xlsx."
            ) from error


def has_password(name: str) -> InputError:
    return InputError(f"{name} has a password. Open it in Excel and save a copy without one.")
