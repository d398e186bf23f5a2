"""xlflow beside other solvers: python -m tests.benchmarks.peers [--emili PATH] [--pyjobshop PYTHON]

Each gets ten seconds: xlflow and EMILI on one thread, and the general solvers on all cores.
"""

import argparse
import json
import re
import subprocess
import tempfile
from pathlib import Path
from statistics import mean

from tests.benchmarks import lanes
from tests.benchmarks.taillard import above, first_of_each_size
from xlflow import Schedule, solve

SECONDS = 10
#: The general solvers have no order for larger problems in this time.
MOST_GENERAL_OPERATIONS = 250
#: EMILI's tuned algorithms (Pagnozzi and Stützle 2019).
EMILI = {
    "makespan": "PFSP_MS ils first csfrb5 msorlocmin 77 cstainsert true rsls 1 best random locmin cstainsert "
    "pmetro 4.6512 0.9837 0.0234 321",
    "flowtime": "PFSP_TCT ils ils ils vnd first mneh msnoimprov binsert exchange tinsert msnoimprov igls 5 "
    "first random locmin exchange always diversify maxstep 32 igper 9 saacc 2.0027 0.7216 0.0313 308 0.4397 "
    "true igper 2 always intensify",
}


def ours(seconds=SECONDS, **options):
    return lambda problem, objective: solve(problem, objective, time_limit=seconds, **options).value


def emili(program, seconds=SECONDS):
    """Its own timer must print the root algorithm's best, which as published it does not."""

    def run(problem, objective):
        jobs = [" ".join(f"{machine} {time}" for machine, time in enumerate(row)) for row in problem.times]
        lines = [f"{len(jobs)} {len(problem.machines)}", *jobs, "Reldue", *["-1 0 -1 1"] * len(jobs)]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "instance").write_text("\n".join(lines))
            command = [program, "instance", *EMILI[objective].split(), "-it", str(seconds), "rnds", "1"]
            said = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False).stderr
        value = re.search(r"^(\d{1,9})\.0+$", said, re.MULTILINE)
        return value and int(value[1])

    return run


def pyjobshop(python):
    def run(problem, objective):
        request = json.dumps({"times": problem.times, "objective": objective, "seconds": SECONDS})
        command = [python, Path(__file__).with_name("cp_sat.py")]
        order = json.loads(
            subprocess.run(command, input=request, capture_output=True, text=True, check=True).stdout
        )
        return order and Schedule(problem, tuple(order)).measures[objective]

    return run


def compare(objective, instances, searches, general):
    errors = {name: {} for name in searches | general}
    for label, instance in instances.items():
        problem, best = instance.problem, getattr(instance, objective)
        is_small = instance.jobs * instance.machines <= MOST_GENERAL_OPERATIONS
        line = f"{objective} {label} {instance.jobs}×{instance.machines}:"
        for name, solver in (searches | general if is_small else searches).items():
            if value := solver(problem, objective):
                errors[name][label] = above(value, best)
            line += f" {name} {errors[name][label]:.2f}%" if value else f" {name} none"
        print(line, flush=True)
    for name, theirs in errors.items():
        if theirs and name != "xlflow":
            mine = mean(errors["xlflow"][label] for label in theirs)
            print(
                f"{objective}, the {len(theirs)} that {name} answered: "
                f"{mean(theirs.values()):.3f}%, xlflow {mine:.3f}%"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--emili", type=Path, help="a binary of EMILI")
    parser.add_argument(
        "--pyjobshop", help="a Python that has PyJobShop; it cannot share a process with HiGHS"
    )
    parser.add_argument("--each", type=int, default=1, help="how many of Taillard's five of each size")
    given = parser.parse_args()
    searches = {"xlflow": ours(threads=1)} | ({"EMILI": emili(given.emili.resolve())} if given.emili else {})
    general = {"MILP": ours(method="milp")} | (
        {"CP-SAT": pyjobshop(given.pyjobshop)} if given.pyjobshop else {}
    )
    compare("makespan", first_of_each_size(given.each), searches, general)
    compare("flowtime", first_of_each_size(given.each), searches, {})
    lanes.main()
