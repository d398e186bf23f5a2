"""The order that a search starts from."""

from xlflow.methods.core.run import Engine, Run
from xlflow.methods.rules import neh
from xlflow.methods.rules.move_costs import MoveCosts, move_costs_for


def warm_start_and_drive(run: Run, search: Engine) -> None:
    """Take the better of the person's order and one built by insertion, and then run the search."""
    run.evaluate_and_offer(run.start)
    run.drive([_insert_then(search, run, move_costs_for(run))])


def _insert_then(search: Engine, run: Run, moves: MoveCosts) -> Engine:
    constraints = run.problem.constraints
    for draft in neh.drafts(run.problem, moves):
        run.evaluate_and_offer(constraints.nearest(draft) if constraints else draft)
        if run.finished:
            return
    yield from search
