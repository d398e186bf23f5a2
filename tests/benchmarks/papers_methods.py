"""The papers' methods on the papers' test beds.

    python -m tests.benchmarks.papers_methods [PART ...]

Each part takes at most about three minutes on two cores. With none named, all of them run.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice, permutations, product
from math import factorial
from multiprocessing import get_context
from statistics import mean

import numpy as np

from tests.examples import taillard_times
from xlflow import Problem, solve
from xlflow.methods.testbeds import (
    SYNCHRONOUS_SCENARIOS,
    TARDINESS_FACTORS,
    synchronous_problem,
    tardiness_problem,
)
from xlflow.shop.flows import FLOWS, Line

#: Baker's (2014) mean error in percent, by jobs, for scenarios I, II and III.
PAPERS_ERROR = {15: (0.89, 0.36, 0.43), 19: (1.38, 0.67, 0.93)}
#: The mean seconds of Baker's branch and bound, by jobs and machines.
PAPERS_SECONDS = {(10, 4): 0.67, (12, 8): 23.0, (14, 8): 236, (16, 4): 809}


def evolutionary(jobs, instances=10):
    """The error with 2 s on one thread, against the better of its own result and `auto`'s in 1 s."""
    print("jobs scenario | error % | paper | best found | auto proved | auto beaten")
    for number, (scenario, papers) in enumerate(zip(SYNCHRONOUS_SCENARIOS, PAPERS_ERROR[jobs], strict=True)):
        rng, errors, proved, beaten = np.random.default_rng([jobs, number]), [], 0, 0
        for _ in range(instances):
            problem = synchronous_problem(rng, jobs, scenario)
            found = solve(problem, method="evolutionary", time_limit=2, threads=1).value
            auto = solve(problem, time_limit=1)
            errors.append(100 * (found / min(found, auto.value) - 1))
            proved += auto.status == "optimal"
            beaten += found < auto.value
        hits = f"{errors.count(0)} of {instances}"
        print(f"{jobs} {scenario} | {mean(errors):.2f} | {papers} | {hits} | {proved} | {beaten}")


def enumeration():
    """All orders of 11 jobs on 5 machines. A process for each flow keeps the peaks of memory apart."""
    print("flow | seconds | orders a second | peak MB | plain Python, orders a second")
    times = np.random.default_rng(0).integers(1, 100, (11, 5)).tolist()
    solve(Problem([[1]]), method="enumerate")  # compiling takes more memory than the search
    for flow in FLOWS:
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
        FLOWS[flow](Line(rows, setups, releases, None))
    return orders / (time.perf_counter() - started)


def branch_and_bound(limit=3):
    """A problem for each tardiness factor and two ranges of due dates. An unproved run counts as `limit`."""
    print("size | method | proved | mean s | longest s | paper's mean s")
    for (jobs, machines), papers in PAPERS_SECONDS.items():
        rng = np.random.default_rng([jobs, machines])
        problems = [
            tardiness_problem(rng, jobs, machines, *cell) for cell in product(TARDINESS_FACTORS, (0.4, 0.8))
        ]
        for method in ("branch-and-bound", "auto"):
            results = [solve(problem, "tardiness", method=method, time_limit=limit) for problem in problems]
            proved = f"{sum(result.status == 'optimal' for result in results)} of {len(results)}"
            seconds = [result.seconds for result in results]
            timing = f"{mean(seconds):.3f} | {max(seconds):.3f}"
            print(f"{jobs}×{machines} | {method} | {proved} | {timing} | {papers}")


def rules():
    """Taillard's ta111, 500 jobs on 20 machines."""
    print("rule | objective | value | seconds | finished")
    problem = Problem(taillard_times(1368624604, 500, 20))
    for rule, objective in product(("cds", "raes", "neh"), ("makespan", "flowtime")):
        result = solve(problem, objective, method=rule)
        print(f"{rule} | {objective} | {result.value} | {result.seconds:.2f} | {not result.notes}")


PARTS = {
    "evolutionary-15": partial(evolutionary, 15),
    "evolutionary-19": partial(evolutionary, 19),
    "enumerate": enumeration,
    "branch-and-bound": branch_and_bound,
    "rules": rules,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        if part not in PARTS:
            sys.exit(f'There is no part "{part}". Choose from: {", ".join(PARTS)}.')
        print(f"\n{part}")
        PARTS[part]()
