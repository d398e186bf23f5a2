"""Proofs on the papers' test beds: python -m tests.benchmarks.proofs [row ...] [--count N] [--seed N]

Each instance gets ten seconds, and one that is not proved counts as ten. The papers' MILP runs beside `auto`
on the first instance of a row. If it is stopped at its limit, the ratio is a least value.
"""

import argparse
import statistics
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from xlflow import Problem, solve
from xlflow.methods import testbeds

SECONDS = 10


class Row(NamedTuple):
    objective: str
    draw: Callable[..., Problem]
    scenarios: list[tuple]


def synchronous(jobs):
    return Row("makespan", testbeds.synchronous_problem, [(jobs, name) for name in ("I", "II", "III")])


def tardiness(jobs, machines):
    scenarios = list(product([jobs], [machines], testbeds.TARDINESS_FACTORS, testbeds.DUE_DATE_RANGES))
    # From the middle, so that the MILP's instance is not the loosest.
    return Row("tardiness", testbeds.tardiness_problem, scenarios[10:] + scenarios[:10])


def setups(jobs, machines):
    return Row("makespan", testbeds.setups_problem, [(jobs, machines)])


def plain(objective, jobs, machines, flow="buffered"):
    def draw(rng, longest):
        return Problem(testbeds.makespan_problem(rng, jobs, machines, longest).times, flow=flow)

    return Row(objective, draw, [(100,), (50,), (10,)])


ROWS = {
    "synchronous-19": synchronous(19),
    "synchronous-30": synchronous(30),
    "synchronous-50": synchronous(50),
    "tardiness-14x8": tardiness(14, 8),
    "tardiness-18x4": tardiness(18, 4),
    "tardiness-22x4": tardiness(22, 4),
    "tardiness-18x8": tardiness(18, 8),
    "setups-8x6": setups(8, 6),
    "setups-15x6": setups(15, 6),
    "setups-20x6": setups(20, 6),
    "makespan-25x3": plain("makespan", 25, 3),
    "flowtime-20x5": plain("flowtime", 20, 5),
    "no-wait-50x10": plain("makespan", 50, 10, "no-wait"),
}


def instances(row, count, seed):
    """At least `count`, and as many of each scenario."""
    for number, scenario in enumerate(row.scenarios * -(-count // len(row.scenarios))):
        yield row.draw(np.random.default_rng([seed, number]), *scenario)


def measure(name, options):
    row = ROWS[name]
    problems = list(instances(row, options.count, options.seed))
    solve(problems[0], row.objective, iterations=1)
    results = [solve(each, row.objective, time_limit=SECONDS, threads=options.threads) for each in problems]
    seconds = [result.seconds for result in results]
    print(
        f"{name}: {sum(result.status == 'optimal' for result in results)} of {len(results)} proved;",
        f"mean {statistics.mean(seconds):.3f} s, median {statistics.median(seconds):.3f} s,",
        f"longest {max(seconds):.3f} s",
        flush=True,
    )
    for problem, result in list(zip(problems, results, strict=True))[: options.milps]:
        milp = solve(problem, row.objective, method="milp", time_limit=options.milp_seconds)
        assert (milp.bound or 0) <= result.value
        assert result.bound <= milp.value
        print(
            f"    auto {result.value}, {result.status}, {result.seconds:.3f} s;",
            f"MILP {milp.value}, {milp.status}, {milp.seconds:.1f} s;",
            f"ratio {'' if milp.status == 'optimal' else 'over '}{milp.seconds / result.seconds:.0f}",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help=", ".join(ROWS))
    parser.add_argument("--count", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--milps", type=int, default=1, help="on how many instances of a row the MILP runs")
    parser.add_argument("--milp-seconds", type=float, default=15)
    chosen = parser.parse_args()
    for each in chosen.rows or ROWS:
        measure(each, chosen)
