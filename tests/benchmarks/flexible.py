"""`auto` on flexible shops: python -m tests.benchmarks.flexible FOLDER [--pyjobshop PYTHON] [--only TEXT ...]

FOLDER has best-known.csv, with the columns file and makespan, and a folder of instances for each set.
--plants compares tardiness on four generated plants with that of a run twelve times as long.
--memory measures a process that solves a line of 240 jobs and 20 stages, and one at the limit of operations.
"""

import argparse
import csv
import json
import random
import resource
import subprocess
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

from tests.benchmarks.taillard import above
from xlflow import Calendar, Problem, read, solve
from xlflow.methods.core.run import all_cores

LONGER = 12
CENTRES = {"Saw": 2, "Press": 3, "Lathe": 3, "Mill": 3, "Drill": 2, "Weld": 3, "Paint": 2, "Pack": 2}
MONDAY = datetime(2027, 1, 4, 6)


def pyjobshop(python, problem, seconds, threads):
    stages = dict(problem.stages or ())
    names = {each.where for route in problem.routes for step in route for each in step}
    counts = {name: len(stages.get(name, [name])) for name in sorted(names)}
    request = json.dumps({"counts": counts, "routes": problem.routes, "seconds": seconds, "threads": threads})
    command = [python, Path(__file__).with_name("flexible_cp_sat.py")]
    return json.loads(
        subprocess.run(command, input=request, capture_output=True, text=True, check=True).stdout
    )


def compare(name, rows, given):
    ours, both, proved = [], [], 0
    for row in rows:
        problem, best = read(given.folder / row["file"]), int(row["makespan"])
        result = solve(problem, time_limit=given.seconds, threads=given.threads)
        ours.append(above(result.value, best))
        proved += result.status == "optimal"
        line = (
            f"{row['file']}: {result.value} ({ours[-1]:.2f}%), bound {result.bound}, {result.seconds:.1f} s"
        )
        if given.pyjobshop:
            theirs = pyjobshop(given.pyjobshop, problem, given.seconds, given.threads)
            both += [(ours[-1], above(theirs, best))] if theirs else []
            line += f"; PyJobShop {both[-1][1]:.2f}%" if theirs else "; PyJobShop has no plan"
        print(line, flush=True)
    print(f"{name}: {mean(ours):.2f}% above the best known, {proved} of {len(ours)} proved")
    if both:
        mine, theirs = map(mean, zip(*both, strict=True))
        print(f"{name}, the {len(both)} that PyJobShop answered: {theirs:.2f}%, xlflow {mine:.2f}%")


def plant(seed, orders=150):
    """Orders for 24 products in 6 families, on 20 machines with three kinds of hours, and eight stops.

    Times are in minutes. The orders are due within 24 days, which the plant cannot quite manage.
    """
    rng = random.Random(seed)
    products = [
        [
            {name: (rng.randint(2, 12), rng.randint(0, 15))}
            for name in CENTRES
            if name == "Pack" or rng.random() < 0.6
        ]
        for _ in range(24)
    ]
    for route in products:
        if len(route) > 3 and rng.random() < 0.3:
            route[1], route[2] = route[2], route[1]
    ordered = [rng.randrange(len(products)) for _ in range(orders)]
    machines = [f"{name} {number + 1}" for name, count in CENTRES.items() for number in range(count)]
    stops = [MONDAY + timedelta(days=rng.randrange(12), hours=rng.randrange(10)) for _ in range(8)]
    return Problem(
        routes=[products[product] for product in ordered],
        stages=CENTRES,
        quantity=[rng.randint(10, 70) for _ in ordered],
        due=[MONDAY + timedelta(days=rng.randint(2, 24), hours=10) for _ in ordered],
        family=[product % 6 for product in ordered],
        families=range(6),
        setups={
            name: [
                [0 if before == after else rng.randint(15, 90) for after in range(6)] for before in range(6)
            ]
            for name in ("Press", "Lathe", "Mill", "Paint")
        },
        calendar=Calendar(MONDAY, "06:00-22:00", unit="minutes"),
        hours={
            "Press 3": "Mon-Fri 08:00-16:00",
            "Weld 3": "Mon-Fri 08:00-16:00",
            "Paint": "Mon-Sat 06:00-22:00",
        },
        stops=[(rng.choice(machines), begin, begin + timedelta(hours=rng.randint(2, 8))) for begin in stops],
    )


def plants(given):
    gaps = []
    for seed in range(4):
        short, long = (
            solve(plant(seed), "tardiness", time_limit=given.seconds * factor, threads=given.threads).value
            for factor in (1, LONGER)
        )
        gaps.append(above(short, long))
        print(
            f"plant {seed}: {short}, and {long} in {given.seconds * LONGER:g} s ({gaps[-1]:.2f}%)", flush=True
        )
    print(f"plants: {mean(gaps):.2f}% above the longer run")


def solve_line(jobs, stages, seconds, threads):
    """The seconds of search, and the process's peak memory in MB."""
    rng, names = random.Random(jobs), [f"S{stage}" for stage in range(stages)]
    times = [[rng.randint(1, 99) for _ in names] for _ in range(jobs)]
    problem = Problem(times, machines=names, stages=dict.fromkeys(names, 3))
    result = solve(problem, time_limit=seconds, threads=threads)
    return result.seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def memory(given):
    for jobs, stages in ((240, 20), (1000, 20)):
        with ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, peak = process.submit(solve_line, jobs, stages, given.seconds, given.threads).result()
        print(f"{jobs} × {stages}: {seconds:.2f} s, {peak:.0f} MB at most")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument(
        "--pyjobshop", help="a Python that has PyJobShop; it cannot share a process with HiGHS"
    )
    parser.add_argument("--only", nargs="+", default=[""], help="only the files whose paths begin so")
    parser.add_argument("--plants", action="store_true")
    parser.add_argument("--memory", action="store_true")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=all_cores())
    given = parser.parse_args()
    if given.folder:
        rows = csv.DictReader((given.folder / "best-known.csv").read_text("utf-8").splitlines())
        chosen = [row for row in rows if row["file"].startswith(tuple(given.only))]
        for name, group in groupby(chosen, lambda row: Path(row["file"]).parent):
            compare(name, group, given)
    if given.memory:
        memory(given)
    if given.plants:
        plants(given)
