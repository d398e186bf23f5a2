"""Small flexible shops, and their optima by enumeration, for the tests of every package."""

import json
import random
from functools import cache
from pathlib import Path

import numpy as np

from xlflow import Calendar, Problem, Schedule
from xlflow.shop.features import FLEXIBLE_SHOP
from xlflow.shop.objectives import measures_of

SAMPLES = Path(__file__).parent / "data" / "flexible-samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
#: The kinds of data that `random_shop` can add.
MACHINE_DATA = ("due", "weight", "release", "quantity", "setups", "lot-setups", "available", "pins", "after")
PLANT_DATA = ("hours", "stops", "waits", "progress")


def random_shop(seed, data=MACHINE_DATA + PLANT_DATA, jobs=3, steps=3, machines=3, share=0.5):
    """Routes with alternatives and repeat visits, and about this share of these kinds of data."""
    rng = random.Random(seed)
    has = {kind for kind in data if rng.random() < share}
    names, places = [f"J{job + 1}" for job in range(jobs)], [f"M{each + 1}" for each in range(machines)]

    def step():
        able = rng.sample(places, min(machines, rng.choice([1, 1, 2])))
        return {each: (rng.randint(1, 9), rng.randint(0, 3) * ("lot-setups" in has)) for each in able}

    def each(least, most, count=jobs):
        return [rng.randint(least, most) for _ in range(count)]

    routes = [[step() for _ in range(rng.randint(1, steps))] for _ in names]
    given = {"stages": {"Dry": "unlimited"}} if "waits" in has else {}
    for route in routes:
        if "waits" in has and rng.random() < 0.6:
            route.insert(rng.randint(0, len(route)), {"Dry": rng.randint(1, 20)})
    ranges = {"due": (3, 9 * steps), "weight": (1, 4), "release": (0, 8), "quantity": (1, 3)}
    given |= {kind: each(*ranges[kind]) for kind in ranges if kind in has}
    if "available" in has:
        given["available"] = dict(zip(places, each(0, 8, machines), strict=True))
    if "setups" in has:
        kinds = rng.choice([jobs, 2])
        given["setups"] = {place: [each(0, 6, kinds) for _ in range(kinds + 1)] for place in places}
        if kinds != jobs:
            given |= {"family": [rng.choice("ab") for _ in names], "families": ["a", "b"]}
    given |= _constraints(rng, has, names) | _plant(rng, has, places)
    if "progress" in has:
        given["steps_done"] = {names[0]: rng.randrange(len(routes[0]))}
        given["running"] = {names[1]: (next(iter(rng.choice(routes[1]))), rng.randint(1, 5))}
    return Problem(routes=routes, jobs=names, machines=places, **given)


def _constraints(rng, has, names):
    given, allowed = {}, rng.sample(names, len(names))
    if "pins" in has:
        pins = rng.choice([{0: 1}, {-1: -1}, {0: 1, 1: 2}, {0: 1, -1: -1}])
        pinned = {allowed[place]: position for place, position in pins.items()}
        given["position"] = [pinned.get(name) for name in names]
    if "after" in has:
        earlier, later = sorted(rng.sample(range(len(names)), 2))
        given["after"] = {allowed[later]: [allowed[earlier]]}
    return given


def _plant(rng, has, places):
    given = {}
    if "hours" in has:
        given["calendar"] = Calendar("2027-01-07T08:00", "08:00-16:00", unit="hours", holidays=["2027-01-12"])
        shifts = ["Mon-Fri 06:00-22:00", "Mon-Sat 10:00-14:00, 15:00-18:00", "22:00-06:00", "always"]
        given["hours"] = {place: rng.choice(shifts) for place in rng.sample(places, 2)}
        given["hours"] |= {"Dry": "always"} if "waits" in has and rng.random() < 0.5 else {}
    if "stops" in has:
        begins = rng.sample(range(20), 2)
        given["stops"] = [(rng.choice([*places, None]), at, at + rng.randint(1, 6)) for at in begins]
    return given


def all_plans(problem):
    """One plan for each allowed choice of machines and queues."""
    routes, seen = problem.ticks.routes, set()
    first, machine = routes.first_operation.tolist(), routes.machine.tolist()
    pairs = routes.start_pairs.tolist()

    def extend(plan, following):
        queues = tuple(sorted(plan, key=lambda each: (machine[each], routes.is_wait[machine[each]] and each)))
        if queues in seen:
            return
        seen.add(queues)
        if len(plan) == first[-1]:
            yield plan
        for job, operation in enumerate(following):
            waits = any(later == job and following[earlier] == first[earlier] for earlier, later in pairs)
            for each in routes.assignments_of(operation) if operation < first[job + 1] and not waits else ():
                yield from extend((*plan, each), (*following[:job], operation + 1, *following[job + 1 :]))

    return [plan for plan in extend((), tuple(first[:-1])) if keeps_the_queues(problem, plan)]


def keeps_the_queues(problem, plan):
    """Pins, precedence and running operations, from the problem's own arguments."""
    routes, count = problem.ticks.routes, len(problem.jobs)
    places = [count if not at else at if at > 0 else 3 * count + at for at in problem.position or [0] * count]
    for row, ahead in enumerate(plan):
        for behind in plan[row + 1 :]:
            if routes.machine[ahead] != routes.machine[behind] or routes.is_wait[routes.machine[ahead]]:
                continue
            a, b = routes.job[routes.operation[[ahead, behind]]]
            jumps = places[a] > places[b] or (problem.after and problem.jobs[b] in problem.after[a])
            if routes.is_running[behind] or (jumps and not routes.is_running[ahead]):
                return False
    return True


def objectives_of(problem):
    """The names of those that can be minimised."""
    return [each.name for each in measures_of(problem) if each.name in FLEXIBLE_SHOP.objectives]


@cache
def optima(problem):
    """The best value of each objective over all plans."""
    listed = tuple(range(len(problem.jobs)))
    measures = [Schedule(problem, listed, plan=plan).measures for plan in all_plans(problem)]
    return {name: min(each[name] for each in measures) for name in objectives_of(problem)}


def sample_problem(name):
    """A sample's shop, from the plain data beside its expected values."""
    case = EXPECTED[name]["case"]
    jobs = case["jobs"]
    routes = [
        [
            {machine: (time, setup) for machine, time in step.items()}
            for step, setup in zip(job["route"], job.get("fixed", [0] * len(job["route"])), strict=True)
        ]
        for job in jobs
    ]
    given = {key: [job[key] for job in jobs] for key in ("due", "family") if key in jobs[0]}
    if "setups" in case:
        families = list(dict.fromkeys(given["family"]))
        given["setups"] = {
            machine: [[times.get(f"{a}>{b}", 0) for b in families] for a in (*families, "Start")]
            for machine, times in case["setups"].items()
        }
    if "working" in case:
        given["stops"] = [
            (machine, end, begin)
            for machine, periods in case["working"].items()
            for end, begin in np.ravel(periods)[1:-1].reshape(-1, 2).tolist()
        ]
    stages = dict.fromkeys(case.get("unlimited", ()), "unlimited")
    names = [job["name"] for job in jobs]
    return Problem(routes=routes, jobs=names, stages=stages, available=case.get("available"), **given)
