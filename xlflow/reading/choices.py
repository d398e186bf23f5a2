"""What a person can say about how to read a file."""

from collections.abc import Collection
from dataclasses import dataclass

from xlflow.reading.cells import Area


@dataclass(frozen=True)
class Choices:
    flow: str | None = None
    sheet: str | None = None
    area: Area | None = None
    jobs_in: str | None = None
    ignore: Collection[str] = ()
