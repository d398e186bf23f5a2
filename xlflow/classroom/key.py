"""The teacher's answer key: its sheets, and the records from which any later release can mark."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from xlflow.cells.grid import Area, Spot, parse_area
from xlflow.classroom.class_list import numbered
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.core.student_sheet import Handout
from xlflow.classroom.generation import ExerciseRequest
from xlflow.classroom.topics import TOPICS
from xlflow.classroom.workbooks import only_page, open_pages
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, mark_layout, width_for
from xlflow.sheets.core.formulas import Block
from xlflow.sheets.model.answer import digest
from xlflow.sheets.reports.report import ReportTable, ReportValue, write_table
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option

SUFFIX = "-key.xlsx"


GivenValues = list[list[float | str | None]]


@dataclass(frozen=True)
class Record:
    """One student's sheet as it was handed out, so that marking does not depend on today's layout."""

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
        """The record's digest, which is all that the student's workbook carries of it."""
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


def key_sheets(request: ExerciseRequest, records: Sequence[Record]) -> list[Sheet]:
    exercises = [record.exercise for record in records]
    example = TOPICS[request.topic].handout(exercises[0], solved=True).sheet
    example.name = "Filled in"
    sheets = [_overview(request, exercises), _solutions(exercises), example, _records(records)]
    for sheet in sheets:
        mark_layout(sheet, "report")
    return sheets


def read_key(path: Path) -> list[Record]:
    page = only_page(path, open_pages(path), "records", "an answer key from xlflow exercise")
    area = page.markers["records"]
    if not isinstance(area, Area):
        raise InputError(f"The records in {path} have been deleted. Use the key as it was written.")
    records = []
    for row in area.rows:
        code, text = (page.cells.text(Spot(row, column)) for column in (area.first.column, area.last.column))
        if Record(text).code == code:
            records.append(Record(text))
        elif code or text:
            raise InputError(
                f"{page.cells.title}, row {row + 1} has been changed. Use the key as it was written."
            )
    if not records:
        raise InputError(f"The records in {path} have been deleted. Use the key as it was written.")
    return records


def titled_sheet(name: str, title: str, note: str, students: Sequence[str]) -> Sheet:
    sheet = Sheet(name, width=13, widths={0: width_for(students, 20, 40)})
    sheet.put_title(sheet.rows(1, gap=0), title)
    sheet.put(sheet.rows(1), 0, note, styles.LABEL)
    return sheet


def _overview(request: ExerciseRequest, exercises: Sequence[Exercise]) -> Sheet:
    options = {"rule": request.rule, "jobs": request.jobs, "machines": request.machines, "seed": request.seed}
    students = [each.student for each in exercises]
    options |= {"students": len(students)} if students == numbered(len(students)) else {"class_list": "FILE"}
    command = " ".join(str(Option(name, value)) for name, value in options.items() if value is not None)
    note = f"Keep this from the students. Made by: xlflow exercise {request.topic} {command}"
    sheet = titled_sheet("Key", f"Answer key: {TOPICS[request.topic].title}", note, students)
    label = exercises[0].objective.label
    headings = ["Student", "A best order", f"Best {label.lower()}"]
    rows: list[list[ReportValue]] = [
        [each.student, " ".join(each.names(each.best)), each.optimum] for each in exercises
    ]
    if request.topic != "solver":
        headings += ["The rule's order" if request.rule else "The order set", label]
        for row, each in zip(rows, exercises, strict=True):
            row += [" ".join(each.names(each.order)), each.value(each.order)]
    sheet.widths |= dict.fromkeys(range(1, 5), 19)
    write_table(sheet, ReportTable("Other orders can be as good as the best one here", headings, rows))
    return sheet


def _solutions(exercises: Sequence[Exercise]) -> Sheet:
    sheet = titled_sheet("Solutions", "Solutions", "What belongs in each student's boxes.", [""])
    for exercise in exercises:
        for question in TOPICS[exercise.topic].questions:
            for table in question.solution(exercise):
                write_table(sheet, replace(table, title=f"{exercise.student}: {table.title}"))
    sheet.landscape = False
    return sheet


def _records(records: Sequence[Record]) -> Sheet:
    sheet = titled_sheet("Records", "Records", "xlflow grade reads these. Leave them as they are.", [""])
    top = sheet.rows(len(records))
    codes = sheet.put_column(top, 0, (record.code for record in records), styles.WORKING)
    texts = sheet.put_column(top, 1, (record.text for record in records), styles.WORKING)
    sheet.print_to(Spot(1, 4))
    sheet.protected = True
    mark(sheet, records=sheet.block(codes[0], texts[-1]))
    return sheet
