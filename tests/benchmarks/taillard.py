"""Instances of E. Taillard (1993), Benchmarks for basic scheduling problems, made from their seeds.

The best-known values are those tabulated by the projects fontanf/shopschedulingsolver, librallu/dogs-pfsp,
TimefoldAI/timefold-solver-benchmarks and PyJobShop/Experiments.
"""

from typing import NamedTuple

from tests.examples import taillard_times
from xlflow import Problem


class Instance(NamedTuple):
    jobs: int
    machines: int
    seed: int
    makespan: int
    flowtime: int

    @property
    def problem(self):
        return Problem(taillard_times(self.seed, self.jobs, self.machines))


INSTANCES = {
    "ta001": Instance(20, 5, 873654221, 1278, 14033),
    "ta002": Instance(20, 5, 379008056, 1359, 15151),
    "ta003": Instance(20, 5, 1866992158, 1081, 13301),
    "ta004": Instance(20, 5, 216771124, 1293, 15447),
    "ta005": Instance(20, 5, 495070989, 1235, 13529),
    "ta011": Instance(20, 10, 587595453, 1582, 20911),
    "ta012": Instance(20, 10, 1401007982, 1659, 22440),
    "ta013": Instance(20, 10, 873136276, 1496, 19833),
    "ta014": Instance(20, 10, 268827376, 1377, 18710),
    "ta015": Instance(20, 10, 1634173168, 1419, 18641),
    "ta031": Instance(50, 5, 1328042058, 2724, 64802),
    "ta032": Instance(50, 5, 200382020, 2834, 68051),
    "ta033": Instance(50, 5, 496319842, 2621, 63162),
    "ta034": Instance(50, 5, 1203030903, 2751, 68226),
    "ta035": Instance(50, 5, 1730708564, 2863, 69351),
    "ta051": Instance(50, 20, 1539989115, 3846, 125831),
    "ta061": Instance(100, 5, 896678084, 5493, 252687),
    "ta062": Instance(100, 5, 1179439976, 5268, 241593),
    "ta063": Instance(100, 5, 1122278347, 5175, 237289),
    "ta064": Instance(100, 5, 416756875, 5014, 227335),
    "ta065": Instance(100, 5, 267829958, 5250, 240114),
    "ta081": Instance(100, 20, 450926852, 6134, 365333),
    "ta101": Instance(200, 20, 2013025619, 11158, 1205091),
    "ta111": Instance(500, 20, 1368624604, 26040, 6529840),
}
