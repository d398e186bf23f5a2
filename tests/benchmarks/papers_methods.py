"""The speed of enumeration, and of the rules that compare orders.

    python -m tests.benchmarks.papers_methods [PART ...]

With no part named, both run.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import islice, permutations, product
from math import factorial
from multiprocessing import get_context

import numpy as np

from tests.examples import taillard_times
from xlflow import Problem, solve
from xlflow.shop.flows import PERMUTATION_FLOWS, Line


def enumeration():
    """All orders of 11 jobs on 5 machines. A process for each flow keeps the peaks of memory apart."""
    print("flow | seconds | orders a second | peak MB | plain Python, orders a second")
    times = np.random.default_rng(0).integers(1, 100, (11, 5)).tolist()
    solve(Problem([[1]]), method="enumerate")  # compiling takes more memory than the search
    for flow in PERMUTATION_FLOWS:
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            seconds, peak = pool.submit(_enumerate, times, flow).result()
        rate = factorial(len(times)) / seconds
        print(f"{flow} | {seconds:.1f} | {rate:,.0f} | {peak:.0f} | {_plain_rate(times, flow):,.0f}")


def _enumerate(times, flow):
    result = solve(Problem(times, flow=flow), method="enumerate", time_limit=60)
    assert result.status == "optimal"
    return result.seconds, _peak_megabytes()


def _peak_megabytes():
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def _plain_rate(times, flow, orders=20_000):
    """The reference evaluator's own loop over lists, on one core."""
    setups, releases = [[0] * len(times[0])] * len(times), [0] * len(times)
    started = time.perf_counter()
    for rows in islice(permutations(times), orders):
        PERMUTATION_FLOWS[flow](Line(rows, setups, releases, None))
    return orders / (time.perf_counter() - started)


def rules():
    """Taillard's ta111, 500 jobs on 20 machines."""
    print("rule | objective | value | seconds | finished")
    problem = Problem(taillard_times(1368624604, 500, 20))
    for rule, objective in product(("cds", "raes", "neh"), ("makespan", "flowtime")):
        result = solve(problem, objective, method=rule)
        print(f"{rule} | {objective} | {result.value} | {result.seconds:.2f} | {not result.notes}")


PARTS = {"enumerate": enumeration, "rules": rules}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        if part not in PARTS:
            sys.exit(f'There is no part "{part}". Choose from: {", ".join(PARTS)}.')
        print(f"\n{part}")
        PARTS[part]()
