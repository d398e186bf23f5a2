"""`enumerate`: try every allowed order."""

from xlflow.methods.core.run import Run
from xlflow.methods.search.constraints.bitmasks import count_orders
from xlflow.methods.search.scan.batch import Batch
from xlflow.methods.search.scan.orders import scan_all
from xlflow.shop.schedule import Schedule


def solve(run: Run) -> None:
    run.offer(run.start, Schedule(run.problem, run.start).cost(run.objective))
    worst, ties = run.cost, 0

    def visit(batch: Batch) -> None:
        nonlocal worst, ties
        costs = batch.costs[0]
        best = int(costs.argmin())
        if costs[best] < run.cost:
            run.offer(batch.order(best), costs[best])
            ties = 0
        ties += int((costs == run.cost).sum())
        worst = max(worst, int(costs.max()))

    tried, orders = scan_all(run, [run.objective], visit), count_orders(run.problem)
    run.details["orders"] = tried
    if tried == orders:
        run.raise_lower_bound(run.cost)
        run.details |= {"optimal-orders": ties, "worst": run.objective.value(run.problem, worst)}
    else:
        pace = f" At this pace, all of them take {run.seconds * orders / tried:,.0f} s." if tried else ""
        run.notes.append(f"Only {tried:,} of the {orders:,} orders were tried, so nothing is proved.{pace}")
