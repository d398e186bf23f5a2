"""Nawaz, Enscore and Ham (1983): take the jobs by falling total time, and insert each at its best place."""

from collections.abc import Iterator

from xlflow.methods.rules.judges import Judge, judge_for
from xlflow.methods.rules.rule import Order, follow, rising
from xlflow.methods.run import Run
from xlflow.shop.problem import Problem


def solve(run: Run) -> None:
    follow(run, drafts(run.problem, judge_for(run)))


def drafts(problem: Problem, judge: Judge) -> Iterator[Order]:
    """The jobs inserted so far, followed by those that wait."""
    longest_first = rising(-problem.ticks.work)
    placed: list[int] = []
    for job in longest_first:
        placed.insert(int(judge.insertions(placed, job).argmin()), job)
        yield (*placed, *longest_first[len(placed) :])
