"""`auto` on flexible shops: python -m tests.benchmarks.flexible FOLDER [--pyjobshop PYTHON] [--moaig PATH]

FOLDER has best-known.csv, with the columns file and makespan, and a folder of instances for each set.
--memory measures a process that solves a line of 240 jobs and 20 stages, and one at the limit of operations.
"""

import argparse
import csv
import json
import random
import resource
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from statistics import mean

from tests.benchmarks.taillard import above
from xlflow import Problem, read, solve
from xlflow.methods.core.run import all_cores


def pyjobshop(python, problem, seconds, threads):
    stages = dict(problem.stages or ())
    names = {each.where for route in problem.routes for step in route for each in step}
    counts = {name: len(stages.get(name, [name])) for name in sorted(names)}
    request = json.dumps({"counts": counts, "routes": problem.routes, "seconds": seconds, "threads": threads})
    command = [python, Path(__file__).with_name("flexible_cp_sat.py")]
    return json.loads(
        subprocess.run(command, input=request, capture_output=True, text=True, check=True).stdout
    )


def moaig(program, problem, seconds, threads):
    """The best of a process for each thread. Each is given a file and the seconds, and prints a makespan."""
    stages, places = dict(problem.stages), [step[0].where for step in problem.routes[0]]
    counts = [len(stages.get(place, [place])) for place in places]
    times = [[step[0].time for step in stage] for stage in zip(*problem.routes, strict=True)]
    rows = [[len(problem.jobs), len(places)], counts, *times]
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(threads) as pool:
        (instance := Path(folder, "instance")).write_text("\n".join(" ".join(map(str, row)) for row in rows))
        outputs = pool.map(subprocess.check_output, [[program, instance, str(seconds)]] * threads)
        return min(int(output.split()[-1]) for output in outputs)


def peers_for(name, given):
    """By name, those that were given and can solve this set. MOAIG solves only lines."""
    peers = {"PyJobShop": partial(pyjobshop, given.pyjobshop)} if given.pyjobshop else {}
    if given.moaig and "lines" in name.name:
        peers["MOAIG"] = partial(moaig, given.moaig)
    return peers


def compare(name, rows, given):
    peers, ours, proved = peers_for(name, given), {}, 0
    theirs = {peer: {} for peer in peers}
    for row in rows:
        problem, best, size = read(given.folder / row["file"]), int(row["makespan"]), Path(row["file"]).stem
        result = solve(problem, time_limit=given.seconds, threads=given.threads)
        ours[size] = above(result.value, best)
        proved += result.status == "optimal"
        line = (
            f"{row['file']}: {result.value} ({ours[size]:.2f}%), bound {result.bound}, {result.seconds:.1f} s"
        )
        for peer, run in peers.items():
            started = time.perf_counter()
            if value := run(problem, given.seconds, given.threads):
                theirs[peer][size] = above(value, best)
                line += f"; {peer} {theirs[peer][size]:.2f}%, {time.perf_counter() - started:.1f} s"
            else:
                line += f"; {peer} has no plan"
        print(line, flush=True)
    print(f"{name}: {mean(ours.values()):.2f}% above the best known, {proved} of {len(ours)} proved")
    for peer, gaps in theirs.items():
        if gaps:
            ahead = ", ".join(size for size in gaps if gaps[size] < ours[size]) or "none"
            print(
                f"{name}, the {len(gaps)} that {peer} answered: {mean(gaps.values()):.2f}%, "
                f"xlflow {mean(map(ours.get, gaps)):.2f}%; {peer} is ahead on {ahead}"
            )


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
    parser.add_argument("--moaig", help="the program HFSP_MOAIG, changed as docs/performance.md says")
    parser.add_argument("--only", nargs="+", default=[""], help="only the files whose paths begin so")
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
