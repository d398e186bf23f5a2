"""From a click on Solve to the written answer, in LibreOffice: python -m tests.benchmarks.click"""

import shutil
import statistics
import tempfile
import time
from pathlib import Path

import openpyxl

from tests.examples import ROTARY
from tests.excel.clicks import answer_on, click
from tests.excel.office import Office
from xlflow import solve
from xlflow.excel.setup.addin import build

WORKBOOKS = Path(__file__).parents[2] / "workbooks"
REPEATS = 7


def plain_table(path):
    book = openpyxl.Workbook()
    book.active.append(["Job", *ROTARY.machines, "Unload"])
    for job, times, unload in zip(ROTARY.jobs, ROTARY.times, ROTARY.unload, strict=True):
        book.active.append([job, *times, unload])
    book.save(path)
    return path


def seconds_for(office, path, action):
    office.reset()
    book = office.open(path)
    started = time.perf_counter()
    action()
    return time.perf_counter() - started, book


def report(name, seconds):
    print(f"{name}: median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s")


def main(folder):
    solve(ROTARY)  # as `xlflow install` would have
    (folder / "built.xlam").write_bytes(build())
    office = Office(folder / "built.xlam", folder)
    paths = [Path(shutil.copy(path, folder)) for path in sorted(WORKBOOKS.glob("synchronous-*.xlsx"))]
    try:
        for path in [*paths, plain_table(folder / "plain-table.xlsx")]:
            seconds = []
            for _ in range(REPEATS):
                taken, book = seconds_for(office, path, lambda: click(office, "Solve"))
                assert answer_on(book.sheets.active) == (83, "Proved optimal")
                seconds.append(taken)
            report(path.stem, seconds)
        echoes = [seconds_for(office, path, lambda: office.call_python("echo"))[0] for _ in range(REPEATS)]
        report("a call of Python that does nothing", echoes)
    finally:
        office.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
