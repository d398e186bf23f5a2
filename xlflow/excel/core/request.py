"""What vba/Session.bas says about a click."""

from dataclasses import dataclass
from typing import Any

from xlflow.cells.grid import Area, parse_area
from xlflow.excel.core.pairs import parse_pairs


@dataclass(frozen=True)
class Request:
    action: str
    #: The arguments of the macro.
    options: dict[str, str]
    #: To the questions so far, in order.
    answers: list[str]
    #: The name of the folder of the worker whose result is to be collected.
    worker: str
    #: Where the person was at the click.
    position: dict[str, str]
    #: The workbook's present name; empty if there is none, or it has been closed.
    book_name: str
    protected: frozenset[str]
    takes_sheets: bool

    @classmethod
    def of(cls, action: str, arguments: dict[str, str]) -> "Request":
        return cls(
            action,
            parse_pairs(arguments["options"]),
            arguments["answers"].splitlines(),
            arguments["job"],
            parse_pairs(arguments["position"]),
            arguments["book"],
            frozenset(arguments["protected"].split("/")),
            arguments["takes-sheets"] == "true",
        )

    @property
    def sheet(self) -> str:
        """The active sheet's name, or empty if the click was not on a worksheet."""
        return self.position.get("sheet", "")

    def area(self, key: str) -> Area | None:
        return parse_area(self.position.get(key, ""))

    def hidden(self, lines: str) -> list[int]:
        """The hidden "rows" or "columns" of the active sheet, counted from 0."""
        return [int(number) - 1 for number in self.position.get(f"hidden-{lines}", "").split()]

    def book(self) -> Any:
        """The workbook that was clicked in, as an xlwings Book."""
        import xlwings as xw

        return xw.Book.caller()

    def sheet_names(self) -> list[str]:
        return [sheet.name for sheet in self.book().sheets] if self.book_name else []
