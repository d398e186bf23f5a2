"""An analysis as a person gets it: its report, and the schedule that it points to."""

from typing import NamedTuple

from xlflow.analyses import Comparison, Ranking, Tradeoff
from xlflow.sheets import lay_out
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.reports.comparison import comparison_report
from xlflow.sheets.reports.ranking import ranking_report
from xlflow.sheets.reports.report import Report, report_sheet
from xlflow.sheets.reports.tradeoff import tradeoff_report
from xlflow.shop.result import Result
from xlflow.shop.schedule import Schedule

Analysis = Comparison | Ranking | Tradeoff


class Findings(NamedTuple):
    report: Report
    schedule: Result | Schedule | None

    @classmethod
    def of(cls, analysis: Analysis) -> "Findings":
        if isinstance(analysis, Comparison):
            return cls(comparison_report(analysis), analysis.best)
        if isinstance(analysis, Ranking):
            return cls(ranking_report(analysis), analysis.schedule)
        return cls(tradeoff_report(analysis), analysis.rows[0].schedule)

    def sheets(self) -> list[Sheet]:
        """With the schedule sheet, the workbook holds its own data and can be solved again."""
        return [report_sheet(self.report), *([lay_out(self.schedule, "schedule")] if self.schedule else [])]
