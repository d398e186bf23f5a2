"""PyJobShop on CP-SAT, for peers.py: a problem as JSON in, and an order or null out."""

import json
import sys
from itertools import pairwise

from pyjobshop import Model

request = json.load(sys.stdin)
times, model = request["times"], Model()
machines = [model.add_machine() for _ in times[0]]
for row in times:
    job = model.add_job()
    tasks = [model.add_task(job) for _ in row]
    for task, machine, time in zip(tasks, machines, row, strict=True):
        model.add_mode(task, machine, time)
    for earlier, later in pairwise(tasks):
        model.add_end_before_start(earlier, later)
for earlier, later in pairwise(machines):
    model.add_same_sequence(earlier, later)
model.set_objective(
    **{"weight_makespan" if request["objective"] == "makespan" else "weight_total_flow_time": 1}
)

first_tasks = model.solve(time_limit=request["seconds"], display=False).best.tasks[:: len(machines)]
print(json.dumps(sorted(range(len(first_tasks)), key=lambda job: first_tasks[job].start) or None))
