"""`auto` in ten seconds on all cores, beside the NEH rule: python -m tests.benchmarks.quality [SET ...]

Taillard's sets are made from their seeds. The others are public files, which --folder holds in a folder for
each set, beside a best-known.csv with the columns file, flow, objective and best.
"""

import argparse
import csv
from collections import defaultdict
from pathlib import Path
from statistics import mean

from tests.benchmarks.taillard import above, first_of_each_size
from xlflow import read, solve

#: The flow, the objective, and the column of taillard.csv.
TAILLARD = {
    "makespan": ("buffered", "makespan", "makespan"),
    "flowtime": ("buffered", "flowtime", "flowtime"),
    "no-wait": ("no-wait", "makespan", "no_wait"),
    "blocking": ("blocking", "makespan", "blocking"),
}
FILES = ("setups", "tardiness", "vrf")


def cases(name, options):
    """(label, problem, objective, best known)"""
    if name in TAILLARD:
        flow, objective, column = TAILLARD[name]
        for label, instance in first_of_each_size(options.each).items():
            yield label, instance.in_flow(flow), objective, getattr(instance, column)
        return
    for row in csv.DictReader((options.folder / "best-known.csv").read_text().splitlines()):
        if row["file"].startswith(f"{name}/"):
            yield row["file"], read(options.folder / row["file"]), row["objective"], int(row["best"])


def measure(name, options):
    by_size, proved = defaultdict(list), 0
    for label, problem, objective, best in cases(name, options):
        result, rule = solve(problem, objective), solve(problem, objective, method="neh")
        print(f"  {label}: {result.value} of {best}, {result.status}, {result.seconds:.2f} s", flush=True)
        by_size[f"{len(problem.jobs)}×{len(problem.machines)}"].append((result.value, rule.value, best))
        proved += result.status == "optimal"
    everything = [values for group in by_size.values() for values in group]
    for size, group in (*by_size.items(), (f"all {len(everything)}, {proved} proved", everything)):
        print(
            f"{name} {size}: auto {error(name, group, 0):.3f}%, NEH {error(name, group, 1):.2f}%", flush=True
        )


def error(name, group, solver):
    """A best tardiness can be 0, so that set compares sums."""
    if name == "tardiness":
        return above(sum(values[solver] for values in group), sum(values[-1] for values in group))
    return mean(above(values[solver], values[-1]) for values in group)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help=", ".join([*TAILLARD, *FILES]))
    parser.add_argument("--each", type=int, default=5, help="how many of Taillard's five of each size")
    parser.add_argument("--folder", type=Path)
    given = parser.parse_args()
    for chosen in given.sets or [*TAILLARD, *(FILES if given.folder else ())]:
        measure(chosen, given)
