"""Chooses between the flexible flow and one order on every machine, and gives the draft the data for it."""

from collections.abc import Iterator

from xlflow.cells.values import shown
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.draft import Draft, DraftRoute
from xlflow.reading.core.faults import CellError
from xlflow.reading.flexible.hints import flexible_hints
from xlflow.reading.flexible.machine_sheet import add_machine_sheet
from xlflow.reading.flexible.progress import add_progress
from xlflow.reading.flexible.routes import checked_routes
from xlflow.reading.flexible.stops import add_stops, read_stops
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import counted, listing, quoted
from xlflow.shop.flexible.machines import UNLIMITED, Machines
from xlflow.shop.flows import FLEXIBLE


def add_flexible_shop(draft: Draft) -> None:
    """Makes the draft flexible if its data need that, or if that was asked for. Another flow is refused."""
    if "routes" in draft.data:  # a flexible schedule sheet, which has its whole shop
        for cells in filter(None, (draft.machine_sheet, draft.stop_sheet)):
            draft.warnings.append(f"{cells.title} was not read: a solved sheet has its own. Type it there.")
        return
    _refuse_misspellings(draft)
    is_listed = add_machine_sheet(draft)
    draft.stages = {name: each for name, each in draft.stages.items() if each not in (1, [name])}
    machines = Machines(draft.machines, draft.stages)
    stops = read_stops(draft, machines)
    needs = [*_needs(draft, machines, has_stops=bool(stops)), *draft.flexible_data]
    flow = draft.data.get("flow")
    flow = None if flow == "buffered" and draft.choices.is_flow_remembered else flow
    if needs and flow not in (None, FLEXIBLE):
        where = f"{draft.sources.title}: the" if draft.sources else "The"
        raise InputError(f"{where} {flow} flow does not model {needs[0]}. Use {Option('flow', FLEXIBLE)}.")
    if not needs and flow != FLEXIBLE:
        draft.stages = {}
        draft.warnings += draft.line_warnings
        draft.account += flexible_hints(draft) if flow is None else []
        return
    draft.data["flow"] = FLEXIBLE
    if draft.sources is None:  # a benchmark file, whose times are all that it has
        return
    routes = draft.sources.routes = checked_routes(draft, machines)
    del draft.data["times"]
    draft.data["routes"] = [[[each.as_argument for each in step] for step in route] for route in routes]
    draft.data["stages"] = draft.stages or None
    draft.account += [f"The flow is flexible, for {needs[0]}."] if flow is None else []
    draft.account += _account(draft, machines, routes)
    _spread_free_times(draft, machines, is_listed=is_listed)
    add_stops(draft, stops)
    add_progress(draft, machines, routes)
    draft.machines = list(machines.names)


def _refuse_misspellings(draft: Draft) -> None:
    """A name that the person has also given as a machine is meant."""
    meant = set(map(name_key, draft.choices.machines))
    if cells := draft.machine_sheet:
        meant |= {name_key(shown(value)) for row in cells.rows.values() for value in row.values()}
    doubtful = set(map(name_key, draft.machines)) - meant
    if faults := sorted(fault for key in doubtful for fault in draft.misspelt.get(key, ())):
        raise CellError(faults)


def _needs(draft: Draft, machines: Machines, *, has_stops: bool) -> Iterator[str]:
    """What the draft has that only the flexible flow models."""
    for name, members in machines.stages:
        if members == UNLIMITED:
            yield f"a wait with no queue, as at {quoted(name)}"
        elif len(members) > 1 or {name, *members} <= {*draft.machines}:
            yield f"parallel machines, as at {quoted(name)}"
    found = {
        "hours for each machine": draft.data.get("hours"),
        "stops": has_stops,
        "work in progress": draft.progress,
    }
    yield from (words for words, given in found.items() if given)


def _account(draft: Draft, machines: Machines, routes: list[DraftRoute]) -> Iterator[str]:
    if stages := [f"{name} ({', '.join(each)})" for name, each in machines.stages if each != UNLIMITED]:
        yield f"Stages: {listing(stages, 6)}."
    if waits := [name for name, each in machines.stages if each == UNLIMITED]:
        yield f"Waits: {listing(waits)}. They have no queue, and their time is for the whole lot."
    steps = [step for route in routes for step in route]
    choices = sum(len(step) > 1 or len(machines.called(step[0].where)) > 1 for step in steps)
    yield (
        f"{counted(len(steps), 'operation')}{f', {choices:,} with a choice of machines' * bool(choices)}. "
        "Jobs may overtake, and skip what they have no time for."
    )


def _spread_free_times(draft: Draft, machines: Machines, *, is_listed: bool) -> None:
    """Turns the first free time of each column into one for each of its machines."""
    if "available" in draft.data and draft.sources and not is_listed:
        for values in (draft.data["available"], draft.sources.available):
            values[:] = machines.spread(dict(zip(draft.machines, values, strict=True)))
