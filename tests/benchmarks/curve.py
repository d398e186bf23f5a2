"""Draws quality against time: python -m tests.benchmarks.curve [--emili PATH]. It needs matplotlib.

Each point is a run of its own, on one thread, since `auto` plans by its time limit.
"""

import argparse
from functools import partial
from pathlib import Path
from statistics import mean

from matplotlib.figure import Figure

from tests.benchmarks.peers import emili, ours
from tests.benchmarks.taillard import INSTANCES, LARGE, above

#: EMILI takes only whole seconds.
WHOLE_LIMITS = (1, 3, 10)
LIMITS = (0.1, 0.3, *WHOLE_LIMITS)
TITLES = {"makespan": "Makespan", "flowtime": "Flow time"}
PICTURE = Path(__file__).parents[2] / "docs" / "pictures" / "quality.png"


def error(solver, objective):
    """The mean, or None if the solver has no order for one of the instances."""
    cases = [INSTANCES[name] for name in LARGE]
    values = [solver(each.problem, objective) for each in cases]
    if not all(values):
        return None
    return mean(above(value, getattr(each, objective)) for value, each in zip(values, cases, strict=True))


def draw(axes, objective, solvers):
    for name, (within, limits) in solvers.items():
        errors = [error(within(limit), objective) for limit in limits]
        print(objective, name, errors, flush=True)
        axes.plot(limits, errors, marker="o", label=name, clip_on=False)
    axes.axhline(error(ours(method="neh"), objective), color="grey", linestyle="--", label="NEH rule")
    axes.set(title=TITLES[objective], xlabel="time limit, seconds", xscale="log", ylim=(0, None))
    axes.set_xticks(LIMITS, [str(limit) for limit in LIMITS])
    axes.spines[["top", "right"]].set_visible(False)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--emili", type=Path, help="a binary of EMILI")
    program = parser.parse_args().emili
    chosen = {"xlflow": (partial(ours, threads=1), LIMITS)}
    if program:
        chosen["EMILI"] = partial(emili, program.resolve()), WHOLE_LIMITS
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    draw(left, "makespan", chosen)
    draw(right, "flowtime", chosen)
    left.set_ylabel("% above the best known")
    figure.legend(*left.get_legend_handles_labels(), loc="outside right center", frameon=False)
    figure.savefig(PICTURE, dpi=110)
