"""`auto` in ten seconds on all cores, beside the NEH rule: python -m tests.benchmarks.quality [SET ...]

Taillard's sets are made from their seeds. The others are public files, which --folder holds in a folder for
each set, beside a best-known.csv with the columns file, flow, objective and best. Each figure is the % above
the best known value, and a gap is the one that the result states.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from tests.benchmarks.taillard import above, first_of_each_size
from tests.examples import taillard_times
from xlflow import Problem, read, solve

#: The flow, the objective, and the column of taillard.csv.
TAILLARD = {
    "makespan": ("buffered", "makespan", "makespan"),
    "flowtime": ("buffered", "flowtime", "flowtime"),
    "no-wait": ("no-wait", "makespan", "no_wait"),
    "blocking": ("blocking", "makespan", "blocking"),
}
FILES = ("setups", "tardiness", "vrf")
BASELINE = """
import json, sys, xlflow
source, objective, seconds = json.load(sys.stdin)
problem = xlflow.read(source) if isinstance(source, str) else xlflow.Problem(**source)
result = xlflow.solve(problem, objective, time_limit=seconds)
print(json.dumps([result.value, result.gap]))
"""


class Outcome(NamedTuple):
    value: float
    gap: float | None
    best: int


def cases(name, options):
    """(label, source, objective, best known). A source is a file's path, or the arguments of a `Problem`."""
    if name in TAILLARD:
        flow, objective, column = TAILLARD[name]
        for label, instance in first_of_each_size(options.each).items():
            times = [
                list(map(int, job)) for job in taillard_times(instance.seed, instance.jobs, instance.machines)
            ]
            yield label, {"times": times, "flow": flow}, objective, getattr(instance, column)
        return
    for row in csv.DictReader((options.folder / "best-known.csv").read_text().splitlines()):
        if row["file"].startswith(f"{name}/"):
            yield (
                row["file"],
                str((options.folder / row["file"]).resolve()),
                row["objective"],
                int(row["best"]),
            )


def solve_with_baseline(folder, *task):
    """The value and gap from the xlflow in this folder, in a process of its own."""
    done = subprocess.run(
        [sys.executable, "-c", BASELINE],
        input=json.dumps(task),
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder.resolve())},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return json.loads(done.stdout)


def measure(name, options):
    by_size, proved = defaultdict(list), 0
    for label, source, objective, best in cases(name, options):
        problem = read(source) if isinstance(source, str) else Problem(**source)
        size = f"{len(problem.jobs)}x{len(problem.machines)}"
        if size not in (options.sizes or [size]) or label not in (options.instances or [label]):
            continue
        result = solve(problem, objective, time_limit=options.seconds)
        outcomes = {"auto": Outcome(result.value, result.gap, best)}
        if options.baseline:
            outcomes["baseline"] = Outcome(
                *solve_with_baseline(options.baseline, source, objective, options.seconds), best
            )
        outcomes["NEH"] = Outcome(solve(problem, objective, method="neh").value, None, best)
        found = f"{result.value} of {best}, {result.status}, {result.seconds:.2f} s"
        print(f"  {label}: {found}; {summary(name, [outcomes])}", flush=True)
        by_size[size].append(outcomes)
        proved += result.status == "optimal"
    everything = [outcomes for group in by_size.values() for outcomes in group]
    for size, group in (*by_size.items(), (f"all {len(everything)}, {proved} proved", everything)):
        print(f"{name} {size}: {summary(name, group)}", flush=True)


def summary(name, group):
    """Each solver's mean error, and its mean gap if it states one."""
    parts = []
    for solver in group[0] if group else ():
        outcomes = [each[solver] for each in group]
        gaps = [100 * each.gap for each in outcomes if each.gap is not None]
        parts.append(f"{solver} {error(name, outcomes):.3f}%" + (f" (gap {mean(gaps):.1f}%)" if gaps else ""))
    return ", ".join(parts)


def error(name, outcomes):
    """A best tardiness can be 0, so that set compares sums."""
    if name == "tardiness":
        return above(sum(each.value for each in outcomes) or 1, sum(each.best for each in outcomes) or 1)
    return mean(above(each.value, each.best) for each in outcomes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", help=", ".join([*TAILLARD, *FILES]))
    parser.add_argument("--each", type=int, default=5, help="how many of Taillard's five of each size")
    parser.add_argument("--sizes", nargs="+", metavar="JOBSxMACHINES", help="only these, such as 50x10")
    parser.add_argument("--instances", nargs="+", metavar="NAME", help="only these, such as ta041")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--folder", type=Path)
    parser.add_argument("--baseline", type=Path, help="a folder that holds another version's xlflow package")
    given = parser.parse_args()
    if given.baseline and not (given.baseline / "xlflow" / "__init__.py").is_file():
        parser.error(f"{given.baseline} holds no xlflow package")
    for chosen in given.sets or [*TAILLARD, *(FILES if given.folder else ())]:
        measure(chosen, given)
