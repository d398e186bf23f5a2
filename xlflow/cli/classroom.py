"""`xlflow exercise` and `xlflow grade`."""

import secrets
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from cyclopts import Parameter

from xlflow.classroom.class_list import MOST_STUDENTS, ClassList, numbered, read_class_list
from xlflow.classroom.generation import ExerciseRequest, draw_exercises
from xlflow.classroom.grading import Grades, grade_folder
from xlflow.classroom.handouts import write_handouts
from xlflow.cli.output import ON_SCREEN, Output
from xlflow.cli.progress import progress_bar
from xlflow.cli.report import aligned, line
from xlflow.methods.core.run import require_whole
from xlflow.sheets.core.writer import render
from xlflow.sheets.reports.report import ReportTable
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import counted


def exercise(
    topic: str,
    /,
    *,
    students: int | None = None,
    class_list: Path | None = None,
    column: list[str] | None = None,
    rule: str | None = None,
    jobs: int | None = None,
    machines: int | None = None,
    seed: int | None = None,
    output: Annotated[Path | None, Parameter(alias="-o")] = None,
) -> None:
    """Write a workbook that checks itself for each student, and an answer key.

    Args:
        topic: {topics}.
        students: How many, if there is no class list. Default: 1.
        class_list: A name on each line; or a .csv file or workbook with a column Name.
        column: The heading above the names, if it is another. Give it twice for names in two columns.
        rule: For the topics rule and beat: {exercise_rules}.
        jobs: From 4 to 8. Default: 5 or 6.
        machines: From 2 to 5. Default: 2 to 4, by the topic and the rule.
        seed: Gives each name the same data again. Default: a new one, which the key records.
        output: A new folder for the workbooks. The key goes beside it. Default: the topic's name.
    """
    plan = ExerciseRequest.of(topic, rule, jobs, machines, secrets.randbelow(10**9) if seed is None else seed)
    names, account = _students(students, class_list, column)
    folder = output or Path(topic)
    with progress_bar() as progress:
        key = write_handouts(plan, draw_exercises(plan, names, progress), len(names), folder)
    for sentence in account:
        print(line("Read", sentence))
    print(line("Students", "; ".join(names if len(names) <= 4 else [*names[:2], "…", names[-1]])))
    print(line("Seed", str(plan.seed)))
    print(f"Wrote {counted(len(names), 'workbook')} in {folder}, to hand out")
    print(f"Wrote {key}, to keep")


def _students(count: int | None, path: Path | None, column: list[str] | None) -> ClassList:
    if path is not None and count is None:
        return read_class_list(path, column or ())
    if path is not None or column is not None:
        raise InputError("Give either --students, or --class-list and perhaps --column.")
    count = 1 if count is None else count
    require_whole("number of students", count, 1, MOST_STUDENTS)
    return ClassList(numbered(count), [])


def grade(folder: Path, /, *, key: Path | None = None, output: Output = ON_SCREEN) -> None:
    """Mark the returned workbooks, and write FOLDER-marks.xlsx in the current folder.

    Args:
        folder: Holds the workbooks, under any names and in any folders of its own.
        key: The answer key. Default: the NAME-key.xlsx beside the folder that fits them.
    """
    grades = grade_folder(folder, key)
    delivery = output.delivery([grades.key, *grades.files], default=f"{folder.resolve().name}-marks.xlsx")
    delivery.send(grades.to_dict, _describe(grades), lambda progress: render([grades.sheet()], progress))


def _describe(grades: Grades) -> Iterator[str]:
    rows = [(row.student, row.total, row.status, row.file) for row in grades.rows]
    yield from aligned(ReportTable("", ["Student", f"Marks ({grades.out_of})", "Status", "File"], rows))
    yield ""
    for row in grades.rows:
        if row.remark:
            yield row.remark if row.remark.startswith(row.file or "") else f"{row.file}: {row.remark}"
    yield grades.summary
