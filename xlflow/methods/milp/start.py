"""The order that a search starts from."""

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.rules import neh
from xlflow.methods.rules.move_costs import Judge, judge_for
from xlflow.shop.schedule import Schedule


def offer(run: Run, order: tuple[int, ...]) -> None:
    """Offer an order at the evaluator's cost. What a model says it costs is never used."""
    run.offer(order, Schedule(run.problem, order).cost(run.objective))


def warm_start_and_drive(run: Run, search: Engine) -> None:
    """Take the better of the person's order and one built by insertion, and then run the search."""
    offer(run, run.start)
    run.drive([_insert_then(search, run, judge_for(run))])


def _insert_then(search: Engine, run: Run, judge: Judge) -> Engine:
    constraints = run.problem.constraints
    for draft in neh.drafts(run.problem, judge):
        offer(run, constraints.nearest(draft) if constraints else draft)
        if run.finished:
            return
    yield from search
