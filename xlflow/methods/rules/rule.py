"""What the rules share: their view of the times, their ties, and how they report to a `Run`."""

from collections.abc import Iterable

import numpy as np

from xlflow.methods.core.run import Engine, Run
from xlflow.shop.core.ticks import Ints
from xlflow.shop.features import PERMUTATION_SHOP
from xlflow.shop.problem import Problem

Order = tuple[int, ...]

#: An iteration is as many steps as go over about this many operations, so a small problem needs only one.
_OPERATIONS_PER_ITERATION = 20_000
_TEXTBOOK = PERMUTATION_SHOP.without(
    "blocking", "no-wait", "synchronous", "setups", "releases", "busy-machines"
)


def route_times(problem: Problem) -> Ints:
    """times[job, machine], with unloading as one more machine."""
    ticks = problem.ticks
    return ticks.times if ticks.unload is None else np.column_stack([ticks.times, ticks.unload])


def is_textbook(problem: Problem) -> bool:
    """Whether the line is buffered, with no setups, releases or busy machines."""
    return _TEXTBOOK.refusal(problem) is None


def rising(keys: Ints) -> Order:
    """The jobs by rising key, with ties in the listed order."""
    return tuple(np.argsort(keys, kind="stable").tolist())


def answer(run: Run, order: Order) -> None:
    """Offer a rule's final order, and report it."""
    run.evaluate_and_offer(order)
    run.report()


def follow(run: Run, drafts: Iterable[Order]) -> None:
    """Answer with the last of a rule's drafts, each a whole order; or with the latest, if the run ends."""
    steps = iter(drafts)
    latest, complete = next(steps), False
    per_iteration = 1 + _OPERATIONS_PER_ITERATION // run.problem.ticks.times.size

    def engine() -> Engine:
        nonlocal latest, complete
        for step, draft in enumerate(steps, start=1):
            latest = draft
            if step % per_iteration == 0:
                yield
        complete = True

    run.drive([engine()])
    answer(run, latest)
    if not complete:
        run.notes.append("The rule was stopped before its last step, so this may not be its final order.")
