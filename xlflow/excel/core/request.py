"""What vba/Session.bas says about a click. A key that would be empty or false may be left out."""

from collections.abc import Mapping
from dataclasses import dataclass

from xlflow.cells.grid import Area, parse_area
from xlflow.excel.core.facts import SheetFacts, sheets_in
from xlflow.excel.core.host import HostBook
from xlflow.excel.core.pairs import parse_pairs


class Resend(Exception):
    """VBA must send the request again with more in it: "large" sheets too, or all "cells" by itself."""

    def __init__(self, wanted: str) -> None:
        self.wanted = wanted


@dataclass(frozen=True)
class Request:
    """One step of a click, and the workbook as it is at that step."""

    action: str
    #: The arguments of the macro.
    options: dict[str, str]
    #: To the questions so far, in order.
    answers: list[str]
    #: The name of the folder of the worker whose result is to be collected.
    worker: str
    #: Why Excel would not take that result.
    refusal: str
    #: Where the person was at the click.
    position: dict[str, str]
    #: Its name is empty if there is no workbook, or it has been closed.
    book: HostBook
    sheets: dict[str, SheetFacts]
    takes_sheets: bool
    #: Whether the workbook counts its days from 1904.
    is_1904: bool
    #: What `Resend` has asked for so far.
    resent: list[str]

    @classmethod
    def of(cls, pairs: Mapping[str, str], window: str | None) -> "Request":
        return cls(
            action=pairs["action"],
            options=parse_pairs(pairs.get("options", "")),
            answers=pairs.get("answers", "").splitlines(),
            worker=pairs.get("job", ""),
            refusal=pairs.get("refusal", ""),
            position=parse_pairs(pairs.get("position", "")),
            book=HostBook(pairs.get("book", ""), window),
            sheets=sheets_in(pairs),
            takes_sheets=bool(pairs.get("takes-sheets")),
            is_1904=bool(pairs.get("date1904")),
            resent=pairs.get("resent", "").split(),
        )

    @property
    def sheet(self) -> str:
        """The active sheet's name, or empty if the click was not on a worksheet."""
        return name if (name := self.position.get("sheet", "")) in self.sheets else ""

    def area(self, key: str) -> Area | None:
        return parse_area(self.position.get(key, ""))
