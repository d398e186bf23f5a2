"""The bundle's kernels, which are for any processor with AVX2, beside those compiled for this one.

python -m tests.benchmarks.shipped

Two processes take turns at the same short runs, so that a noisy machine slows both alike. A seed and an
iteration limit make the work the same, and it is measured in CPU time.
"""

import os
import subprocess
import sys
import time
from statistics import geometric_mean, median, quantiles

import numpy as np

import xlflow
from xlflow.methods.search.kernel.cache import SHIPPED_PROCESSOR

ROUNDS, ITERATIONS = 15, 40
_rng = np.random.default_rng(0)
TIMES = _rng.integers(1, 100, (100, 20))
FAMILIES = {
    "family": list(_rng.integers(0, 8, 100)),
    "setups": _rng.integers(20, 100, (5, 8, 8)) * (1 - np.eye(8, dtype=int)),
    "due": _rng.integers(1000, 6000, 100),
}
LINE = xlflow.Problem(TIMES[:40, :5], stages={f"M{stage}": 3 for stage in range(1, 6)})
CASES = {
    "makespan, 100 × 20": (xlflow.Problem(TIMES), "makespan"),
    "blocking, 100 × 20": (xlflow.Problem(TIMES, flow="blocking"), "makespan"),
    "flow time, 100 × 20": (xlflow.Problem(TIMES), "flowtime"),
    "tardiness with families, 100 × 5": (xlflow.Problem(TIMES[:, :5], **FAMILIES), "tardiness"),
    "flexible makespan, 40 × 5": (LINE, "makespan"),
    "flexible flow time, 40 × 5": (LINE, "flowtime"),
}


def serve():
    """Solves each case that is asked for, and gives the CPU seconds and the value."""
    for line in sys.stdin:
        began = time.process_time()
        result = xlflow.solve(*list(CASES.values())[int(line)], iterations=ITERATIONS, threads=1)
        print(time.process_time() - began, result.value, flush=True)


def start(**settings):
    command = [sys.executable, "-m", "tests.benchmarks.shipped", "serve"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen(command, env=os.environ | settings, text=True, **pipes)


def take_turns(processes, case):
    """Each process's CPU seconds for the case."""
    seconds, values = {}, set()
    for process in processes:
        print(case, file=process.stdin, flush=True)
        seconds[process], value = map(float, process.stdout.readline().split())
        values.add(value)
    assert len(values) == 1, "The two did different work."
    return seconds


def compare(native, shipped):
    print("| search | native, ms | shipped, ms | shipped ÷ native | quartiles |\n|---|---|---|---|---|")
    medians = []
    for case, name in enumerate(CASES):
        take_turns((native, shipped), case)  # which compiles, or loads the kernels
        rounds = [take_turns((native, shipped)[:: (-1) ** turn], case) for turn in range(ROUNDS)]
        low, middle, high = quantiles(each[shipped] / each[native] for each in rounds)
        times = " | ".join(
            f"{1000 * median(each[side] for each in rounds):.0f}" for side in (native, shipped)
        )
        print(f"| {name} | {times} | {middle:.2f} | {low:.2f} to {high:.2f} |", flush=True)
        medians.append(middle)
    print(f"Geometric mean: {geometric_mean(medians):.2f}")


def main():
    name, features = SHIPPED_PROCESSOR
    with start() as native, start(NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES=features) as shipped:
        compare(native, shipped)


if __name__ == "__main__":
    serve() if sys.argv[1:] else main()
