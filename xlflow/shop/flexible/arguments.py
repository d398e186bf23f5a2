"""Checks a flexible shop's arguments, and turns them into `Routes`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from xlflow.shop.core import checks
from xlflow.shop.core.constraints import Contradiction
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.routes import Routes
from xlflow.shop.core.ticks import Floats, Ints, to_ticks
from xlflow.shop.core.wording import counted, quoted
from xlflow.shop.flexible.hours import checked_stops, time_axis, week_in, work_periods
from xlflow.shop.flexible.machines import Machines, is_list, named_values
from xlflow.shop.flexible.steps import Route, checked_route, routes_in_table
from xlflow.shop.hours.calendar import Calendar

MOST_OPERATIONS = 20_000
#: Pairs of an operation and a machine that can do it.
MOST_ASSIGNMENTS = 250_000


class Running(NamedTuple):
    """The operation that a job is in the middle of."""

    machine: str
    #: The time that it still needs, for the whole lot.
    left: float


class FlexibleArguments(NamedTuple):
    """The arguments of `Problem` that only the flexible flow has."""

    stages: Any
    routes: Any
    hours: Any
    stops: Any
    steps_done: Any
    running: Any

    def in_words(self) -> list[str]:
        """What those that are given stand for."""
        wip = "work in progress"
        words = ("parallel machines", "routes", "hours for each machine", "stops", wip, wip)
        return list(dict.fromkeys(word for word, given in zip(words, self, strict=True) if given is not None))


class FlexibleShop:
    """A flexible shop's machines, routes, hours and work in progress, checked but not yet in ticks."""

    def __init__(
        self, times: Any, jobs: Any, machines: Any, calendar: Calendar | None, given: FlexibleArguments
    ) -> None:
        if given.routes is None:
            self._read_table(times, jobs, machines, given.stages)
        else:
            self._read_routes(times, given.routes, jobs, machines, given.stages)
        self._read_progress(given.steps_done, given.running)
        self._read_hours(given.hours, given.stops, calendar)

    def as_checked(self) -> FlexibleArguments:
        """The arguments as `Problem` keeps them. They can be given to it again."""
        return FlexibleArguments(
            self.machines.stages or None,
            self.routes,
            tuple(self.hours.items()) or None,
            self.stops or None,
            tuple(self.steps_done) if any(self.steps_done) else None,
            tuple(self.running) if any(self.running) else None,
        )

    def per_machine(self, given: Any, default: object = None) -> Any:
        """An argument as a list by machine, from one by name or in the order of the `machines` given."""
        if isinstance(given, Mapping):
            return self.machines.spread(named_values(given, ""), default)
        if (
            is_list(given)
            and self._named != self.machines.names
            and len(given := list(given)) == len(self._named)
        ):
            return self.machines.spread(dict(zip(self._named, given, strict=True)), default)
        return given

    def setups_per_machine(self, given: Any) -> Any:
        """The same for setups, where a machine that is not named has none."""
        matrices = self.per_machine(given)
        if not isinstance(matrices, list) or all(each is not None for each in matrices):
            return matrices
        some = next((each for each in matrices if each is not None), None)
        nothing = np.zeros(np.array(some, object).shape)
        return None if some is None else [nothing if each is None else each for each in matrices]

    def numbers(
        self, quantity: Floats, positions: Sequence[int | None], after: Sequence[Sequence[int]]
    ) -> "RouteNumbers":
        """The operations that are left to do, for these quantities."""
        operations: list[tuple[int, int]] = []
        assignments = []
        for job, route in enumerate(self.routes):
            for step in range(self.steps_done[job], len(route)):
                assignments += [
                    (len(operations), *each) for each in self._assignments(job, step, quantity[job])
                ]
                operations.append((job, step))
        if len(operations) > MOST_OPERATIONS or len(assignments) > MOST_ASSIGNMENTS:
            raise InputError(
                f"A flexible shop of {counted(len(operations), 'operation')} is too large. The limits are "
                f"{MOST_OPERATIONS:,} operations, and {MOST_ASSIGNMENTS:,} pairs of an operation and a "
                "machine that can do it. Plan it in parts."
            )
        pairs = np.array(
            [(job, later) for later, each in enumerate(after) for job in each], np.int64
        ).reshape(-1, 2)
        return RouteNumbers(
            self, np.array(operations), np.array(assignments, float), _ranks(self.jobs, positions), pairs
        )

    def _assignments(self, job: int, step: int, quantity: float) -> Iterator[tuple[int, float, float, bool]]:
        """The machine, time and setup of each, and whether it is running."""
        if step == self.steps_done[job] and (running := self.running[job]):
            yield self.machines.names.index(running.machine), running.left, 0, True
            return
        for machine, each in enumerate(self._by_machine(job, step)):
            if each and self.machines.is_wait[machine]:
                yield machine, each.time + each.setup, 0, False
            elif each:
                yield machine, each.time * quantity, each.setup, False

    def _by_machine(self, job: int, step: int) -> list[Any]:
        return self.machines.spread({each.where: each for each in self.routes[job][step]})

    def _read_table(self, times: Any, jobs: Any, machines: Any, stages: object) -> None:
        table, self.jobs, self._named = checks.time_table(times, jobs, machines, gaps=True)
        self.machines = Machines(self._named, stages)
        self._set_routes(routes_in_table(table, self._named, self.machines))

    def _read_routes(self, times: Any, routes: Any, jobs: Any, machines: Any, stages: object) -> None:
        if times is not None and np.array(times, object).size:
            raise InputError("Give either times or routes. The routes have their own times.")
        if not is_list(routes):
            raise InputError("The routes must be a list, with a route for each job.")
        routes = list(routes)
        checks.require_size(len(routes), 1)
        self.jobs = checks.names(jobs, "job", len(routes))
        checked = [checked_route(route, job) for route, job in zip(routes, self.jobs, strict=True)]
        if machines is None:
            machines = list(dict.fromkeys(each.where for route in checked for step in route for each in step))
        machines = list(machines) if is_list(machines) else machines
        self._named = checks.names(machines, "machine", len(machines) if is_list(machines) else 0)
        self.machines = Machines(self._named, stages)
        self._set_routes(checked)

    def _set_routes(self, routes: Sequence[Route]) -> None:
        for job, route in zip(self.jobs, routes, strict=True):
            if not route:
                raise InputError(
                    f"Job {quoted(job)} has no time on any machine. Give it one, or leave it out."
                )
            if any(len({each.where for each in step}) < len(step) for step in route):
                raise InputError(f"A step of job {quoted(job)} has two times for one machine. Keep one.")
        self.routes = tuple(routes)

    def _read_progress(self, steps_done: object, running: object) -> None:
        done = checks.number_each(self._per_job(steps_done), "number of steps done", self.jobs)
        self.steps_done: list[int] = []
        self.running: list[Running | None] = []
        for job, (count, now) in enumerate(zip(np.nan_to_num(done), self._per_job(running), strict=True)):
            name, steps = quoted(self.jobs[job]), len(self.routes[job])
            if count not in range(steps):
                raise InputError(
                    f"Job {name} has {counted(steps, 'step')}, so 0 to {steps - 1} can be done, "
                    f"not {count:g}. Leave out a job that is finished."
                )
            step, now = (int(count), None) if now is None else self._running_step(job, int(count), now)
            self.steps_done.append(step)
            self.running.append(now)

    def _running_step(self, job: int, steps_done: int, given: Any) -> tuple[int, Running]:
        """The job's next step that this machine can do. Those before it are done."""
        name = quoted(self.jobs[job])
        if not is_list(given) or len(given) != 2:
            raise InputError(f'What job {name} is running must be (machine, time left), such as ("Saw", 20).')
        [left] = checks.numbers(
            np.array([given[1]], object), lambda _: f"The time left of job {name}"
        ).tolist()
        machine, *others = self.machines.called(str(given[0]))
        where = self.machines.names[machine]
        if others:
            raise InputError(
                f"Job {name} is running on the stage {quoted(given[0])}. "
                f"Name one machine, such as {quoted(where)}."
            )
        if left == 0:
            raise InputError(
                f"Job {name} has no time left on {quoted(where)}. Count that step as done instead."
            )
        rivals = [
            other
            for other, each in zip(self.jobs, self.running, strict=False)
            if each and each.machine == where
        ]
        if rivals and not self.machines.is_wait[machine]:
            raise InputError(f"Both {quoted(rivals[0])} and {name} are running on {quoted(where)}. Keep one.")
        for step in range(steps_done, len(self.routes[job])):
            if self._by_machine(job, step)[machine]:
                return step, Running(where, left)
        raise InputError(
            f"Job {name} is running on {quoted(where)}, which can do none of the steps that it has left."
        )

    def _per_job(self, given: Any) -> list[Any]:
        if given is None or isinstance(given, Mapping):
            by_name = named_values(given, "")
            if unknown := by_name.keys() - set(self.jobs):
                raise InputError(
                    f"The work in progress names {quoted(min(unknown))}, but there is no such job."
                )
            return [by_name.get(job) for job in self.jobs]
        if not is_list(given) or len(given := list(given)) != len(self.jobs):
            raise InputError("Give the work in progress by the names of its jobs, in a mapping.")
        return list(given)

    def _read_hours(self, hours: object, stops: object, calendar: Calendar | None) -> None:
        self.hours = named_values(hours, 'The hours must be like {"Saw": "Mon-Fri 06:00-22:00"}.')
        self.stops = checked_stops(stops, calendar)
        if calendar is None and self.hours:
            raise InputError(
                "A machine's own hours need a calendar, which says when the plan starts. Give one."
            )
        own = {name: week_in(text, calendar) for name, text in self.hours.items() if calendar}
        weeks = self.machines.spread(own, calendar and calendar.week)
        self.axis = calendar and time_axis(calendar, weeks)
        self.periods = work_periods(self.machines, weeks, self.stops, calendar, self.axis)


