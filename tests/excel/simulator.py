"""Excel and the add-in's VBA, simulated in Python, for clicks that need no LibreOffice.

    excel = Simulator(send)            # send(request) gives Python's reply: both are dictionaries
    book = excel.open(path)
    excel.click("solve", method="neh")
    book["Schedule"].marked("value"), excel.dialogs

It plays vba/Session.bas, Facts.bas and Delivery.bas. test_facts.py holds its requests to those of the VBA.
It calculates nothing: a formula keeps the value that its file has.
"""

import time
from dataclasses import dataclass, field
from datetime import date, timedelta
from datetime import time as time_of_day
from itertools import product
from pathlib import Path
from unittest import mock

import openpyxl
from openpyxl.utils.datetime import to_excel

from tests.excel.engines import Cell, Error, Refused
from xlflow.cells.grid import Area, Spot, parse_area
from xlflow.excel.core.pairs import escape, parse_pairs

USUAL_CELLS, _MOST_LETTERS = 200_000, 255


@dataclass
class Sheet:
    name: str
    cells: dict[Spot, Cell]
    names: dict[str, str]
    hidden_rows: set[int] = field(default_factory=set)
    is_protected: bool = False

    def __getitem__(self, address):
        return self.cells.get(parse_area(address).first, Cell())

    def __setitem__(self, address, cell):
        self.cells[parse_area(address).first] = cell

    def rows(self, area):
        return [[self.cells.get((row, column), Cell()) for column in area.columns] for row in area.rows]

    def area(self, marker):
        return parse_area(self.names.get(f"xlflow_{marker}", "").rpartition("!")[2])

    def marked(self, marker):
        """The values in a marked range, row by row."""
        return [cell.value for row in self.rows(self.area(marker)) for cell in row]


@dataclass
class Book:
    path: Path
    sheets: list[Sheet]
    is_1904: bool

    def __getitem__(self, name):
        return next(sheet for sheet in self.sheets if sheet.name == name)

    @property
    def sheet_names(self):
        return [sheet.name for sheet in self.sheets]


def load(path):
    with mock.patch("openpyxl.reader.excel.find_images", return_value=([], [])):  # charts are slow
        written, stored = (openpyxl.load_workbook(path, data_only=each) for each in (False, True))

    def cell_of(cell, result):
        value, formula = result.value, cell.value if cell.data_type == "f" else None
        if isinstance(value, date | time_of_day | timedelta):
            value = to_excel(value, written.epoch)
        value = Error(value) if result.data_type == "e" else float(value) if type(value) is int else value
        return Cell("" if formula and value is None else value, formula, cell.number_format)

    def sheet_of(page):
        pairs = zip(page.iter_rows(), stored[page.title].iter_rows(), strict=True)
        cells = {
            Spot(cell.row - 1, cell.column - 1): cell_of(cell, result)
            for pair in pairs
            for cell, result in zip(*pair, strict=True)
            if cell.value is not None or cell.has_style
        }
        names = {name: f"={each.attr_text}" for name, each in page.defined_names.items()}
        hidden = {row - 1 for row, each in page.row_dimensions.items() if each.hidden}
        return Sheet(page.title, cells, names, hidden, page.protection.sheet)

    return Book(Path(path), list(map(sheet_of, written.worksheets)), written.epoch.year == 1904)


