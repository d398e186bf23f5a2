"""PyJobShop on CP-SAT, for flexible.py: routes as JSON in, and a makespan or null out.

Identical machines are one resource with their number as its capacity, which CP-SAT finds much easier.
"""

import json
import math
import sys
from itertools import pairwise

from pyjobshop import Model

request, model = json.load(sys.stdin), Model()
counts = request["counts"]
resources = {
    name: model.add_renewable(count) if count > 1 else model.add_machine() for name, count in counts.items()
}
for route in request["routes"]:
    job = model.add_job()
    tasks = [model.add_task(job) for _ in route]
    for task, step in zip(tasks, route, strict=True):
        for name, time, _ in step:
            model.add_mode(task, resources[name], time, demands=int(counts[name] > 1))
    for earlier, later in pairwise(tasks):
        model.add_end_before_start(earlier, later)

makespan = model.solve(time_limit=request["seconds"], display=False, num_workers=request["threads"]).objective
print(json.dumps(round(makespan) if math.isfinite(makespan) else None))
