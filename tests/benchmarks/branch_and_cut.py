"""Ríos-Mercado and Bard's test bed: branch and cut with and without cuts, beside HiGHS's own search.

    python -m tests.benchmarks.branch_and_cut [--machines 2 4 6] [--instances 1 2 3 4 5] [--processes 1]

Prints a row for each run and then the means. Fails unless every run proves the same optimum in time.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from statistics import mean

import numpy as np

from xlflow import Problem, solve

JOBS = 8
TIME_LIMIT = 120
CONTENDERS = {
    "cuts": {"method": "branch-and-cut"},
    "no-cuts": {"method": "branch-and-cut", "cuts": "none"},
    "milp-precedence": {"method": "milp-precedence"},
    "milp-neighbours": {"method": "milp-neighbours"},
}
FIGURES = ("nodes", "lps", "most-rows", "cuts", "seconds")


def instance(machines, number):
    """Times from 10 to 100 and setups from 10 to 30, which always meet the triangle condition."""
    rng = np.random.default_rng([machines, number])
    return Problem(
        rng.integers(10, 101, (JOBS, machines)), setups=rng.integers(10, 31, (machines, JOBS + 1, JOBS))
    )


def measure(task):
    machines, number, contender = task
    result = solve(instance(machines, number), time_limit=TIME_LIMIT, threads=1, **CONTENDERS[contender])
    return {**result.details, "seconds": result.seconds, "value": result.value, "status": result.status}


def print_row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def means(runs):
    """A figure that the method does not report is left blank."""
    return [
        f"{mean(run[key] for run in runs):,.{int(key == 'seconds')}f}" if key in runs[0] else ""
        for key in FIGURES
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--machines", type=int, nargs="+", default=[2, 4, 6])
    parser.add_argument("--instances", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--processes", type=int, default=1)
    args = parser.parse_args()

    tasks = list(product(args.machines, args.instances, CONTENDERS))
    runs = {}
    print_row("machines", "instance", "method", "value", "status", *FIGURES)
    with ProcessPoolExecutor(args.processes) as pool:
        for task, run in zip(tasks, pool.map(measure, tasks), strict=True):
            runs[task] = run
            print_row(*task, run["value"], run["status"], *means([run]))

    print()
    print_row("machines", "method", *FIGURES, "longest")
    for machines, contender in product(args.machines, CONTENDERS):
        group = [runs[machines, number, contender] for number in args.instances]
        print_row(machines, contender, *means(group), f"{max(run['seconds'] for run in group):.1f}")

    all_proved = all(run["status"] == "optimal" for run in runs.values())
    all_agree = all(run["value"] == runs[*task[:2], "cuts"]["value"] for task, run in runs.items())
    return 0 if all_proved and all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
