"""Marking a folder of returned workbooks, and the one table of marks."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from xlflow.cells.grid import Spot
from xlflow.classroom.core.student_sheet import Part
from xlflow.classroom.key import Record, read_key, titled_sheet
from xlflow.classroom.marking import Mark, mark_page
from xlflow.classroom.returns import Return, find_key, open_returns
from xlflow.classroom.topics import TOPICS
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark, mark_layout, width_for
from xlflow.sheets.reports.report import ReportTable, ReportValue, write_table


@dataclass(frozen=True)
class Grades:
    """A class's marks."""

    key: Path
    topic: str
    #: The students in the order of the key, and then the files that belong to none of them.
    rows: list[Mark]
    #: The students' files.
    files: list[Path]

    @property
    def parts(self) -> list[Part]:
        return TOPICS[self.topic].parts

    @property
    def out_of(self) -> int:
        return sum(part.marks for part in self.parts)

    @property
    def summary(self) -> str:
        counts = Counter(row.status for row in self.rows)
        return f"{', '.join(f'{count} {status}' for status, count in counts.items())}. The key is {self.key}."

    def table(self) -> ReportTable:
        headings = [f"{part.label} ({part.marks})" for part in self.parts]
        unmarked = [None for _ in headings]
        rows: list[list[ReportValue]] = [
            [row.student, row.total, row.status, *(row.parts or unmarked), row.file, row.remark]
            for row in self.rows
        ]
        return ReportTable(
            TOPICS[self.topic].title,
            ["Student", f"Marks ({self.out_of})", "Status", *headings, "File", "Remark"],
            rows,
        )

    def sheet(self) -> Sheet:
        table = self.table()
        sheet = titled_sheet("Marks", "Marks", self.summary, [row.student or "" for row in self.rows])
        last = len(table.headings) - 1
        sheet.widths |= {last - 1: width_for([row.file or "" for row in self.rows], 14, 36), last: 64}
        statuses = write_table(sheet, table)[2]
        sheet.highlight(statuses, f'{statuses.area.first}<>"marked"', styles.BAD)
        sheet.frozen = Spot(statuses.area.first.row, 1)
        mark_layout(sheet, "report")
        mark(sheet, grades=statuses)
        return sheet

    def to_dict(self) -> dict[str, Any]:
        """The marks as JSON values."""
        labels = [part.label for part in self.parts]
        rows = [
            vars(row) | {"marks": row.total, "parts": row.parts and dict(zip(labels, row.parts, strict=True))}
            for row in self.rows
        ]
        return {"key": str(self.key), "topic": self.topic, "out_of": self.out_of, "rows": rows}


def grade_folder(folder: Path, key: Path | None = None) -> Grades:
    """Marks every returned workbook in a folder.

    Without `key`, it is the one beside the folder, or in the current one, that the workbooks came with.
    """
    returns = list(open_returns(folder))
    key = key or find_key(folder, {each.code for each in returns})
    records = read_key(key)
    rows = [row for record in records for row in _marks_of(record, returns)]
    claimed = {row.file for row in rows}
    for each in (each for each in returns if each.name not in claimed):
        stranger = f"This exercise is not one of those in {key.name}."
        rows.append(Mark(None, each.name, "unreadable", remark=each.fault or stranger))
    return Grades(key, records[0].exercise.topic, rows, [each.path for each in returns])


def _marks_of(record: Record, returns: Sequence[Return]) -> list[Mark]:
    code, student = record.code, record.exercise.student
    marks = [
        mark_page(each.page, record, each.name)
        if each.page
        else Mark(student, each.name, "unreadable", remark=each.fault)
        for each in returns
        if each.code == code
    ]
    if len(marks) > 1:
        remark = f"{len(marks)} files came from this student's workbook."
        return [replace(each, status="duplicate", remark=f"{remark} {each.remark}".strip()) for each in marks]
    return marks or [Mark(student, None, "missing")]
