"""The question that is raised where a table has more than one reading."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from xlflow.reading.core.choices import Choices
from xlflow.shop.errors import InputError
from xlflow.shop.options import Option

MOST_SHOWN = 40


@dataclass(frozen=True)
class Interpretation:
    """One way to read a table, and so one answer to a question."""

    description: str
    #: The fields of `Choices` that pick this reading.
    changes: Mapping[str, Any]

    def applied_to(self, choices: Choices) -> Choices:
        return replace(choices, **self.changes)

    @property
    def options(self) -> list[Option]:
        """The same changes as arguments of `read`."""
        return [
            Option("range", str(value)) if name == "area" else Option(name, value)
            for name, value in self.changes.items()
        ]


class Question(InputError):
    """The input has several readings. The message lists each, with the options that pick it."""

    def __init__(self, prompt: str, readings: Sequence[Interpretation]) -> None:
        super().__init__(prompt, readings)
        self.prompt = prompt
        self.readings = tuple(readings)

    def __str__(self) -> str:
        shown = self.readings[:MOST_SHOWN]
        options = [" ".join(map(str, reading.options)) for reading in shown]
        width = max(map(len, options))
        lines = [f"  {text:{width}}  {each.description}" for text, each in zip(options, shown, strict=True)]
        if len(self.readings) > MOST_SHOWN:
            lines.append(f"  and {len(self.readings) - MOST_SHOWN:,} more")
        return "\n".join([self.prompt, *lines])
