"""The bundle's kernels, which are for any processor with AVX2, beside those compiled for this one.

python -m tests.benchmarks.shipped
"""

import os
import subprocess
import sys
import time
from statistics import median

import numpy as np

import xlflow
from xlflow.methods.search.kernel.cache import SHIPPED_PROCESSOR

ROUNDS, ITERATIONS = 5, 300
TIMES = np.random.default_rng(0).integers(1, 100, (100, 20))
CASES = {
    "makespan, 100 × 20": (xlflow.Problem(TIMES), "makespan"),
    "flow time, 100 × 20": (xlflow.Problem(TIMES), "flowtime"),
}


def serve():
    """Gives the iterations per CPU second for each case that is asked for. A seed makes the work the same."""
    for line in sys.stdin:
        began = time.process_time()
        xlflow.solve(*CASES[line.strip()], iterations=ITERATIONS, threads=1)
        print(ITERATIONS / (time.process_time() - began), flush=True)


def main():
    def start(**settings):
        command = [sys.executable, "-m", "tests.benchmarks.shipped", "serve"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        return subprocess.Popen(command, env=os.environ | settings, text=True, **pipes)

    def speed(process, case):
        print(case, file=process.stdin, flush=True)
        return float(process.stdout.readline())

    name, features = SHIPPED_PROCESSOR
    with start() as native, start(NUMBA_CPU_NAME=name, NUMBA_CPU_FEATURES=features) as shipped:
        for case in CASES:
            _, *rounds = [(speed(native, case), speed(shipped, case)) for _ in range(1 + ROUNDS)]
            ours, theirs = map(median, zip(*rounds, strict=True))
            ratios = sorted(second / first for first, second in rounds)
            spread = f"{ratios[0]:.2f} to {ratios[-1]:.2f}"
            print(f"{case}: native {ours:.0f}, shipped {theirs:.0f}; ratio {median(ratios):.2f} ({spread})")


if __name__ == "__main__":
    serve() if sys.argv[1:] else main()