class RouteNumbers(NamedTuple):
    """`Routes` before their times are scaled to ticks."""

    shop: FlexibleShop
    #: A row (job, step) for each operation.
    operations: Ints
    #: A row (operation, machine, time, setup, is running) for each assignment.
    assignments: Floats
    rank: Ints
    pairs: Ints

    @property
    def times(self) -> Floats:
        """Every number that is a time."""
        hours = [number for periods in self.shop.periods for number in periods.numbers]
        return np.concatenate([self.assignments[:, 2:4].ravel(), hours])

    def horizon(self, longest_setup: float) -> float:
        """How long it takes to do one operation at a time, each on its slowest machine."""
        longest = np.zeros(len(self.operations))
        periods = self.shop.periods
        for operation, machine, time, setup, _ in self.assignments.tolist():
            length = periods[int(machine)].longest_for(time + setup + longest_setup)
            longest[int(operation)] = max(longest[int(operation)], length)
        return float(longest.sum() + max(each.until for each in periods))

    def scaled(self, per_time: int) -> Routes:
        job, step = np.ascontiguousarray(self.operations.T)
        operation, machine, time, setup, is_running = self.assignments.T
        if not (ticks := to_ticks(time, per_time)).all():
            name = self.shop.jobs[job[int(operation[ticks.argmin()])]]
            raise InputError(
                f"An operation of job {quoted(name)} takes no time. Check its quantity and times."
            )
        return Routes(
            job,
            step,
            operation.astype(np.int64),
            machine.astype(np.int64),
            ticks,
            to_ticks(setup, per_time),
            is_running > 0,
            np.array(self.shop.machines.is_wait),
            tuple(periods.scaled(per_time) for periods in self.shop.periods),
            self.rank,
            self.pairs,
        )


def _ranks(jobs: Sequence[str], positions: Sequence[int | None]) -> Ints:
    """Positions count from the ends, and may leave no gap."""
    places = np.array([position or 0 for position in positions], np.int64)
    for job, place in enumerate(places.tolist()):
        if abs(place) > 1 and (nearer := place - np.sign(place)) not in places:
            raise Contradiction(
                f"{quoted(jobs[job])} is pinned to position {place}, but no job has position {nearer}. In a "
                "flexible shop, number the first jobs 1, 2, … and the last −1, −2, … without a gap.",
                [job],
            )
    front, back = (places > 0).sum(), (places < 0).sum()
    return np.select([places > 0, places < 0], [places - front - 1, places + back + 1])
