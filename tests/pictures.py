"""Draws docs/pictures/: python -m tests.pictures [NAME…]. Needs LibreOffice, pdftoppm and ImageMagick."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path
from zipfile import ZipFile

from tests.classroom.students import Student, hand_out
from tests.spreadsheets import convert
from xlflow import read, solve, write
from xlflow.cli import main

ROOT = Path(__file__).parents[1]
#: Each picture's workbook, and which of its printed pages to show. All but these are shown solved.
PICTURES = {
    "schedule": ("workshop", 1, 1),
    "synchronous-grid": ("synchronous-grid", 1, 1),
    "synchronous-sequence": ("synchronous-sequence", 1, 1),
    "tardiness": ("tardiness", 1, 1),
    "setups": ("setups", 1, 1),
    "measures": ("measures", 1, 1),
    "flowtime-rule": ("flowtime-rule", 1, 1),
    "rank": ("flowtime-rule", 2, 2),
    "tradeoff": ("measures", 2, 2),
    "plan-jobs": ("print-shop", 1, 1),
    "plan-shop": ("print-shop", 2, 3),
    "plan": ("print-shop", 1, 1),
    "plan-dispatch": ("print-shop", 3, 3),
    "plant-machines": ("plant", 6, 7),
    "plant": ("plant", 1, 1),
    "paint-line-jobs": ("paint-line", 1, 1),
    "paint-line": ("paint-line", 1, 1),
    "flexible-sheet": ("job-shop", 1, 1),
    "study": ("flowtime-rule", 1, 1),
    "working": ("measures", 1, 1),
    "exercise": ("synchronous", 1, 1),
}
UNSOLVED = {
    "flowtime-rule",
    "rank",
    "tradeoff",
    "plan-jobs",
    "plan-shop",
    "plant-machines",
    "paint-line-jobs",
}


def half_done(folder):
    Student.keeps_charts = True
    student = Student(*hand_out(folder, folder.name, ["Student 1"], jobs=5))
    student.work_out_cycles()
    student.type("entry_cycles", 3, 0, student.values("entry_cycles")[3][0] - 2)
    costs = student.costs()
    student.type_order(min((each for each in costs if costs[each] > min(costs.values())), key=costs.get))
    return student


def save_with_chart(opened, path):
    """openpyxl would lose most of the chart."""
    opened.book.save(edited := io.BytesIO())
    with ZipFile(opened.path) as first, ZipFile(edited) as saved, ZipFile(path, "w") as both:
        for part in saved.namelist():
            both.writestr(part, (first if part.endswith(("/chart1.xml", "/app.xml")) else saved).read(part))


def draw(name, folder):
    workbook, first, last = PICTURES[name]
    source, path = ROOT / "workbooks" / f"{workbook}.xlsx", folder / f"{name}.xlsx"
    if name == "study":
        main(["study", workbook, "--output", str(path)])
    elif name == "working":
        main(["solve", str(source), "--method", "neh", "--explain", "-o", str(path)])
    elif name == "exercise":
        save_with_chart(half_done(folder / workbook), path)
    elif name in UNSOLVED:
        path.write_bytes(source.read_bytes())
    else:
        write(solve(read(source), threads=1, iterations=3000), path)
    convert([path], "pdf", folder)
    pages = ["-f", str(first), "-l", str(last)]
    subprocess.run(
        ["pdftoppm", "-r", "110", "-png", *pages, path.with_suffix(".pdf"), folder / "page"], check=True
    )
    trim = [
        "-trim",
        "+repage",
        *["-splice", "0x20"] * (last > first),
        "-append",
        "-bordercolor",
        "white",
        "-border",
        "14",
        "+dither",
        "-colors",
        "128",
        "-strip",
    ]
    subprocess.run(
        ["convert", *sorted(folder.glob("page*")), *trim, ROOT / "docs" / "pictures" / f"{name}.png"],
        check=True,
    )


if __name__ == "__main__":
    for picture in sys.argv[1:] or PICTURES:
        with tempfile.TemporaryDirectory() as scratch:
            draw(picture, Path(scratch))
