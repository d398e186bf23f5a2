"""What the annealing minimises: the cost, in units of time, with slopes added where it is flat."""

import math

from xlflow.methods.search.flexible.evaluate import cost_of
from xlflow.methods.search.flexible.shop import Shop
from xlflow.methods.search.kernel.evaluate import (
    FLOWTIME,
    LATE_JOBS,
    MAKESPAN,
    MAX_LATENESS,
    SETUP_TIME,
    TARDINESS,
)
from xlflow.methods.search.kernel.jit import Array, Record, inner
from xlflow.methods.search.kernel.rng import uniform


@inner
def is_sum(objective: int) -> bool:
    """Whether the cost is a sum over the jobs."""
    return objective in (FLOWTIME, TARDINESS, LATE_JOBS)


@inner
def penalty(shop: Shop, job: Record, end: float) -> float:
    """A job's part of the energy. Ending sooner always helps a little, since it makes room for others."""
    if not is_sum(shop.objective):
        return 0.3 * end / len(shop.jobs)
    weight: float = job.weight / shop.mean_weight
    if shop.objective == FLOWTIME:
        return weight * end
    late: float = max(0.0, end - job.due)
    if shop.objective == LATE_JOBS and late > 0:
        late = shop.scale * (3 + 3 * late / (late + 5 * shop.scale))
    return weight * late + 0.02 * end


@inner
def slope(shop: Shop, job: Record, end: int) -> float:
    """How fast the energy grows if this job is delayed, with the cost of a maximum spread over all jobs."""
    own = (penalty(shop, job, end + shop.scale) - penalty(shop, job, float(end))) / shop.scale
    return own + (shop.objective == MAKESPAN or shop.objective == MAX_LATENESS) / len(shop.jobs)


@inner
def energy_of(shop: Shop, completion: Array, setups: int) -> float:
    energy = 0.0 if is_sum(shop.objective) else float(cost_of(shop.objective, shop.jobs, completion, setups))
    for job in range(len(shop.jobs)):
        energy += penalty(shop, shop.jobs[job], float(completion[job]))
    return energy


@inner
def setup_penalty(shop: Shop, setup: int) -> int:
    return setup if shop.objective == SETUP_TIME else 0


@inner
def setup_price(shop: Shop, setup: int) -> int:
    """What counts against a machine for its setup, beside the time: much, if that is the objective."""
    return 10 * setup_penalty(shop, setup)


@inner
def allowance(rng: Array, temperature: float) -> float:
    """How much more energy the Metropolis test will accept. Drawn first, it lets an evaluation end early."""
    return -temperature * math.log(1 - uniform(rng))


@inner
def forecast(change: float, delay: float, pressure: float) -> float:
    """A hopeful guess at a move's whole change, from that so far and the mean delay of the latest operations.

    `pressure` is the sum of the slopes of the jobs still to end. Delays partly fade on their way there.
    """
    return change + pressure * delay * (0.4 if delay > 0 else 1.5)
