"""Johnson's (1954) rule, for two machines and for three."""

import numpy as np

from xlflow.methods.rules.rule import Order, answer, is_textbook, route_times
from xlflow.methods.run import Run
from xlflow.shop.ticks import Ints


def two_machine_order(first: Ints, second: Ints) -> Order:
    """The jobs with first ≤ second by rising first time, then the rest by falling second time."""
    goes_late = first > second
    return tuple(np.lexsort((np.where(goes_late, -second, first), goes_late)).tolist())


def solve(run: Run) -> None:
    times = route_times(run.problem)
    # With three machines, the middle one counts towards both sides.
    answer(run, two_machine_order(times[:, :-1].sum(axis=1), times[:, 1:].sum(axis=1)))
    if run.objective.name == "makespan" and is_textbook(run.problem) and _middle_never_holds_up(times):
        run.raise_bound(run.cost)


def _middle_never_holds_up(times: Ints) -> bool:
    return bool(times[:, 1:-1].max(initial=0) <= max(times[:, 0].min(), times[:, -1].min()))
