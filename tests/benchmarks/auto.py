"""`auto` beside baselines: python -m tests.benchmarks.auto [PART ...]"""

import json
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks.taillard import INSTANCES, LARGE, above
from xlflow import Problem, solve

SMALL = ((20, 5), (20, 10), (50, 5), (100, 5))
WORKBOOKS = Path(__file__).parents[2] / "workbooks"


def proofs():
    """Twenty small instances, beside the idle-time MILP on HiGHS for the first of each size."""
    seconds = []
    for name, instance in INSTANCES.items():
        if (instance.jobs, instance.machines) in SMALL:
            result = solve(instance.problem)
            seconds.append(result.seconds)
            line = f"{name}: {result.value} of {instance.makespan}, {result.status}, {result.seconds:.3f} s"
            if name.endswith("1"):
                milp = solve(instance.problem, method="milp")
                line += f"; MILP {milp.value}, {milp.status}, {milp.seconds:.1f} s"
            print(line)
    print(f"median {statistics.median(seconds):.3f} s, longest {max(seconds):.3f} s")


def quality():
    """Ten seconds on four large instances, beside the NEH rule."""
    for objective in ("makespan", "flowtime"):
        errors = []
        for name in LARGE:
            problem, best = INSTANCES[name].problem, getattr(INSTANCES[name], objective)
            errors.append(
                [above(solve(problem, objective, method=each).value, best) for each in ("auto", "neh")]
            )
            print(objective, name, "auto {:.2f}%, NEH {:.2f}%".format(*errors[-1]))
        print(objective, "mean: auto {:.2f}%, NEH {:.2f}%".format(*np.mean(errors, axis=0)))


def stopping():
    """How long after its limit `solve` returns, and how long after Ctrl-C the command prints its answer."""
    rng = np.random.default_rng(0)
    for jobs, machines in ((20, 20), (500, 20), (5000, 20), (1250, 200)):
        times, overruns = rng.integers(1, 100, (jobs, machines)), []
        for flow, objective in (
            ("buffered", "makespan"),
            ("blocking", "flowtime"),
            ("synchronous", "tardiness"),
        ):
            problem = Problem(times, flow=flow, due=rng.integers(0, 50 * jobs, jobs))
            solve(problem, objective, iterations=1)
            started = time.perf_counter()
            solve(problem, objective, time_limit=1)
            overruns.append(time.perf_counter() - started - 1)
        print(f"{jobs}×{machines}: at most {max(overruns):.3f} s over the limit")
    with tempfile.TemporaryDirectory() as folder:
        arguments = command(
            "solve", as_csv(INSTANCES["ta111"].problem, folder), "--json", "--time-limit", "60"
        )
        with subprocess.Popen(arguments, stdout=subprocess.PIPE) as process:
            time.sleep(5)
            process.send_signal(signal.SIGINT)
            started = time.perf_counter()
            answer = process.stdout.readline()
            print(
                f"Ctrl-C on ta111: {json.loads(answer)['value']} after {time.perf_counter() - started:.3f} s"
            )


def process():
    """Whole processes, from workbook to workbook, beside one that only imports the libraries."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "XLFLOW_CACHE_DIR": folder}
        rotary = command("solve", WORKBOOKS / "synchronous-sequence.xlsx", "--layout", "schedule")
        large = command("solve", as_csv(INSTANCES["ta111"].problem, folder))
        times = np.random.default_rng(0).integers(1, 100, (5000, 20))
        huge = command("solve", as_csv(Problem(times), folder))
        runs = {
            "synchronous example, empty cache": [rotary],
            "synchronous example": [rotary] * 5,
            "imports alone": [[sys.executable, "-c", "import numba, openpyxl, xlsxwriter"]] * 5,
            "ta111, compiling": [large],
            "ta111": [large],
            "ta111, flow time": [[*large, "--objective", "flowtime"]],
            "5,000×20, compiling": [[*huge, "--json"]],
            "5,000×20, no workbook": [[*huge, "--json"]],
            "5,000×20": [huge],
        }
        for name, repeats in runs.items():
            seconds, megabytes, said = sorted(measured(each, folder, environment) for each in repeats)[
                len(repeats) // 2
            ]
            told = [
                line for line in said.splitlines() if line.startswith(("Compiling", "Makespan", "Status"))
            ]
            print(f"{name}: {seconds:.2f} s, {megabytes:.0f} MB", *told, sep="\n    ")


def workbook(repeats=3):
    """Whole processes with a limit of 1 s: with the workbook, beside `--json` alone, as medians."""
    rng = np.random.default_rng(0)
    cases = (
        ("500×20", 500, 20, 1),
        ("5,000×20", 5000, 20, 1),
        ("flexible line, 120×20, with formulas", 120, 20, 2),
        ("flexible line, 240×20, as values", 240, 20, 2),
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, jobs, stages, parallel in cases:
            table = as_csv(Problem(rng.integers(1, 100, (jobs, stages))), folder)
            if parallel > 1:
                table.write_text(f"{table.read_text()}\nMachines" + f",{parallel}" * stages)
            arguments = command("solve", table, "--time-limit", 1)
            subprocess.run([*arguments, "--json"], check=True, capture_output=True)  # it may have to compile
            turns = [
                [measured(each, folder, os.environ) for each in ([*arguments, "--json"], arguments)]
                for _ in range(repeats)
            ]
            assert all("Wrote" in written[2] for _, written in turns), turns[0][1][2]
            alone, whole = (statistics.median(run[0] for run in runs) for runs in zip(*turns, strict=True))
            print(
                f"{name}: JSON {alone:.2f} s, workbook {whole:.2f} s, ratio {whole / alone:.2f};"
                f" {turns[0][1][1]:.0f} MB",
                flush=True,
            )


def memory():
    """The peak of a whole process, on the shapes that fill each search's allowance."""
    times = np.random.default_rng(0).integers(1, 100, (5000, 20))
    cases = ((times[:50], "makespan", 90), (times[:24], "flowtime", 45), (times, "flowtime", 10))
    with tempfile.TemporaryDirectory() as folder:
        for rows, objective, limit in cases:
            table = as_csv(Problem(rows), folder)
            arguments = command("solve", table, "--json", "--objective", objective, "--time-limit", limit)
            seconds, megabytes, _ = measured(arguments, folder, os.environ)
            print(f"{len(rows)}×20 {objective}, limit {limit} s: {seconds:.1f} s, {megabytes:.0f} MB")


def command(*arguments):
    return [sys.executable, "-m", "xlflow", *map(str, arguments)]


def as_csv(problem, folder):
    path = Path(folder, f"{len(problem.jobs)}-jobs.csv")
    rows = [
        ["Job", *problem.machines],
        *([job, *times] for job, times in zip(problem.jobs, problem.times, strict=True)),
    ]
    path.write_text("\n".join(",".join(map(str, row)) for row in rows))
    return path


def measured(arguments, folder, environment):
    """Seconds, peak megabytes (on Linux) and output."""
    started = time.perf_counter()
    with subprocess.Popen(
        arguments, cwd=folder, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as child:
        said = child.stdout.read()
        usage = os.wait4(child.pid, 0)[2]
    return time.perf_counter() - started, usage.ru_maxrss / 1024, said


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # or a background job's children ignore Ctrl-C
    # A child inherits its parent's peak memory, so those that measure it go before anything is solved here.
    parts = {part.__name__: part for part in (process, workbook, memory, proofs, quality, stopping)}
    for chosen in sorted(sys.argv[1:] or parts, key=list(parts).index):
        parts[chosen]()
