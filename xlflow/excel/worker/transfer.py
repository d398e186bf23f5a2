"""Sheets on their way into an open workbook: a file for Excel to copy from, or to open by itself."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import count
from pathlib import Path

from xlflow.cells.grid import Area, Spot
from xlflow.cells.values import Date, cell_value
from xlflow.excel.core.places import Places
from xlflow.excel.core.reply import Reply
from xlflow.excel.links.job_table import Links
from xlflow.excel.workbook.in_place import spots_in
from xlflow.excel.workbook.live_book import DAYS_BEFORE_1904
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.formulas import Block, term
from xlflow.sheets.core.writer import WritingProgress, render, silent
from xlflow.sheets.saving import save_nearby


@dataclass(frozen=True)
class TransferWorkbook:
    """A temporary workbook from which Excel copies sheets into the open one."""

    path: Path
    sheets: list[str]
    linked: list[Area]

    @classmethod
    def pack(
        cls,
        sheets: Sequence[Sheet],
        folder: Path,
        taken: Collection[str],
        links: Links | None = None,
        is_1904: bool = False,
        progress: WritingProgress = silent,
    ) -> "TransferWorkbook":
        """Writes the file. Each sheet gets a name that is not `taken`, since its charts refer to it."""
        for sheet in sheets:
            sheet.name = free_name(sheet.name, taken)
            if is_1904:
                _count_from_1904(sheet)
        staging, linked = Sheet("Links"), []
        for corner, formulas in links.place(sheets[0]) if links else ():
            for row, line in enumerate(formulas, corner.row):
                for column, formula in enumerate(line, corner.column):
                    staging.put(row, column, formula or _as_formula(sheets[0].cells[Spot(row, column)].value))
            linked.append(Area(corner, Spot(row, column)))
        path = folder / f"{folder.name}.xlsx"  # Excel cannot have two workbooks of one name open
        path.write_bytes(render([*sheets, staging] if links else sheets, progress))
        return cls(path, [sheet.name for sheet in sheets], linked)

    def fits(self, taken: Collection[str]) -> bool:
        return all(free_name(name, taken) == name for name in self.sheets)

    def reply(self) -> Reply:
        links = " ".join(map(str, self.linked))
        return {
            "copy": str(self.path),
            "sheets": "/".join(self.sheets),
            "links": links,
            "sheet": self.sheets[0],
        }


def free_name(name: str, taken: Collection[str]) -> str:
    used = {each.casefold() for each in taken}
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(each for each in names if each.casefold() not in used)


def as_own_workbook(sheets: Sequence[Sheet], name: str, why: str = "") -> Reply:
    """Saves the sheets as a workbook of their own, and gives the reply that opens it."""
    path = keep_result(render(sheets), f"{name}.xlsx")
    return {"open": str(path), "message": why and f"{why} So the result is in a workbook of its own: {path}"}


def keep_result(content: bytes, name: str) -> Path:
    folder = Places.here().results
    folder.mkdir(parents=True, exist_ok=True)
    return save_nearby(content, folder / name)


def _count_from_1904(sheet: Sheet) -> None:
    """Restates the sheet's dates, and the status's copies of them, for a workbook that counts from 1904."""
    dates = {
        spot
        for spot, cell in sheet.cells.items()
        if not (sheet.live and cell.formula)
        and isinstance(cell_value(cell.value, cell.style.get("num_format", "General")), Date)
    }
    for name, watched in sheet.names.items():
        copy = sheet.names.get(name.replace("watched_", "copy_"))
        if copy is not watched and isinstance(watched, Block) and isinstance(copy, Block):
            twins = zip(spots_in(watched.area), spots_in(copy.area), strict=True)
            dates |= {twin for spot, twin in twins if spot in dates}
    for spot in dates:
        sheet.put(*spot, sheet.cells[spot].value - DAYS_BEFORE_1904, sheet.cells[spot].style)


def _as_formula(value: float | str | None) -> str:
    return f"={term('' if value is None else value).text}"
