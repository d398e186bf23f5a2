import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.spreadsheets import Opened
from xlflow import Progress, read
from xlflow.cli.progress import progress_bar


def test_solve_prints_the_answer_and_writes_a_workbook(xlflow):
    done = xlflow("solve", "jobs.csv")
    assert done.code == 0
    for words in (
        "jobs.csv",
        "A1:D4",
        "Makespan      16",
        "Proved optimal",
        "7 (30.4%) less",
        "Wrote jobs-solved.xlsx",
    ):
        assert words in done.out
    assert Opened("jobs-solved.xlsx", values=True).value("value") == 16


def test_json_has_the_documented_keys_and_writes_nothing(xlflow):
    answer = xlflow("solve", "jobs.csv", "--json", "--objective", "machine-idle").json
    assert answer.pop("seconds") >= 0
    operations = answer.pop("operations")
    assert (len(operations), operations[0]) == (9, {"job": "3", "machine": "M1", "start": 0, "end": 2})
    assert answer == {
        "jobs": 3,
        "machines": 3,
        "flow": "buffered",
        "objective": "machine-idle",
        "method": "auto",
        "status": "optimal",
        "value": 8,
        "bound": 8,
        "sequence": ["3", "2", "1"],
        "late": [],
        "bottleneck": "M2",
        "critical": [
            {"job": job, "machine": f"M{machine}"} for job, machine in ("31", "32", "33", "23", "13")
        ],
        "warnings": [],
        "measures": {"makespan": 16, "flowtime": 43, "machine-idle": 8, "machine-gaps": 0, "job-wait": 6},
    }
    assert [path.name for path in Path().iterdir()] == ["jobs.csv"]


def test_json_stands_alone_on_standard_output_when_a_workbook_is_written(xlflow):
    assert xlflow("solve", "jobs.csv", "--json", "--output", "plan.xlsx").json["value"] == 16
    assert Path("plan.xlsx").exists()


def test_evaluate_takes_the_listed_order_or_a_given_one(xlflow):
    listed = xlflow("evaluate", "jobs.csv", "--json").json
    assert (
        " ".join(listed)
        == "jobs machines flow sequence measures late bottleneck critical operations warnings"
    )
    assert listed["measures"]["makespan"] == 23
    assert xlflow("evaluate", "jobs.csv", "--sequence", "2, 1,3", "--json").json["measures"]["makespan"] == 21


def test_a_name_with_a_comma_goes_in_quotes(xlflow):
    Path("jobs.csv").write_text('Job,Saw\n"a,b",1\nc,2\n')
    assert xlflow("evaluate", "jobs.csv", "--sequence", 'c,"a,b"', "--json").json["sequence"] == ["c", "a,b"]


def test_a_solved_workbook_remembers_its_settings(xlflow):
    xlflow("solve", "jobs.csv", "--objective", "flowtime", "--flow", "no-wait")
    again = xlflow("solve", "jobs-solved.xlsx", "--json").json
    assert (again["objective"], again["flow"]) == ("flowtime", "no-wait")
    overruled = xlflow(
        "solve", "jobs-solved.xlsx", "--json", "--objective", "makespan", "--flow", "buffered"
    ).json
    assert (overruled["flow"], overruled["value"]) == ("buffered", 16)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["solve", "nothing.xlsx"], "nothing.xlsx"),
        (["solve", "jobs.csv", "--objective", "tardiness"], "needs due dates"),
        (["solve", "jobs.csv", "--flow", "fast"], "buffered, blocking"),
        (["solve", "jobs.csv", "--layout", "poster"], "schedule"),
        (["solve", "jobs.csv", "--time-limit", "-1"], "above 0"),
        (["solve", "jobs.csv", "--threads", "many"], "--threads"),
        (["solve", "jobs.csv", "--output", "no/plan.xlsx"], "no folder"),
        (["evaluate", "jobs.csv", "--sequence", "1,2"], 'Missing: "3"'),
        (["new", "new.xlsx", "--jobs", "0"], "at least one job"),
        (["polish"], "polish"),
    ],
)
def test_bad_input_exits_with_2_and_says_why(xlflow, arguments, words):
    done = xlflow(*arguments)
    assert (done.code, done.out) == (2, "")
    assert words in done.err


