"""Each rule's steps in words and tables. Every number and choice here is read from `methods.rules`."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from xlflow.analyses.working.narrator import Narrator, Step, StepValue
from xlflow.methods.rules import abraham, cds, johnson, neh, raes, sorting
from xlflow.methods.rules.move_costs import swapped
from xlflow.methods.rules.rule import rising, route_times
from xlflow.shop.core.ticks import Ints
from xlflow.shop.core.wording import listing, quoted

_JOHNSON = "Jobs with a ≤ b go early, by rising a. The others go late, by falling b."


def _johnson_step(narrator: Narrator, title: str, text: str, two: johnson.TwoMachines) -> Step:
    order, late = two.order, two.goes_late
    rows = narrator.by_job(order, two.first, two.second)
    for row, job in zip(rows, order, strict=True):
        row.append("late" if late[job] else "early")
    return Step(title, text, ["Job", "a", "b", "Goes"], rows, order=narrator.names(order))


def _sum_of(machines: Sequence[str]) -> str:
    return listing(machines, 8, " + ")


def _products(machines: Sequence[str], weights: Ints) -> list[str]:
    signed = (str(weight).replace("-", "−") for weight in weights)
    return [f"{weight} × {machine}" for weight, machine in zip(signed, machines, strict=True)]


def _weighted_sum(machines: Sequence[str], weights: Ints) -> str:
    return _sum_of(_products(machines, weights)).replace(" + −", " − ")


def _johnson(narrator: Narrator) -> Iterator[Step]:
    problem, route = narrator.problem, narrator.route
    text = f"a = {_sum_of(route[:-1])} and b = {_sum_of(route[1:])}. {_JOHNSON}"
    if johnson.is_optimal(problem, narrator.objective):
        text += (
            " On two machines this always gives the least makespan."
            if len(route) == 2
            else f" This gives the least makespan, as no time on {route[1]} exceeds the shortest on "
            "the first machine, or none exceeds the shortest on the last."
        )
    yield _johnson_step(narrator, "Split the jobs and sort them", text, johnson.two_machines(problem))


def _palmer(narrator: Narrator) -> Iterator[Step]:
    problem, route = narrator.problem, narrator.route
    slopes, weights = sorting.slopes(problem), sorting.slope_weights(len(route))
    yield Step(
        "Work out each job's slope",
        f"Slope = {_weighted_sum(route, weights)}. It is high for a job whose times grow along the line.",
        ["Job", *_products(route, weights), "Slope"],
        narrator.by_job(range(len(slopes)), *(route_times(problem) * weights).T, slopes),
    )
    text = "Such jobs go first, because they soon give the later machines work."
    yield narrator.sorted_by("Sort by falling slope", text, {"Slope": slopes}, sorting.by_slope(problem))


def _cds(narrator: Narrator) -> Iterator[Step]:
    route, candidates = narrator.route, list(cds.candidates(narrator.problem, narrator.objective))
    for candidate in candidates:
        text = f"a = {_sum_of(route[: candidate.k])} and b = {_sum_of(route[-candidate.k :])}. {_JOHNSON}"
        yield _johnson_step(
            narrator, f"Johnson's rule with k = {candidate.k} from each end", text, candidate.times
        )
    *_, best = cds.incumbents(candidates)
    yield Step(
        "Keep the best",
        f"Work out each order on the real line, and keep the one with the least {narrator.goal}.",
        ["Trial", narrator.objective.label, "Order"],
        [[f"k = {each.k}", narrator.value(each.cost), narrator.names(each.order)] for each in candidates],
        [best.k - 1],
        narrator.names(best.order),
    )


def _raes(narrator: Narrator) -> Iterator[Step]:
    route, weights = narrator.route, raes.weights(len(narrator.route))
    text = f"a = {_weighted_sum(route, weights[::-1])} and b = {_weighted_sum(route, weights)}. {_JOHNSON}"
    yield _johnson_step(narrator, "Rapid access", text, raes.rapid_access(narrator.problem))
    for each in raes.rounds(narrator.problem, narrator.objective, narrator.moves):
        yield _round(narrator, each)


def _round(narrator: Narrator, each: raes.Round) -> Step:
    jobs, order, swap = narrator.problem.jobs, each.order, each.swap
    shown = list(range(len(each.costs))) if narrator.in_full else [int(each.costs.argmin())]
    rows: list[list[StepValue]] = [["None", narrator.value(each.cost), narrator.names(order)]]
    for k in shown:
        pair = f"{jobs[order[k]]} ↔ {jobs[order[k + 1]]}"
        rows.append([pair, narrator.value(each.costs[k]), narrator.names(swapped(order, k))])
    outcome = (
        f"No swap lowers the {narrator.goal}, so the rule ends." if swap is None else "Make the best swap."
    )
    return Step(
        "Try each swap of neighbours",
        outcome if narrator.in_full else f"{outcome} Only the best of {len(each.costs)} is shown.",
        ["Swap", narrator.objective.label, "Order"],
        rows,
        [0 if swap is None else 1 + shown.index(swap)],
        narrator.names(order if swap is None else swapped(order, swap)),
    )


def _neh(narrator: Narrator) -> Iterator[Step]:
    problem = narrator.problem
    yield narrator.sorted_by(
        "Sort by falling total time",
        "The first of these jobs starts the order. The others are then inserted in turn.",
        {"Total": problem.ticks.work},
        neh.longest_first(problem),
    )
    for each in neh.insertions(problem, narrator.moves):
        if each.placed:
            yield _insertion(narrator, each)


def _insertion(narrator: Narrator, each: neh.Insertion) -> Step:
    costs = each.costs - each.costs[each.place] + narrator.cost_alone(each.order)
    shown = list(range(len(costs))) if narrator.in_full else [each.place]
    text = f"Try each place, and keep the first with the least {narrator.goal} for the jobs so far."
    return Step(
        f"Insert {quoted(narrator.problem.jobs[each.job])}",
        text if narrator.in_full else f"{text} Only the best of {len(costs)} is shown.",
        ["Place", narrator.objective.label, "Order"],
        [[f"Place {k + 1}", narrator.value(costs[k]), narrator.names(each.at(k))] for k in shown],
        [shown.index(each.place)],
        narrator.names(each.order),
    )


def _abraham(narrator: Narrator) -> Iterator[Step]:
    last, *others = abraham.picks(route_times(narrator.problem))
    placed: list[int] = []

    def step(title: str, text: str, heading: str, pick: abraham.Pick) -> Step:
        chosen = [row for row, job in enumerate(pick.waiting) if job in pick.chosen]
        gap = ["…"] * (len(placed) + 1 < len(pick.sums))
        order = " → ".join(filter(None, [narrator.names(placed), *gap, narrator.names(last.chosen)]))
        return Step(title, text, ["Job", heading], narrator.by_job(pick.waiting, pick.sums), chosen, order)

    yield step("Fill the last position", "The job with the largest total time goes last.", "Total", last)
    for pick in others:
        position, machines = len(placed) + 1, _sum_of(narrator.route[: pick.machines])
        placed += pick.chosen
        if pick.machines == 1:
            yield step("Fill the other positions", f"The rest go by rising time on {machines}.", "Time", pick)
        else:
            yield step(f"Fill position {position}", f"Of the rest, take the least {machines}.", "Sum", pick)


def _spt(narrator: Narrator) -> Iterator[Step]:
    work, text = narrator.problem.ticks.work, "Short jobs go first, so that they do not wait for long ones."
    yield narrator.sorted_by("Sort by rising total time", text, {"Total": work}, rising(work))


def _edd(narrator: Narrator) -> Iterator[Step]:
    due = narrator.problem.ticks.due
    yield narrator.sorted_by(
        "Sort by rising due date", "Jobs without one go last.", {"Due": due}, rising(due)
    )


def _fcfs(narrator: Narrator) -> Iterator[Step]:
    release, text = narrator.problem.ticks.release, "Jobs that are released together stay as listed."
    yield narrator.sorted_by("Sort by rising release time", text, {"Release": release}, rising(release))


class RuleWorking(NamedTuple):
    """How one rule's working is shown."""

    title: str
    steps: Callable[[Narrator], Iterator[Step]]
    #: The one objective that it aims at, if it ignores the chosen one.
    meant_for: str | None = None


RULES = {
    "johnson": RuleWorking("Johnson's rule", _johnson, "makespan"),
    "palmer": RuleWorking("Palmer's slope index", _palmer, "makespan"),
    "cds": RuleWorking("CDS: Campbell, Dudek and Smith", _cds),
    "raes": RuleWorking("RAES: rapid access with extensive search", _raes),
    "neh": RuleWorking("NEH: Nawaz, Enscore and Ham", _neh),
    "abraham": RuleWorking("Abraham's rule for flow time", _abraham, "flowtime"),
    "spt": RuleWorking("SPT: shortest processing time", _spt, "flowtime"),
    "edd": RuleWorking("EDD: earliest due date", _edd),
    "fcfs": RuleWorking("FCFS: first come, first served", _fcfs),
}
