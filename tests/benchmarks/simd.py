"""Best insertions a second, with SIMD and one at a time: python -m tests.benchmarks.simd

For a processor without AVX-512, set NUMBA_CPU_NAME=haswell and NUMBA_CPU_FEATURES=+avx2.
"""

import re
import time

import numba
import numpy as np

from tests.benchmarks.taillard import INSTANCES, LARGE
from xlflow import Problem
from xlflow.methods.search.constraints.free_jobs import slots_of
from xlflow.methods.search.kernel.evaluate import pack
from xlflow.methods.search.kernel.simd import LANES
from xlflow.methods.search.local.iterated_greedy import reinsert
from xlflow.methods.search.local.makespan_moves import makespan_moves
from xlflow.shop.objectives import OBJECTIVES


@numba.njit(_nrt=False)
def with_simd(moves, order, picks, repeats):
    """Takes the jobs 0 to 31, wherever its moves have put them."""
    for _ in range(repeats):
        reinsert(moves, order, len(order), 0, len(picks), 0)


@numba.njit
def one_at_a_time(times, order, picks, repeats):
    """Taillard's heads and tails, in plain loops."""
    jobs, machines = times.shape
    tails, heads, best = np.zeros((jobs, machines), np.int64), np.zeros(machines, np.int64), 2**62
    for _ in range(repeats):
        for pick in picks:
            for place in range(jobs - 2, -1, -1):
                row, tail = times[order[place + (place >= pick)]], 0
                for machine in range(machines - 1, -1, -1):
                    tail = tails[place, machine] = max(tail, tails[place + 1, machine]) + row[machine]
            heads[:] = 0
            moved = times[order[pick]]
            for place in range(jobs):
                row, head, finish, makespan = times[order[min(jobs - 1, place + (place >= pick))]], 0, 0, 0
                for machine in range(machines):
                    finish = max(finish, heads[machine]) + moved[machine]
                    makespan = max(makespan, finish + tails[place, machine])
                    head = heads[machine] = max(head, heads[machine]) + row[machine]
                best = min(best, makespan)
    return best


def rate(kernel, data, jobs):
    order, picks = np.arange(jobs, dtype=np.int16), np.arange(LANES)
    kernel(data, order, picks, 1)
    started, calls = time.perf_counter(), 0
    while time.perf_counter() - started < 1:
        kernel(data, order, picks, 50)
        calls += 50
    return calls * len(picks) / (time.perf_counter() - started)


def main():
    for name in LARGE:
        times = INSTANCES[name].problem.ticks.times.copy()
        moves = makespan_moves(pack(Problem(times), OBJECTIVES["makespan"]), slots_of(None, len(times)))
        fast, plain = (
            rate(with_simd, moves, len(times)),
            rate(one_at_a_time, times, len(times)),
        )
        print(
            f"{name} ({moves.tables.times.dtype}): {fast:,.0f} with SIMD, "
            f"{plain:,.0f} one at a time, {fast / plain:.1f} times"
        )
    assembly = "".join(with_simd.inspect_asm().values())
    print(
        "packed maxima:", sorted(set(re.findall(r"(v?pmax[su][wd])\s.*%(.mm)\d+$", assembly, re.MULTILINE)))
    )


if __name__ == "__main__":
    main()
