"""The tables, from made-up runs whose statistics can be worked out by hand, and from real ones."""

from concurrent.futures import ThreadPoolExecutor
from statistics import median

import openpyxl
import pytest

from tests.spreadsheets import Opened, recalculate
from tests.studies.tiny import tiny_design
from xlflow import InputError, rank
from xlflow.actions.study import find_study, study_sheets
from xlflow.sheets.core.canvas import Sheet
from xlflow.sheets.core.writer import render
from xlflow.sheets.reports.report import Plot, ReportTable, spelt, write_parts
from xlflow.sheets.studies.findings import StudyFindings
from xlflow.studies.design import Overrides
from xlflow.studies.journal import Journal
from xlflow.studies.outcome import Outcome
from xlflow.studies.papers import PAPERS, ranks
from xlflow.studies.results import Results
from xlflow.studies.runner import conduct


def made_up(study, outcomes):
    return Results(study, {trial.key: each for trial, each in zip(study.trials, outcomes, strict=False)})


def shown(results, title, row, heading):
    table = next(each for each in StudyFindings.of(results).tables if each.title.startswith(title))
    return spelt(next(each for each in table.rows if each[0] == row)[table.headings.index(heading)])


def test_a_run_at_the_time_limit_is_counted_and_marks_what_it_holds_down(tmp_path):
    runs = [
        Outcome("optimal", 9, seconds=1),
        Outcome("optimal", 9, seconds=2),
        Outcome("time-limit", 9, seconds=60),
    ]
    results = made_up(tiny_design(["milp"], count=3).study(), runs)
    assert results.sample.effort("milp", "seconds", median) == (2, False)
    assert shown(results, "Mean seconds", "5 × 3, 50", "milp") == "≥ 21.00"
    assert shown(results, "Runs that hit", "5 × 3, 50", "milp") == "1"
    assert results.warnings[0].startswith("1 run hit the time limit")
    assert results.warnings[1].startswith("No method proved the optimum of 1 problem")
    assert any("too low" in part.title for part in StudyFindings.of(results).parts)
    (tmp_path / "out.xlsx").write_bytes(render(study_sheets(results)))
    cells = [cell for row in Opened(tmp_path / "out.xlsx").sheet.iter_rows() for cell in row]
    assert {cell.number_format for cell in cells if cell.value == 21} == {'"≥ "0.00'}


def test_errors_are_against_the_best_value_and_leave_out_what_has_none():
    pairs = [(110, 100), (50, 50), (3, 0)]
    runs = [each for rule, best in pairs for each in (Outcome("feasible", rule), Outcome("optimal", best))]
    results = made_up(tiny_design(["cds", "milp"]).study(), [*runs, Outcome("failed"), Outcome("optimal", 7)])
    assert shown(results, "Mean error", "5 × 3, 50", "cds") == "5.00%"
    assert shown(results, "How often", "5 × 3, 50", "cds") == "33.3%"
    assert shown(results, "All runs", "cds", "Failed") == "1"
    assert "leave out 1 run that missed a best value of 0" in results.warnings[-1]


@pytest.mark.parametrize(
    ("name", "problems", "title", "row", "heading", "figure"),
    [
        ("synchronous", 360, "Seconds to prove", "17, II", "Paper, median", "69.2"),
        ("tardiness", 960, "Runs that hit", "16 × 8", "Paper, branch and bound", "27.5%"),
        ("flowtime-rule", 102, "Problems by rank", "101 to 200", "Paper", "9"),
        ("setups", 15, "Mean nodes", "8 × 4", "Paper, saved by cuts", "43.7%"),
        ("measures", 141, "Mean seconds by the number", "10 × 5, 10", "Paper", "503"),
    ],
)
def test_a_whole_study_has_the_papers_problems_and_figures_beside_auto(
    name, problems, title, row, heading, figure
):
    study = find_study(name, Overrides())
    outcome = Outcome("optimal", 5, seconds=1, details={"rank": 1, "nodes": 2, "lps": 3, "most-rows": 4})
    results = made_up(study, [outcome] * len(study.trials))
    assert len(study.cases) == problems
    assert shown(results, title, row, heading) == figure
    findings = StudyFindings.of(results)
    assert any(each.startswith("auto") for table in findings.tables[1:] for each in table.headings)
    assert len(findings.sheet().charts) == sum(isinstance(part, Plot) for part in findings.parts) >= 2


@pytest.mark.parametrize("name", PAPERS)
def test_any_one_method_of_a_quick_study_makes_a_workbook(name):
    for contender in find_study(name, Overrides(), quick=True).contenders:
        study = find_study(name, Overrides(["4x3"], 1, [contender.label]), quick=True)
        for outcome in (Outcome("time-limit", 5, seconds=1, details={"rank": 1}), Outcome("failed")):
            findings, runs = study_sheets(made_up(study, [outcome] * len(study.trials)))
            assert findings.cells[1, 0].value.startswith(f"{len(study.trials)} run")
            assert runs.filtered.last.row == len(study.trials)


def test_the_rule_is_ranked_for_other_sizes_and_objectives_without_the_papers_figures(tmp_path):
    study = find_study("flowtime-rule", Overrides(["5x3"], 6, ["abraham"], "tardiness"))
    with ThreadPoolExecutor(1) as executor:
        results = conduct(study, Journal(tmp_path / "runs.jsonl"), executor)
    rankings = [rank(case.problem, "tardiness", method="abraham") for case in study.cases]
    assert [outcome.details["rank"] for _, outcome in results.runs] == [each.rank for each in rankings]
    optimal = sum(each.value == each.minimum for each in rankings)
    assert optimal < 6
    assert shown(results, "Rank among all 120 orders", "Optimal", "abraham") == str(optimal)
    assert not any(table.published for table in StudyFindings.of(results).tables)


def test_a_method_that_a_study_lacks_is_not_called_unknown():
    with pytest.raises(InputError, match=r'does not run "neh"\. Choose from: abraham'):
        find_study("flowtime-rule", Overrides(methods=["neh"]))


@pytest.mark.parametrize(("values", "least"), [((98, 99), 0), ((-1, 99), None)])
def test_bars_start_at_zero_unless_one_is_negative(values, least):
    table, sheet = (
        ReportTable("Nodes", ["Size", "Nodes"], [*zip("ab", values, strict=True)]),
        Sheet("Findings"),
    )
    write_parts(sheet, range(2), [table, Plot("column", "Nodes", table, 0, [1])])
    ((_, chart),) = sheet.charts
    assert chart.settings["y_axis"].get("min") == least


def test_the_statistics_of_ranks_are_those_of_a_spreadsheet(tmp_path):
    places, ends = [1, 4, 4, 10, 10.5, 11, 37, 100, 100.5, 640], ranks.bin_ends(720)
    book = openpyxl.Workbook()
    for row in (places, ends, ["=SKEW(1:1)", "=MODE(1:1)"]):
        book.active.append(row)
    book.active.append([f"=SUMPRODUCT(INDEX(FREQUENCY(A1:J1,A2:L2),{bin}))" for bin in range(1, 13)])
    book.save(tmp_path / "ranks.xlsx")
    sheet = recalculate({"": Opened(tmp_path / "ranks.xlsx")}, tmp_path)[""].sheet
    assert [ranks.skewness(places), ranks.mode(places)] == pytest.approx(
        [sheet["A3"].value, sheet["B3"].value]
    )
    assert ranks.frequencies(places, ends) == [cell.value for cell in sheet[4]]
    assert ranks.bin_ends(24) == [1, 2, 3, 4, 7, 24]
