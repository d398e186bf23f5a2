"""The errors that a person can do something about. Any other exception is our bug."""

from collections.abc import Collection
from difflib import get_close_matches
from types import UnionType


class XlflowError(Exception):
    """Base of xlflow's errors. The message says what is wrong, where, and what to do."""


class InputError(XlflowError, ValueError):
    """The data or an option is bad, or has more than one reading."""


class OutputError(XlflowError):
    """A workbook could not be written where it was asked for."""


def require_type(what: str, given: object, kinds: type | UnionType, wanted: str) -> None:
    """Refuses an argument of the wrong type, such as a file name in place of a problem."""
    if not isinstance(given, kinds):
        raise InputError(f"{what} must be {wanted}, not {type(given).__name__}.")


def require_choice(kind: str, name: object, choices: Collection[str]) -> None:
    """Refuse a `name` that is not among `choices`, and list them."""
    if isinstance(name, str) and name in choices:
        return
    close = get_close_matches(str(name).lower(), choices, n=1)
    guess = f' Did you mean "{close[0]}"?' if close else ""
    raise InputError(f'There is no {kind} "{name}".{guess} Choose from: {", ".join(choices)}.')
