"""Pins, precedence and running operations: whether an operation may come next in a plan."""

from xlflow.methods.search.flexible.shop import NONE, Shop
from xlflow.methods.search.kernel.jit import Array, Record, inner


@inner
def waits_for_leader(shop: Shop, slots: Array, job: Record) -> bool:
    """Whether a job that must start first has not."""
    for row in range(job.first_leader, job.end_leader):
        pair = shop.pairs[row]
        if pair.holds_start and slots[shop.jobs[pair.leader].first].machine == NONE:
            return True
    return False


@inner
def is_after(pairs: Array, job: Record, other: int) -> bool:
    for row in range(job.first_leader, job.end_leader):  # noqa: SIM110
        if pairs[row].leader == other:
            return True
    return False


@inner
def may_come_next(shop: Shop, slots: Array, level: int, assignment: Record) -> bool:
    """Whether it keeps the rules towards all that is placed. `level` is that of its machine's queue."""
    if waits_for_leader(shop, slots, shop.jobs[assignment.job]):
        return False
    if shop.machines[assignment.machine].is_wait:
        return True
    return assignment.level >= level and not _is_overtaken(shop, slots, assignment)


@inner
def _is_overtaken(shop: Shop, slots: Array, assignment: Record) -> bool:
    """Whether a job that is after this one is already in the queue, other than by running there."""
    job = shop.jobs[assignment.job]
    for row in range(job.first_follower, job.end_follower):
        follower = shop.jobs[shop.pairs[row].follower]
        is_running = shop.assignments[shop.operations[follower.first].first].is_running
        for operation in range(follower.first + is_running, follower.end):
            if slots[operation].machine == assignment.machine:
                return True
    return False
