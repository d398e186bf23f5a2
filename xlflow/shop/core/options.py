"""Options as messages name them. Each front end words an option in its own way.

A message says `f"If that is wrong, use {Option('ignore', name)}."`. A program then reads `ignore="Notes"`,
the command line `--ignore Notes`, and Excel the name of a box on the ribbon.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

#: Options that are whole commands. The value of "new" is a layout.
COMMANDS = ("new", "study")


@dataclass(frozen=True)
class Option:
    """An option that would mend something, and perhaps its value. As text it is a noun phrase."""

    #: The keyword argument's name, or one of `COMMANDS`.
    name: str
    value: object = None

    def __str__(self) -> str:
        return _wording.get()(self)


Wording = Callable[[Option], str]


def as_argument(option: Option) -> str:
    """Words an option as a keyword argument in Python."""
    value = option.value
    if option.name in COMMANDS:
        return f"the command `xlflow {option.name}`"
    if value is None:
        return f"the argument {option.name}"
    return f'{option.name}="{value}"' if isinstance(value, str) else f"{option.name}={value!r}"


_wording: ContextVar[Wording] = ContextVar("wording", default=as_argument)


@contextmanager
def options_worded(wording: Wording) -> Iterator[None]:
    """Words the options in all messages that this thread makes meanwhile."""
    token = _wording.set(wording)
    try:
        yield
    finally:
        _wording.reset(token)
