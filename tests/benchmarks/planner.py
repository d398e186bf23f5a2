"""`auto` on planners' problems, in 10 s and in 120 s: python -m tests.benchmarks.planner SHOP [OBJECTIVE]

The runs have different seeds, so the long one does not just repeat the short one.
"""

import argparse
import random
from datetime import datetime, timedelta
from statistics import mean

import numpy as np

from tests.benchmarks.taillard import above
from xlflow import Calendar, Problem, solve

CENTRES = {"Saw": 2, "Press": 3, "Lathe": 3, "Mill": 3, "Drill": 2, "Weld": 3, "Paint": 2, "Pack": 2}
MONDAY = datetime(2027, 1, 4, 6)


def line(seed, jobs=200, machines=10, families=12, pins=10, pairs=10):
    """Busy machines, with times of 1 to 99 and changeovers of 10 to 99. One of the pins is the first job.

    Due dates are spread over the busiest machine's work.
    """
    rng = np.random.default_rng(seed)
    times = rng.integers(1, 100, (jobs, machines))
    allowed, position, after = rng.permutation(jobs), [None] * jobs, [[] for _ in range(jobs)]
    for place in [0, *rng.choice(range(1, jobs), pins - 1, replace=False)]:
        position[allowed[place]] = place + 1
    for places in rng.choice(range(1, jobs), (pairs, 2), replace=False):
        earlier, later = allowed[np.sort(places)]
        after[later].append(earlier + 1)
    return Problem(
        times,
        family=rng.permutation(np.arange(jobs) % families).tolist(),
        families=range(families),
        setups=rng.integers(10, 100, (machines, families + 1, families))
        * ~np.eye(families + 1, families, dtype=bool),
        available=rng.integers(0, 200, machines),
        due=(times.sum(axis=0).max() * rng.uniform(0.2, 1.2, jobs)).round(),
        position=position,
        after=after,
    )


def flexible_line(seed, jobs=200, stages=10, families=12):
    """Like `line`, without pins and precedence. A stage has 2 to 4 machines, and times so much longer."""
    rng = np.random.default_rng(seed)
    counts = {f"S{stage}": int(rng.integers(2, 5)) for stage in range(stages)}
    work, changes = rng.integers(1, 100, (jobs, stages)), ~np.eye(families, dtype=bool)
    return Problem(
        work * list(counts.values()),
        machines=list(counts),
        stages=counts,
        family=rng.permutation(np.arange(jobs) % families).tolist(),
        families=range(families),
        setups={
            name: rng.integers(10, 100, changes.shape) * changes * count for name, count in counts.items()
        },
        due=(work.sum(axis=0).max() * rng.uniform(0.2, 1.2, jobs)).round(),
    )


def plant(seed, orders=150):
    """Orders for 24 products in 6 families, on 20 machines with three kinds of hours, and eight stops.

    Times are in minutes. The orders are due within 24 days, which the plant cannot quite manage.
    """
    rng = random.Random(seed)
    products = [
        [
            {name: (rng.randint(2, 12), rng.randint(0, 15))}
            for name in CENTRES
            if name == "Pack" or rng.random() < 0.6
        ]
        for _ in range(24)
    ]
    for route in products:
        if len(route) > 3 and rng.random() < 0.3:
            route[1], route[2] = route[2], route[1]
    ordered = [rng.randrange(len(products)) for _ in range(orders)]
    machines = [f"{name} {number + 1}" for name, count in CENTRES.items() for number in range(count)]
    stops = [MONDAY + timedelta(days=rng.randrange(12), hours=rng.randrange(10)) for _ in range(8)]
    return Problem(
        routes=[products[product] for product in ordered],
        stages=CENTRES,
        quantity=[rng.randint(10, 70) for _ in ordered],
        due=[MONDAY + timedelta(days=rng.randint(2, 24), hours=10) for _ in ordered],
        family=[product % 6 for product in ordered],
        families=range(6),
        setups={
            name: [
                [0 if before == after else rng.randint(15, 90) for after in range(6)] for before in range(6)
            ]
            for name in ("Press", "Lathe", "Mill", "Paint")
        },
        calendar=Calendar(MONDAY, "06:00-22:00", unit="minutes"),
        hours={
            "Press 3": "Mon-Fri 08:00-16:00",
            "Weld 3": "Mon-Fri 08:00-16:00",
            "Paint": "Mon-Sat 06:00-22:00",
        },
        stops=[(rng.choice(machines), begin, begin + timedelta(hours=rng.randint(2, 8))) for begin in stops],
    )


SHOPS = {"line": line, "flexible-line": flexible_line, "plant": plant}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shop", choices=SHOPS)
    parser.add_argument("objective", nargs="?", default="tardiness")
    parser.add_argument("--seeds", type=int, nargs="+", default=range(1, 9), help="one for each problem")
    parser.add_argument("--seconds", type=float, nargs=2, default=[10, 120])
    given, gaps = parser.parse_args(), []
    for number in given.seeds:
        short, long = (
            solve(SHOPS[given.shop](number), given.objective, time_limit=limit, seed=seed)
            for seed, limit in enumerate(given.seconds)
        )
        gaps.append(above(short.value, long.value))
        print(f"{number}: {short.value} and {long.value} ({gaps[-1]:+.2f}%), bound {long.bound}", flush=True)
    print(f"{given.shop}, {given.objective}: {mean(gaps):.2f}% above the longer run")
