"""Three ways from an order of the jobs to a better order and its plan. Each is the best on some shops."""

from collections.abc import Generator
from itertools import cycle
from typing import Protocol

import numpy as np

from xlflow.methods.core.run import Run
from xlflow.methods.search.flexible.general.beam import Beam
from xlflow.methods.search.flexible.general.board_annealing import BoardAnnealing
from xlflow.methods.search.flexible.general.dispatching import dispatch
from xlflow.methods.search.flexible.general.load_annealing import LoadAnnealing
from xlflow.methods.search.flexible.rounds import cooling
from xlflow.methods.search.kernel.jit import Array
from xlflow.shop.flexible.plans import nearest_plan

#: First and last temperatures, in units of what one move changes the energy by.
BOARD_HEAT, LOAD_HEAT = (2, 0.2), (4, 0.2)
#: Starts take turns with these guesses: a job's wait ÷ its work, and the share of changeovers that is paid.
GUESSES = ((0.25, 0.7), (0, 1), (0.5, 0.4), (0, 0.4))

Planning = Generator[None, None, tuple[Array, Array]]


class Way(Protocol):
    """A way to start a plan."""

    #: The share of a round that is worth giving to `refine`.
    refining_share: float

    def compile(self) -> None: ...

    def start(self, order: Array, share: float) -> Planning:
        """Returns an order and its plan, after at most about this share of the run."""

    def refine(self, order: Array, share: float) -> Planning:
        """The same, from the best order so far and with more time."""


class Booking:
    """Anneals the order on the board. That is exact, and suits small shops with tight dates."""

    refining_share = 0.4

    def __init__(self, run: Run, annealing: BoardAnnealing, unit: float) -> None:
        self.run, self.annealing, self.unit = run, annealing, unit

    def compile(self) -> None:
        self.annealing.step(0.0, 0)

    def start(self, order: Array, share: float) -> Planning:
        self.annealing.start(order)
        for heat in cooling(self.run, 0.7 * share, *BOARD_HEAT):
            self.annealing.step(heat * self.unit)
            yield
        return self.annealing.best(), self.annealing.plan()

    refine = start


class RoughOrders:
    """Anneals orders in the rough model of the loads, with one guess after another."""

    def __init__(self, run: Run, annealing: LoadAnnealing, unit: float) -> None:
        self.run, self.annealing, self.unit, self.guesses = run, annealing, unit, cycle(GUESSES)
        self.shop, self.loads = annealing.shop, annealing.loads

    def anneal(self, order: Array, share: float) -> Generator[None, None, tuple[Array, Array]]:
        """Returns the best order, and by job its end in the model."""
        wait, changeover_share = next(self.guesses)
        self.annealing.start(order, wait * self.shop.operations["time"].sum() / len(order), changeover_share)
        for heat in cooling(self.run, share, *LOAD_HEAT):
            self.annealing.step(heat * self.unit)
            yield
        return self.annealing.best()


class Dispatching:
    """Dispatches by a rough order. That suits a bottleneck with a backlog."""

    #: A better order in the model is hardly a better plan, so the time is left for the plan.
    refining_share = 0.0

    def __init__(self, rough: RoughOrders) -> None:
        self.rough = rough

    def compile(self) -> None:
        self.rough.annealing.step(0.0, 0)
        next(dispatch(self.rough.shop, np.zeros(len(self.rough.shop.jobs))), None)

    def start(self, order: Array, share: float) -> Planning:
        rough, routes = self.rough, self.rough.run.problem.ticks.flexible
        order, ends = yield from rough.anneal(order, share / 3)
        plan = yield from dispatch(rough.shop, ends / rough.loads.rate)
        return order, np.array(nearest_plan(routes, plan.tolist())) if routes.has_constraints else plan

    refine = start


class BeamSearch:
    """Runs the beam near a rough order. That suits lines with changeovers."""

    refining_share = 0.35

    def __init__(self, rough: RoughOrders) -> None:
        self.rough = rough

    def compile(self) -> None:
        self._beam(np.arange(len(self.rough.shop.jobs))).compile()

    def start(self, order: Array, share: float) -> Planning:
        order, _ = yield from self.rough.anneal(order, share / 3)
        return (yield from self.refine(order, 0.6 * share))

    def refine(self, order: Array, share: float) -> Planning:
        return order, (yield from self._beam(order).search(0.85 * share))

    def _beam(self, order: Array) -> Beam:
        return Beam(self.rough.run, self.rough.shop, self.rough.loads.busyness, order)
