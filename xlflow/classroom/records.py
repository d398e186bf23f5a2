"""What an answer key saves of each workbook, so that any later release can mark it."""

import json
from dataclasses import dataclass
from functools import cached_property

from xlflow.cells.grid import Area, Spot, parse_area
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Handout
from xlflow.sheets.core.formulas import Block
from xlflow.sheets.model.answer import digest

GivenValues = list[list[float | str | None]]


@dataclass(frozen=True)
class Record:
    """It describes the sheet as it was handed out, so that marking does not depend on today's layout."""

    #: JSON.
    text: str

    @classmethod
    def of(cls, handout: Handout) -> "Record":
        content = {
            "exercise": handout.exercise.to_record(),
            "given": {name: _rows(block) for name, block in handout.given.items()},
            "places": {name: str(block.area) for name, block in handout.places.items()},
            "landmarks": {str(cell.spot): cell.value for cell in handout.landmarks},
        }
        return cls(json.dumps(content, separators=(",", ":")))

    @property
    def code(self) -> str:
        """A workbook carries this, and nothing else of its record."""
        return digest(self.text)

    @cached_property
    def exercise(self) -> Exercise:
        return Exercise.from_record(json.loads(self.text)["exercise"])

    @property
    def given(self) -> dict[str, GivenValues]:
        """The cells that a student must leave as they are, by marker."""
        return dict(json.loads(self.text)["given"])

    @property
    def places(self) -> dict[str, Area]:
        """Where each marker pointed."""
        return {name: _area(address) for name, address in json.loads(self.text)["places"].items()}

    @property
    def landmarks(self) -> dict[Spot, str]:
        return {_area(address).first: text for address, text in json.loads(self.text)["landmarks"].items()}


def _area(address: str) -> Area:
    area = parse_area(address)
    assert area is not None
    return area


def _rows(block: Block) -> GivenValues:
    width = len(block.area.columns)
    return [block.values[first : first + width] for first in range(0, len(block.values), width)]
