"""Where a table has more than one reading, we ask."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlflow.reading.core.choices import Choices
from xlflow.shop.errors import InputError

MOST_SHOWN = 40


@dataclass(frozen=True)
class Reading:
    """One answer to a question."""

    description: str
    #: The fields of `Choices` that pick this reading.
    changes: Mapping[str, Any]

    def applied_to(self, choices: Choices) -> Choices:
        return replace(choices, **self.changes)

    @property
    def flags(self) -> tuple[str, ...]:
        """The same changes as command-line arguments."""
        arguments: list[str] = []
        for name, value in self.changes.items():
            flag = "--range" if name == "area" else f"--{name.replace('_', '-')}"
            values = (
                value
                if name == "ignore"
                else [",".join(map(_as_item, value)) if name == "machines" else value]
            )
            arguments += [argument for each in values for argument in (flag, str(each))]
        return tuple(arguments)


class Question(InputError):
    def __init__(self, prompt: str, readings: Sequence[Reading]) -> None:
        super().__init__(prompt, readings)
        self.prompt = prompt
        self.readings = tuple(readings)

    def __str__(self) -> str:
        shown = self.readings[:MOST_SHOWN]
        flags = [" ".join(map(_as_typed, reading.flags)) for reading in shown]
        width = max(map(len, flags))
        lines = [f"  {flag:{width}}  {each.description}" for flag, each in zip(flags, shown, strict=True)]
        if len(self.readings) > MOST_SHOWN:
            lines.append(f"  and {len(self.readings) - MOST_SHOWN:,} more")
        return "\n".join([self.prompt, *lines])


def _as_item(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if "," in name or '"' in name else name


def _as_typed(argument: str) -> str:
    """Double quotes work in the shells of Windows, macOS and Linux alike."""
    return argument if re.fullmatch(r"[\w:.,-]+", argument) else '"{}"'.format(argument.replace('"', '\\"'))
