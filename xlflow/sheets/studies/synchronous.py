"""The tables of the study `synchronous`."""

from statistics import median

from xlflow.sheets.reports.report import percent
from xlflow.sheets.studies.tabulation import (
    PROBLEMS,
    Group,
    ReportPart,
    groups_of,
    hit_rate,
    limit_hits,
    mean_error,
    plot,
    published,
    seconds,
    tabulate,
)
from xlflow.studies.papers.synchronous import EVOLUTIONARY, MILP, PROBLEMS_OF_A_KIND, PUBLISHED
from xlflow.studies.results import Results


def parts(results: Results) -> list[ReportPart]:
    groups = groups_of(results.sample, lambda case: case.kind, lambda kind: f"{kind.jobs}, {kind.scenario}")
    return [*_proofs(groups), *_errors(groups)]


def _proofs(groups: list[Group]) -> list[ReportPart]:
    means = [
        seconds("MILP, mean", MILP.label),
        published("Paper, mean", PUBLISHED, lambda row: row.mean_seconds),
        seconds("auto, mean", "auto"),
    ]
    columns = [
        PROBLEMS,
        *means[:2],
        seconds("MILP, median", MILP.label, median),
        published("Paper, median", PUBLISHED, lambda row: row.median_seconds),
        limit_hits("MILP, runs at the limit", MILP.label),
        means[2],
        limit_hits("auto, runs at the limit", "auto"),
    ]
    note = "The paper used Gurobi. Of its 90 problems with 19 jobs, 9 were not proved within an hour."
    table = tabulate("Seconds to prove the optimum", "Jobs, scenario", groups, columns, note)
    return [table, *plot("dots", "Mean seconds to prove the optimum", table, means)]


def _errors(groups: list[Group]) -> list[ReportPart]:
    errors = [
        mean_error("Evolutionary, mean error", EVOLUTIONARY.label),
        published("Paper, mean error", PUBLISHED, lambda row: percent(row.error_percent / 100, 2)),
        mean_error("auto, mean error", "auto"),
    ]
    columns = [
        PROBLEMS,
        *errors[:2],
        hit_rate("Evolutionary, optimal", EVOLUTIONARY.label),
        published("Paper, optimal", PUBLISHED, lambda row: percent(row.optima / PROBLEMS_OF_A_KIND)),
        limit_hits("Evolutionary, runs at the limit", EVOLUTIONARY.label),
        errors[2],
        hit_rate("auto, optimal", "auto"),
    ]
    note = (
        "The paper gave each run of its protocol ten seconds; here each has a sixth of the method's limit. "
        "It also cites a heuristic of Huang and Ventura (2013), with errors of 1.25%, 1.15% and 0.72% at "
        "10 jobs and 2.18%, 0.97% and 0.70% at 17."
    )
    table = tabulate("Error of the evolutionary search", "Jobs, scenario", groups, columns, note)
    return [table, *plot("column", "Mean error", table, errors)]
