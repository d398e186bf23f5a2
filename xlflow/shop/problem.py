"""One `Problem` for every kind of shop."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from xlflow.shop.core import checks
from xlflow.shop.core.constraints import Constraints, constrain
from xlflow.shop.core.errors import InputError, require_choice, require_type
from xlflow.shop.core.options import Option
from xlflow.shop.core.ticks import MOST_PLACES, NEVER, Floats, Ints, Numbers, Ticks
from xlflow.shop.core.wording import counted, listing
from xlflow.shop.flexible.arguments import FlexibleArguments, FlexibleShop, Running
from xlflow.shop.flexible.hours import Stop
from xlflow.shop.flexible.machines import Stage
from xlflow.shop.flexible.steps import Route
from xlflow.shop.flows import FLEXIBLE, FLOWS
from xlflow.shop.hours.calendar import Calendar
from xlflow.shop.hours.dated_times import Dates, working_times
from xlflow.shop.origin import Origin

PerJob = Sequence[float | None] | ArrayLike | None
Moments = PerJob | Sequence[date | str | None]
Row = tuple[float, ...]


@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """Jobs, and the machines that they pass through. Immutable, and checked when made.

    Args:
        times: `times[job][machine]`, the processing times.
        jobs, machines: Their names; by default "1", "2", … and "M1", "M2", ….
        flow: "buffered", "blocking", "no-wait", "synchronous" or "flexible". The default is buffered;
            synchronous if there are unload times; and flexible if any argument below needs it.
        due: A due date for each job, or None for a job that is never late.
        weight: How much each job counts in flow time, tardiness and late jobs; by default 1.
        release: The earliest start of each job.
        unload: Each job's time back on the first station, in the synchronous flow.
        quantity: Multiplies each job's times, unloading included.
        family: Each job's family, or None for one of its own. The setups are then between families, not jobs.
        families: Their order in the setups; by default that in which they first appear.
        setups: `setups[machine][before][after]`. One more `before` row holds the initial setups.
        position: The place that each job is pinned to, from 1 or back from −1; or None.
        after: For each job, the names of those that must come earlier; or a mapping, {"C": ["A", "B"]}.
        available: When each machine is first free.
        calendar: The working hours. With it, `due`, `release` and `available` may each hold dates.
        origin: Where the data came from. `read` sets it.
        stages: Groups of machines: {"Print": 2, "Cut": ["Old saw", "New saw"], "Dry": "unlimited"}. A stage's
            name stands for each of its machines, and `setups` and `available` may be mappings by such names.
            In `times`, 0 or None then skips a stage. An unlimited stage is a wait, which has no queue.
        routes: In place of `times`, each job's steps, with the time on every machine or stage that can do
            it: [{"Saw": 5}, {"Old lathe": 9, "New lathe": 6}]. (time, setup) adds a setup for the lot.
        hours: A machine's or a stage's own: {"Print": "Mon-Fri 06:00-22:00", "Dry": "always"}.
        stops: (machine, from, to) for each time that a machine, a stage or all (None) are out of work.
        steps_done: How many steps of a job's route are done, by the job's name.
        running: (machine, time left) for each job that is on a machine now, by the job's name.

    Raises:
        InputError: Naming the job and machine of the first bad number, or the jobs of a contradiction.

    Example:
        >>> xlflow.Problem([[5, 2], [1, 6]], jobs=["A", "B"], flow="no-wait", due=[9, None])
        <Problem: 2 jobs on 2 machines, no-wait flow>
        >>> xlflow.Problem([[5, 2], [1, 6]], machines=["Print", "Cut"], stages={"Print": 2}).machines
        ('Print 1', 'Print 2', 'Cut')
    """

    #: Empty in the flexible flow, which has `routes`.
    times: tuple[Row, ...]
    jobs: tuple[str, ...]
    machines: tuple[str, ...]
    flow: str
    due: tuple[float | None, ...] | None
    weight: Row | None
    release: Row | None
    unload: Row | None
    quantity: Row | None
    family: tuple[str | None, ...] | None
    families: tuple[str, ...] | None
    setups: tuple[tuple[Row, ...], ...] | None
    position: tuple[int | None, ...] | None
    after: tuple[tuple[str, ...], ...] | None
    available: Row | None
    calendar: Calendar | None
    origin: Origin = field(compare=False)
    stages: tuple[Stage, ...] | None
    routes: tuple[Route, ...] | None
    hours: tuple[tuple[str, str], ...] | None
    stops: tuple[Stop, ...] | None
    steps_done: tuple[int, ...] | None
    running: tuple[Running | None, ...] | None
    #: The calendar that working time is counted on: it is open when any machine is.
    axis: Calendar | None = field(compare=False, init=False)
    warnings: tuple[str, ...] = field(compare=False, init=False)
    ticks: Ticks = field(compare=False, init=False)
    #: None if every order is allowed.
    constraints: Constraints | None = field(compare=False, init=False)
    #: Those of due, release and available that were given as dates. The attributes hold working times.
    dates: Mapping[str, Dates] = field(compare=False, init=False)

    def __init__(
        self,
        times: ArrayLike | None = None,
        *,
        jobs: Iterable[object] | None = None,
        machines: Iterable[object] | None = None,
        flow: str | None = None,
        due: Moments = None,
        weight: PerJob = None,
        release: Moments = None,
        unload: PerJob = None,
        quantity: PerJob = None,
        family: Sequence[object] | None = None,
        families: Sequence[object] | None = None,
        setups: ArrayLike | Mapping[str, ArrayLike] | None = None,
        position: PerJob = None,
        after: Sequence[object] | Mapping[Any, object] | None = None,
        available: Moments | Mapping[str, float | date | str | None] = None,
        calendar: Calendar | None = None,
        origin: Origin | None = None,
        stages: Mapping[str, int | Sequence[str] | str] | None = None,
        routes: Iterable[Iterable[Mapping[str, float | tuple[float, float] | None]]] | None = None,
        hours: Mapping[str, str] | None = None,
        stops: Iterable[tuple[str | None, float | date | str, float | date | str]] | None = None,
        steps_done: Mapping[str, int] | None = None,
        running: Mapping[str, tuple[str, float]] | None = None,
    ) -> None:
        require_type("The calendar", calendar, Calendar | None, "an xlflow.Calendar")
        require_type("The origin", origin, Origin | None, "that of another problem")
        flexible = FlexibleArguments(stages, routes, hours, stops, steps_done, running)
        flow = _choose_flow(flow, flexible.in_words(), unloading=unload is not None)
        shop = FlexibleShop(times, jobs, machines, calendar, flexible) if flow == FLEXIBLE else None
        if shop is None:
            table, jobs, machines = checks.time_table(times, jobs, machines)
        else:
            table, jobs, machines = np.zeros((len(shop.jobs), 0)), shop.jobs, shop.machines.names
            available, setups = shop.per_machine(available), shop.setups_per_machine(setups)
        axis = shop.axis if shop else calendar
        family, families = checks.family_names(family, families, jobs)
        kinds = {name: kind for kind, name in enumerate(families or jobs)}
        when = {
            "due": working_times(due, "due date", jobs, axis, deadline=True),
            "release": working_times(release, "release time", jobs, axis),
            "available": working_times(available, "first free time", machines, axis, "machine"),
        }
        lots = np.nan_to_num(checks.number_each(quantity, "quantity", jobs), nan=1)
        places, earlier = checks.positions(position, jobs), checks.predecessors(after, jobs)
        given = Numbers(
            times=table,
            weight=checks.number_each(weight, "weight", jobs),
            unload=None if unload is None else np.nan_to_num(checks.number_each(unload, "unload time", jobs)),
            quantity=lots,
            kind=np.array([kinds[name] for name in checks.kinds_of(jobs, family)]),
            setups=None
            if setups is None
            else checks.setup_matrices(setups, list(kinds), machines, "family" if family else "job"),
            routes=shop.numbers(lots, places, earlier) if shop else None,
            **{name: each.times for name, each in when.items()},
        )
        if shop and given.setups is not None:
            given.setups[shop.machines.is_wait] = 0
        ticks, exact = given.scaled()
        if axis is not None:
            axis.clock_time(given.horizon)  # refuses a plan that no date could end
        origin = origin or Origin()
        rounded = [] if exact else [f"Some numbers were rounded to {MOST_PLACES} decimal places."]
        vars(self).update(
            times=_plain(ticks.times, ticks.per_time) if quantity is None else _as_given(given.times),
            jobs=jobs,
            machines=machines,
            flow=flow,
            due=_plain(ticks.due, ticks.per_time) if (ticks.due != NEVER).any() else None,
            weight=None if weight is None else _plain(ticks.weight, ticks.per_weight),
            release=None if release is None else _plain(ticks.release, ticks.per_time),
            unload=_plain(ticks.unload, ticks.per_time) if quantity is None else _as_given(given.unload),
            quantity=None if quantity is None else _as_given(given.quantity),
            family=family,
            families=families,
            setups=_plain(ticks.setups, ticks.per_time),
            position=None if position is None else places,
            after=None if after is None else tuple(tuple(jobs[job] for job in each) for each in earlier),
            available=None if available is None else _plain(ticks.available, ticks.per_time),
            calendar=calendar,
            axis=axis,
            origin=origin,
            warnings=(*origin.warnings, *rounded, *_charged_skips(ticks, jobs, machines)),
            ticks=ticks,
            constraints=constrain(jobs, places, earlier),
            dates={name: each.dates for name, each in when.items() if each.dates},
            **(shop.as_checked() if shop else flexible)._asdict(),
        )
        if shop:
            vars(self).update(times=())

    def with_origin(self, origin: Origin) -> "Problem":
        twin = copy(self)
        vars(twin).update(
            origin=origin, warnings=(*origin.warnings, *self.warnings[len(self.origin.warnings) :])
        )
        return twin

    def __repr__(self) -> str:
        return f"<Problem: {self.summary}>"

    @property
    def summary(self) -> str:
        waits = int(self.ticks.routes.is_wait.sum()) if self.ticks.routes else 0
        size = f"{counted(len(self.jobs), 'job')} on {counted(len(self.machines) - waits, 'machine')}"
        size += f" and {counted(waits, 'wait')}" if waits else ""
        return f"{size}, {self.flow} flow"


def _choose_flow(flow: str | None, flexible: Sequence[str], *, unloading: bool) -> str:
    """`flexible` names the data that only the flexible flow has."""
    if flow is None:
        flow = FLEXIBLE if flexible else "synchronous" if unloading else "buffered"
    require_choice("flow", flow, FLOWS)
    if flexible and flow != FLEXIBLE:
        raise InputError(
            f"The {flow} flow does not model {' or '.join(flexible)}. Use {Option('flow', FLEXIBLE)}."
        )
    if unloading and flow != "synchronous":
        raise InputError(
            f"Unload times belong to the synchronous flow, not the {flow} one. "
            "Choose synchronous, or make unloading a last machine."
        )
    return flow


def _plain(ticks: Ints | None, scale: int) -> Any:
    """Nested tuples of numbers in the person's own unit."""
    if ticks is None:
        return None
    if ticks.ndim > 1:
        return tuple(_plain(part, scale) for part in ticks)
    return tuple(None if t == NEVER else t / scale if t % scale else t // scale for t in ticks.tolist())


def _as_given(numbers: Floats | None) -> Any:
    """Nested tuples of unrounded numbers, since the time of one piece can be finer than a tick."""
    if numbers is None:
        return None
    if numbers.ndim > 1:
        return tuple(map(_as_given, numbers))
    return tuple(int(number) if number.is_integer() else number for number in numbers.tolist())


def _charged_skips(ticks: Ticks, jobs: Sequence[str], machines: Sequence[str]) -> Iterator[str]:
    """Warns of jobs that take no time on a machine and are still charged a setup there."""
    if ticks.setups is None or ticks.routes is not None or not ticks.times.any():
        return
    has_setup = ticks.setups.any(axis=1) | ticks.setups[:, :-1].any(axis=2)
    is_charged = (ticks.times == 0) & np.transpose(has_setup)[ticks.kind]
    visits = [f'"{jobs[j]}" on "{machines[i]}"' for j, i in np.argwhere(is_charged)]
    if visits:
        yield (
            f"A time of 0 still counts as a visit, so setups are charged for {listing(visits, 4)}. "
            "If they do not happen, set them to 0, or give those jobs a family with none."
        )


def require_problem(given: object) -> None:
    require_type("The problem", given, Problem, "a Problem, from xlflow.read(path) or xlflow.Problem(times)")
