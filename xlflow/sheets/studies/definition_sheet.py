"""The sheet on which a person defines a study. It comes filled in with a small one."""

from collections.abc import Collection
from typing import NamedTuple

from xlflow.cells.grid import Area, Spot
from xlflow.methods.testbeds import TESTBEDS
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark_layout
from xlflow.sheets.inputs.template import about
from xlflow.shop.flows import FLOWS
from xlflow.shop.objectives import OBJECTIVES

_ROWS_OF_A_LIST = 10
_NUMBER = styles.INPUT | {"align": "left"}


class _Setting(NamedTuple):
    meaning: str
    example: tuple[str | float, ...] = ()
    rows: int = 1
    choices: Collection[str] = ()
    width: float = 13


_SETTINGS = {
    "Test bed": _Setting(
        f"Whose way of drawing problems: {', '.join(TESTBEDS)}.", ("measures",), choices=TESTBEDS
    ),
    "Folder": _Setting(
        "Instead of a test bed and sizes: a folder with a problem in each file. "
        "Give its whole path, or its path from the folder of this workbook.",
        width=20,
    ),
    "Sizes": _Setting("Jobs x machines, one size in each cell.", ("10 x 5", "15 x 5"), _ROWS_OF_A_LIST),
    "Scenarios": _Setting(
        "One in each cell; empty means all. For synchronous: I, II or III. For tardiness: the tardiness "
        "factor and the range of due dates, such as 0.4/0.6. For measures: the longest time, 10, 50 or 100.",
        ("100",),
        _ROWS_OF_A_LIST,
    ),
    "Methods": _Setting(
        "One in each cell, with any options after it, as in: branch-and-cut cuts=none",
        ("palmer", "cds", "neh", "auto"),
        _ROWS_OF_A_LIST,
        width=30,
    ),
    "Objective": _Setting("Empty means the test bed's own, or makespan for a folder.", choices=OBJECTIVES),
    "Flow": _Setting("Empty means the problem's own.", choices=FLOWS),
    "Repetitions": _Setting(
        "How many problems of each size and scenario; or how many runs on each file, each with another seed.",
        (10,),
    ),
    "Time limit": _Setting("The seconds that each run may take. Empty means 10.", (5,)),
    "Seed": _Setting("The same seed gives the same problems.", (0,)),
}


def definition_sheets() -> list[Sheet]:
    sheet = Sheet("Study", frozen=Spot(1, 0))
    for column, (heading, setting) in enumerate(_SETTINGS.items()):
        sheet.widths[column] = setting.width
        sheet.put(0, column, heading, styles.NAME_HEADER)
        values = [*setting.example, *[None] * (setting.rows - len(setting.example))]
        cells = sheet.put_column(
            1, column, values, _NUMBER if isinstance(values[0], int) else styles.INPUT_NAME
        )
        rule = (
            {"validate": "list", "source": list(setting.choices)} if setting.choices else {"validate": "any"}
        )
        prompt = {"input_title": heading, "input_message": setting.meaning}
        sheet.validations.append((Area(cells[0].spot, cells[-1].spot), rule | prompt))
    mark_layout(sheet, "study")
    guide = [(heading, setting.meaning) for heading, setting in _SETTINGS.items()]
    running = (
        "Running",
        "Choose Study > Run this sheet's study on the xlflow tab. Or save, and run: xlflow study FILE.xlsx",
    )
    return [sheet, about("How to define a study", [*guide, running])]
