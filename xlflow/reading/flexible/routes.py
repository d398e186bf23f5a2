"""Each job's route through the stages and machines, from a list of operations or from a grid's columns."""

from collections.abc import Iterator
from itertools import islice, pairwise

from xlflow.reading.core.draft import CellSource, Draft, DraftAlternative, DraftRoute
from xlflow.reading.core.faults import CellError, Fault
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flexible.machines import Machines


def checked_routes(draft: Draft, machines: Machines) -> list[DraftRoute]:
    """The routes as `Problem` will keep them: without the machines, and then the steps, that have no time."""
    columns = (draft.column_steps(index) for index in range(len(draft.machines)))
    given = draft.routes or [list(route) for route in zip(*columns, strict=True)]
    routes, faults = [], list[Fault]()
    for job, route in zip(draft.jobs, given, strict=True):
        steps = ([each for each in step if each.time] for step in _by_stage(route, machines))
        routes.append([step for step in steps if step])
        for each in (each for step in route for each in step if each.setup and not each.time):
            faults += _fault(draft, each.source, "This operation has a setup, but no time. Type one above 0.")
        if route and not routes[-1]:
            remedy = f"Job {quoted(job)} has no time on any machine. Type one, or delete the job."
            faults += _fault(draft, route[0][0].source, remedy)
    if faults:
        raise CellError(sorted({(each.sheet, each.spot): each for each in faults}.values()))
    listed = (each for route in given for step in route for each in step if not each.is_column)
    if skipped := {_address(draft, each.source): None for each in listed if not each.time}:
        draft.warnings.append(f"No time in {listing([*skipped])}: that operation is left out.")
    draft.warnings += islice(_in_turn(draft.jobs, routes, machines), 1)
    return routes


def _in_turn(jobs: list[str], routes: list[DraftRoute], machines: Machines) -> Iterator[str]:
    """Warns of two machines of one stage, one right after the other, which may be meant as a choice."""
    stages = {name: machines.stage_of(name) for name in machines.names}
    for job, route in zip(jobs, routes, strict=True):
        for earlier, later in pairwise(step[0].where for step in route):
            if earlier != later and stages.get(earlier, earlier) == stages.get(later):
                yield (
                    f"Job {quoted(job)} goes to {quoted(earlier)} and then to {quoted(later)}, of the same "
                    'stage. If it needs just one, give both rows the same number under "Step".'
                )


def _by_stage(route: DraftRoute, machines: Machines) -> DraftRoute:
    """The route with each machine under its own name, and the columns of one stage joined into one step."""
    steps: dict[str | int, list[DraftAlternative]] = {}
    for index, step in enumerate(route):
        key = machines.stage_of(step[0].where) if step[0].is_column else index
        steps.setdefault(key, []).extend(_named(each, machines) for each in step)
    return list(steps.values())


def _named(alternative: DraftAlternative, machines: Machines) -> DraftAlternative:
    if alternative.member is None:
        return alternative
    return alternative._replace(
        where=dict(machines.stages)[alternative.where][alternative.member], member=None
    )


def _address(draft: Draft, source: CellSource) -> str:
    is_main = draft.sources is not None and source.sheet == draft.sources.sheet
    return f"{source.spots[0]}" if is_main else f"{source.sheet}!{source.spots[0]}"


def _fault(draft: Draft, source: CellSource, remedy: str) -> Iterator[Fault]:
    is_main = draft.sources is not None and source.sheet == draft.sources.sheet
    title = draft.sources.title if draft.sources and is_main else f"The sheet {quoted(source.sheet)}"
    for spot in filter(None, source.spots):
        yield Fault(source.sheet, spot, f"{title}, cell {spot}: {remedy}")