def test_a_bad_cell_is_named(xlflow):
    Path("jobs.csv").write_text("Job,Saw,Drill\nA,1,2\nB,3,soon\n")
    done = xlflow("solve", "jobs.csv")
    assert done.code == 2
    assert 'C3 holds "soon"' in done.err


def test_a_file_in_the_way_is_kept_and_so_is_the_result(xlflow):
    Path("jobs-solved.xlsx").write_text("my work")
    unnamed, named = xlflow("solve", "jobs.csv"), xlflow("solve", "jobs.csv", "--output", "jobs-solved.xlsx")
    assert Path("jobs-solved.xlsx").read_text() == "my work"
    assert (unnamed.code, named.code) == (0, 2)
    assert "Wrote jobs-solved-2.xlsx" in unnamed.out
    assert "The result is in jobs-solved-3.xlsx" in named.err
    assert Opened("jobs-solved-3.xlsx", values=True).value("value") == 16


def test_a_random_table_of_any_size_can_be_solved_and_repeats_with_a_seed(xlflow):
    for name in ("a.xlsx", "b.xlsx"):
        assert xlflow("new", name, "--jobs", 7, "--machines", 2, "--random", "--seed", 3).code == 0
    assert read("a.xlsx") == read("b.xlsx")
    answer = xlflow("solve", "a.xlsx", "--objective", "tardiness", "--json").json
    assert (answer["jobs"], answer["machines"], answer["status"], answer["warnings"]) == (7, 2, "optimal", [])


def test_an_empty_table_is_solved_once_it_is_filled_in(xlflow):
    xlflow("new", "new.xlsx", "--jobs", 2, "--machines", 2)
    assert xlflow("solve", "new.xlsx").code == 2
    opened = Opened("new.xlsx")
    for address, time in {"B2": 5, "C2": 1, "B3": 1, "C3": 5}.items():
        opened.sheet[address] = time
    opened.book.save("new.xlsx")
    answer = xlflow("solve", "new.xlsx", "--json").json
    assert (answer["sequence"], answer["value"], answer["warnings"]) == (["Job 2", "Job 1"], 7, [])
    assert xlflow("new", "new.xlsx").code == 2


def test_the_bar_shows_value_bound_and_time_and_compiling_is_said_once(capsys, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar() as show:
        for progress in (
            *[Progress(None, None, 0, compiling=True)] * 2,
            Progress(120, 99.5, 1.25, share=0.5),
        ):
            show(progress)
    shown = capsys.readouterr()
    assert (shown.out, shown.err.count("happens once")) == ("", 1)
    assert "best 120, bound 99.5, 1.2 s" in shown.err


def test_a_terminal_shows_how_far_the_workbook_has_come(xlflow, monkeypatch):
    assert xlflow("evaluate", "jobs.csv", "-o", "plan.xlsx").err == ""
    monkeypatch.setenv("TTY_COMPATIBLE", "1")
    monkeypatch.setenv("TERM", "xterm")
    done = xlflow("evaluate", "jobs.csv", "-o", "plan.xlsx")
    assert ("packing the workbook" in done.err, "packing" in done.out) == (True, False)


def test_a_name_that_the_console_cannot_show_does_no_harm(xlflow):
    Path("jobs.csv").write_text("Job,Saw\n工件,1\nb,2\n", encoding="utf-8")
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [sys.executable, "-m", "xlflow", "evaluate", "jobs.csv"], capture_output=True, env=environment
    )
    assert (done.returncode, done.stderr) == (0, b"")
