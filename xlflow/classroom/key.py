"""The teacher's answer key: writing it, and reading its records back."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from xlflow.cells.grid import Area, Spot
from xlflow.cells.markers import FORMAT_VERSION
from xlflow.classroom.class_list import numbered
from xlflow.classroom.core.exercise import Exercise
from xlflow.classroom.generation import ExerciseRequest
from xlflow.classroom.records import Record
from xlflow.classroom.topics import TOPICS
from xlflow.classroom.workbooks import only_page, open_pages
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, width_for
from xlflow.sheets.core.markers import mark
from xlflow.sheets.reports.report import ReportTable, ReportValue, write_table
from xlflow.shop.errors import InputError
from xlflow.shop.options import Option

SUFFIX = "-key.xlsx"


def key_sheets(request: ExerciseRequest, records: Sequence[Record]) -> list[Sheet]:
    exercises = [record.exercise for record in records]
    example = TOPICS[request.topic].handout(exercises[0], solved=True).sheet
    example.name = "Filled in"
    sheets = [_overview(request, exercises), _solutions(exercises), example, _records(records)]
    for sheet in sheets:
        mark(sheet, format=FORMAT_VERSION, layout="report")
    return sheets


def read_key(path: Path) -> list[Record]:
    page = only_page(path, open_pages(path), "records", "an answer key from xlflow exercise")
    area = page.markers["records"]
    if not isinstance(area, Area):
        raise InputError(f"The records in {path} have been deleted. Use the key as it was written.")
    records = []
    for row in area.rows:
        code, text = (page.cells.text(Spot(row, column)) for column in (area.first.column, area.last.column))
        if not code and not text:
            continue
        if Record(text).code != code:
            raise InputError(
                f"{page.cells.title}, row {row + 1} has been changed. Use the key as it was written."
            )
        records.append(Record(text))
    if not records:
        raise InputError(f"The records in {path} have been deleted. Use the key as it was written.")
    return records


def titled_sheet(name: str, title: str, note: str, students: Sequence[str]) -> Sheet:
    sheet = Sheet(name, width=13, widths={0: width_for(students, 20, 40)})
    sheet.put(sheet.rows(1, gap=0), 0, title, styles.TITLE)
    sheet.heights[0] = 26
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
