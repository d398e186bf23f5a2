"""The sheet with a row for each run of a study: one plain table, to filter or to load elsewhere."""

from collections.abc import Sequence

from xlflow.cells.grid import Area, Spot
from xlflow.sheets.core import styles
from xlflow.sheets.core.canvas import Sheet, mark_layout, width_for
from xlflow.sheets.core.formulas import shown
from xlflow.sheets.reports.report import order_text
from xlflow.studies.outcome import Outcome
from xlflow.studies.results import Results
from xlflow.studies.study import Trial

Value = float | str | None

_TEXT = styles.NAME | {"indent": 1}
# A heading stands at the top of its cell, above the filter's button.
_HEADER = styles.HEADER | {"valign": "top"}
_TEXT_HEADER = _HEADER | {"align": "left", "indent": 1}
_SHARE = styles.BODY | {"num_format": "0.00%"}
_FORMATS = {
    "Seconds": styles.BODY | {"num_format": "0.0000"},
    "Mean": styles.MEAN,
    "Deviation": styles.MEAN,
    "Share at least as good": _SHARE,
    "Normal probability": _SHARE,
}
_SPELLINGS = {"lps": "LPs", "cds-bound": "CDS bound"}


def runs_sheet(results: Results) -> Sheet:
    sheet = Sheet("Runs", frozen=Spot(1, 0), heights={0: 34})
    details = dict.fromkeys(name for _, outcome in results.runs for name in outcome.details)
    rows = [_row(trial, outcome, results.best(trial.case), list(details)) for trial, outcome in results.runs]
    columns = {heading: [row[heading] for row in rows] for heading in rows[0]}
    filled = {
        heading: values for heading, values in columns.items() if any(each is not None for each in values)
    }
    for column, (heading, values) in enumerate(filled.items()):
        _write_column(sheet, column, heading, values)
    sheet.filtered = Area(Spot(0, 0), Spot(len(rows), len(filled) - 1))
    mark_layout(sheet, "report")
    return sheet


def _row(trial: Trial, outcome: Outcome, best: float | None, details: Sequence[str]) -> dict[str, Value]:
    case, has_answer = trial.case, outcome.status != "failed"
    return {
        "File": case.file,
        "Jobs": case.kind.jobs,
        "Machines": case.kind.machines,
        "Scenario": case.kind.scenario or None,
        "Number": case.number,
        "Method": trial.contender.label,
        "Status": outcome.status,
        "Value": outcome.value if has_answer else None,
        "Bound": outcome.bound,
        "Best": best,
        "Seconds": outcome.seconds if has_answer else None,
        **{
            _SPELLINGS.get(name, name.replace("-", " ").capitalize()): outcome.details.get(name)
            for name in details
        },
        "Time limit": trial.time_limit,
        "Seed": trial.seed,
        "Order": order_text(outcome.sequence) or None,
        "Made by": outcome.made_by or None,
        "Note": outcome.note[:2_000] or None,
    }


def _write_column(sheet: Sheet, column: int, heading: str, values: Sequence[Value]) -> None:
    is_text = any(isinstance(value, str) for value in values)
    texts = [heading, *(shown(value) for value in values if is_text)]
    sheet.widths[column] = width_for(texts, 10, 45)
    sheet.put(0, column, heading, _TEXT_HEADER if is_text else _HEADER)
    sheet.put_column(1, column, values, _TEXT if is_text else _FORMATS.get(heading, styles.BODY))
