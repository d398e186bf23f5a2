"""Instances of E. Taillard (1993), Benchmarks for basic scheduling problems, made from their seeds.

taillard.csv lists the first five of each size. Its best-known values are those tabulated by the projects
fontanf/shopschedulingsolver, librallu/dogs-pfsp, TimefoldAI/timefold-solver-benchmarks and
PyJobShop/Experiments.
"""

import csv
from pathlib import Path
from typing import NamedTuple

from tests.examples import taillard_times
from xlflow import Problem


class Instance(NamedTuple):
    jobs: int
    machines: int
    seed: int
    makespan: int
    flowtime: int
    #: Makespans in these flows.
    no_wait: int
    blocking: int

    @property
    def problem(self):
        return self.in_flow("buffered")

    def in_flow(self, flow):
        return Problem(taillard_times(self.seed, self.jobs, self.machines), flow=flow)


_, *_ROWS = csv.reader(Path(__file__).with_suffix(".csv").read_text().splitlines())
INSTANCES = {name: Instance(*map(int, figures)) for name, *figures in _ROWS}
#: The first instance of each size from 50 jobs up that has 20 machines.
LARGE = ("ta051", "ta081", "ta101", "ta111")


def first_of_each_size(count):
    return {name: instance for name, instance in INSTANCES.items() if int(name[-1]) <= count}


def above(value, best):
    """In per cent."""
    return 100 * (value - best) / best
