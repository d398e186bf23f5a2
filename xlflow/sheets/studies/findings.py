"""What a study found: the same summary for all, and then its paper's tables or the general ones."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import ROW_PIXELS, Sheet, width_for
from xlflow.sheets.reports.report import (
    CHART_WIDTH,
    ReportTable,
    ReportValue,
    spelt,
    write_heading,
    write_parts,
)
from xlflow.sheets.studies import flowtime_rule, measures, setups, synchronous, tardiness
from xlflow.sheets.studies.tabulation import Group, ReportPart, general_parts, hit_rate, mean_error, seconds
from xlflow.shop.core.wording import counted, figure
from xlflow.shop.objectives import OBJECTIVES
from xlflow.studies.outcome import Ending
from xlflow.studies.papers import PAPERS
from xlflow.studies.results import Results
from xlflow.studies.study import Study

_PARTS: dict[str | None, Callable[[Results], list[ReportPart]]] = {
    "synchronous": synchronous.parts,
    "tardiness": tardiness.parts,
    "flowtime-rule": flowtime_rule.parts,
    "setups": setups.parts,
    "measures": measures.parts,
    None: general_parts,
}
_ENDINGS: dict[Ending, str] = {
    "optimal": "Proved",
    "feasible": "No proof",
    "time-limit": "Hit the time limit",
    "failed": "Failed",
}
_MOST_WARNINGS = 20
#: The height of a printed page over its width, with a little to spare.
_PAGE_SHAPE = 1.25


@dataclass(frozen=True)
class StudyFindings:
    """A study's headline, notes, tables and plots."""

    title: str
    headline: str
    account: str
    warnings: list[str]
    parts: list[ReportPart]

    @classmethod
    def of(cls, results: Results) -> "StudyFindings":
        study = results.study
        parts = _PARTS[study.paper](results) if results.sample.problems else []
        # A table whose methods were not run has nothing to say.
        parts = [each for each in parts if not isinstance(each, ReportTable) or len(each.headings) > 1]
        warnings = results.warnings
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [f"And {counted(len(warnings) - _MOST_WARNINGS, 'more note')}."]
        return cls(
            f"Study: {study.name}", _headline(results), _account(study), warnings, [_summary(results), *parts]
        )

    @property
    def tables(self) -> list[ReportTable]:
        return [part for part in self.parts if isinstance(part, ReportTable)]

    def sheet(self) -> Sheet:
        sheet = Sheet("Findings", width=17, landscape=False)
        sheet.widths[0] = width_for([spelt(row[0]) for table in self.tables for row in table.rows], 18, 40)
        prose = range(max(sheet.columns_for(CHART_WIDTH), *(len(table.headings) for table in self.tables)))
        write_heading(sheet, prose, self.title, self.headline, self.account, self.warnings)
        write_parts(sheet, prose, self.parts)
        _keep_parts_whole(sheet, _PAGE_SHAPE * sheet.pixels(prose))
        return sheet


def _keep_parts_whole(sheet: Sheet, page_pixels: float) -> None:
    """In print, a table or chart that would run over the end of a page begins the next."""
    titles = (cell.row for cell in sheet.cells.values() if cell.style is styles.SECTION)
    tops = sorted([*titles, *(spot.row for spot, _ in sheet.charts)])
    used = 0.0
    for top, bottom in pairwise([0, *tops, sheet.rows(0)]):
        height = sum(ROW_PIXELS * sheet.heights.get(row, 15) / 15 for row in range(top, bottom))
        if used and used + height > page_pixels:
            sheet.page_breaks.append(top)
            used = 0
        used += height


def _headline(results: Results) -> str:
    study = results.study
    runs = f"{len(results.runs):,} of " * bool(results.missing) + counted(len(study.trials), "run")
    problems = counted(len({(case.file, case.fingerprint) for case in study.cases}), "problem")
    goal = OBJECTIVES[study.objective].label.lower()
    return f"{runs}: {counted(len(study.contenders), 'method')} on {problems}, for the least {goal}."


def _account(study: Study) -> str:
    flows = " or ".join(sorted({case.problem.flow for case in study.cases}))
    limits = {trial.contender.label: trial.time_limit for trial in study.trials}
    shorter = "".join(
        f", or {figure(limit)} s for {name}" for name, limit in limits.items() if limit < study.time_limit
    )
    sentences = [
        f"The problems are {study.source}, in the {flows} flow. The seed is {study.seed}.",
        f"Each run had one thread and {figure(study.time_limit)} s{shorter}.",
    ]
    if study.paper:
        citation = PAPERS[study.paper].citation
        sentences.append(f"Published figures are for other problems, on another computer. Paper: {citation}")
    return " ".join(sentences)


def _summary(results: Results) -> ReportTable:
    everything = Group("", results.sample)
    endings = Counter((trial.contender.label, outcome.status) for trial, outcome in results.runs)
    rows: list[list[ReportValue]] = [
        [
            method,
            *(endings[method, status] for status in _ENDINGS),
            *(column("", method).entry(everything) for column in (hit_rate, mean_error, seconds)),
        ]
        for method in (each.label for each in results.study.contenders)
    ]
    return ReportTable(
        "All runs", ["Method", *_ENDINGS.values(), "Found the best", "Mean error", "Mean seconds"], rows
    )