class Simulator:
    def __init__(self, send):
        self.send, self.books, self.book, self.sheet = send, {}, None, None
        #: ("error", "warning", "message" or "question"; the text) for each dialog so far.
        self.dialogs = []
        #: For the next questions. Any further one is cancelled.
        self.answers = []
        #: What VBA finds out for Check installation.
        self.checked = {"chart": "=SERIES(,Schedule!$A$9:$A$20,Schedule!$B$9:$B$20,1)", "function": "7"}
        #: If set, Excel neither copies a sheet nor takes typing, and says this.
        self.refusal = ""

    def open(self, path):
        self.book = self.books[Path(path).name] = load(path)
        self.sheet = self.book.sheets[0]
        return self.book

    def cells(self, book, sheet, area):
        return self.books[book][sheet].rows(area)

    def path(self, book):
        return str(self.books[book].path)

    def click(self, action, cell="A1", **options):
        """A macro from its start to its end, on the active sheet."""
        position = {"sheet": self.sheet.name, "cell": cell, "selection": cell} if self.book else {}
        request = {
            "protocol": "2",
            "action": action,
            "options": _lines(options),
            "position": _lines(position),
        }
        request |= dict.fromkeys(("answers", "job", "resent", "refusal"), "")
        while request:
            request["book"] = self.book.path.name if self.book else ""
            has_facts = self.book and not request["refusal"]
            facts = describe(self.book, position.get("sheet"), request["resent"]) if has_facts else {}
            changes = self._act_on(self.send(request | facts), request)
            request = changes and request | changes

    def _act_on(self, reply, request):
        """What changes in the next request; or None, if this was the last."""
        collect = {"action": "collect", "job": reply["job"]} if reply.get("job") else {}
        if reply.get("resend"):
            return collect | {"resent": f"{request['resent']} {reply['resend']}"}
        if collect:
            time.sleep(0.2)
            return collect
        if reply.get("question"):
            self.dialogs.append(("question", reply["question"]))
            return {"answers": f"{request['answers']}{self.answers.pop(0)}\n"} if self.answers else None
        try:
            self._deliver(reply)
        except Refused as error:
            return {"action": "collect", "job": reply["answer"], "refusal": str(error)}
        self.dialogs += [(key, reply[key]) for key in ("error", "warning", "message") if reply.get(key)]
        return reply.get("next") and {"action": reply["next"], "job": "", "options": _lines(self.checked)}

    def _deliver(self, reply):
        if reply.get("open"):
            self.open(reply["open"])
        if self.refusal and (reply.get("copy") or reply.get("cells")):
            raise Refused(self.refusal)
        if reply.get("copy"):
            made, place = load(reply["copy"]), self.book.sheets.index(self.sheet) + 1
            self.book.sheets[place:place] = [made[name] for name in reply["sheets"].split("/")]
            cells = made.sheets[0].cells
            for area in map(parse_area, reply["links"].split()):
                for spot in product(area.rows, area.columns):
                    formula = made.sheets[-1].cells[spot].value
                    cells[Spot(*spot)] = cells.get(spot, Cell())._replace(formula=formula)
        if reply.get("sheet"):
            self.sheet = self.book[reply["sheet"]]
        for address, coded in parse_pairs(reply.get("cells", "")).items():
            value = {"n": float, "b": "1".__eq__, "t": lambda text: text or None}[coded[0]](coded[1:])
            self.sheet[address] = self.sheet[address]._replace(value=value, formula=None)


def describe(book, active, resent=""):
    """The facts that vba/Facts.bas gives about a workbook. Here each number's format has its own line."""
    facts, allowance = {"takes-sheets": "true", "date1904": "true" * book.is_1904}, USUAL_CELLS
    for number, sheet in enumerate(book.sheets, 1):
        rows, columns = zip(*sheet.cells or [(0, 0)], strict=True)
        bottom = end.first.row if (end := sheet.area("input_end")) else max(rows)
        area = Area(Spot(min(rows), min(columns)), Spot(bottom, max(columns)))
        lines = {"name": sheet.name, "protected": "true" * sheet.is_protected, "area": str(area)}
        lines |= {f"refers {n}": to for n, to in sheet.names.items() if n.startswith(("xlflow_", "solver_"))}
        for marked in filter(None, map(sheet.area, ("link", "choices"))):
            lines |= _handed(marked.first, sheet.cells[marked.first])
        size = 0 if sheet.name == active or "large" in resent else len(area.rows) * len(area.columns)
        if size <= allowance:
            allowance -= size
            lines |= _details(sheet, area, "cells" in resent)
        facts |= {f"sheet {number} {key}": value for key, value in lines.items()}
    return {key: value for key, value in facts.items() if value}


def _details(sheet, area, hands_all):
    cells = {spot: cell for spot, cell in sheet.cells.items() if area.holds(spot) and cell.value is not None}
    awkward = {
        spot.column
        for spot, cell in cells.items()
        if isinstance(cell.value, Error) or len(str(cell.value)) > _MOST_LETTERS
    }
    handed = area.columns if hands_all else sorted(awkward)
    lines = {
        "described": "true",
        "hidden-rows": "".join(f"{row + 1} " for row in area.rows if row in sheet.hidden_rows),
        "handed-columns": "".join(f"{column + 1} " for column in handed),
    }
    for spot, cell in cells.items():
        if isinstance(cell.value, float) and cell.number_format != "General":
            lines[f"format {spot}"] = cell.number_format
        if spot.column in handed:
            lines |= _handed(spot, cell)
    return lines


def _handed(spot, cell):
    value = cell.value
    kinds = {Error: "e", bool: f"b{value is True:d}", float: f"n{value}"}
    return {f"value {spot}": kinds.get(type(value), f"t{value}"), f"formula {spot}": cell.formula or ""}


def _lines(pairs):
    return "".join(f"{escape(key)}={escape(str(value))}\n" for key, value in pairs.items())
