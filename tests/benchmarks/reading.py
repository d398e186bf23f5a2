"""How long reading takes, beside a bare load of the same file; and how quickly too much is refused.

    python -m tests.benchmarks.reading

The baseline is openpyxl's read-only mode, or the csv module, loading the values and nothing more. A refusal
is timed as a whole process, start-up included; its memory is measured on Linux. Fails on a missed target.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random

import openpyxl
import xlsxwriter

import xlflow

SIZES = [(500, 20), (5_000, 20), (5_000, 50)]
TOO_LARGE = [(5_001, 20), (1_251, 200), (5_001, 60), (2_000, 200), (100_000, 3)]
TOO_LONG_LISTS = [(1_251, 200), (5_001, 3), (5_001, 20)]
REFUSE = """
import sys, pathlib, xlflow
try:
    xlflow.read(sys.argv[1])
except xlflow.InputError as error:
    assert "too large" in str(error), error
    status = pathlib.Path("/proc/self/status")
    print(status.read_text().split("VmHWM:")[1].split()[0] if status.exists() else "nan")
"""


def write(folder, jobs, machines, kind, *, as_list=False):
    rng = Random(jobs)
    rows = [["Job", *(f"M{machine + 1}" for machine in range(machines))]]
    rows += [[f"J{job + 1}", *rng.choices(range(1, 100), k=machines)] for job in range(jobs)]
    if as_list:
        operations = (
            [job, *each] for job, *times in rows[1:] for each in zip(rows[0][1:], times, strict=True)
        )
        rows = [["Job", "Machine", "Time"], *operations]
    path = Path(folder, f"{jobs}x{machines}{'-list' * as_list}.{kind}")
    if kind == "csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in rows))
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def load_plainly(path):
    if path.suffix == ".csv":
        return list(csv.reader(path.read_text().splitlines()))
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    rows = list(book.active.values)
    book.close()
    return rows


def best_seconds(action, path):
    def once():
        start = time.perf_counter()
        action(path)
        return time.perf_counter() - start

    return min(once() for _ in range(5))


def reads_in_time(folder, kind):
    seconds = []
    for size in SIZES:
        path = write(folder, *size, kind)
        seconds.append(best_seconds(xlflow.read, path))
        print(
            f"read    {path.name:16} {seconds[-1]:6.3f} s   baseline {best_seconds(load_plainly, path):.3f} s"
        )
    print(f"        ten times the jobs take {seconds[1] / seconds[0]:.1f} times as long")
    return seconds[0] < 0.5 and seconds[1] <= 12 * seconds[0]


def refuses_in_time(path):
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", REFUSE, path], capture_output=True, text=True, check=True)
    seconds, megabytes = time.perf_counter() - start, float(done.stdout) / 1000
    print(f"refuse  {path.name:16} {seconds:6.3f} s   {megabytes:.0f} MB")
    return seconds <= 2 and not megabytes > 300


def main():
    with tempfile.TemporaryDirectory() as folder:
        met = [reads_in_time(folder, kind) for kind in ("xlsx", "csv")]
        met += [refuses_in_time(write(folder, *size, kind)) for kind in ("xlsx", "csv") for size in TOO_LARGE]
        lists = [
            write(folder, *size, kind, as_list=True) for kind in ("xlsx", "csv") for size in TOO_LONG_LISTS
        ]
        met += map(refuses_in_time, lists)
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
