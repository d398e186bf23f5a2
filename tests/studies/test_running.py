import json
import math
import multiprocessing
import os
import shutil
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from tests.studies.tiny import answers, tiny_design
from xlflow import InputError, OutputError, Problem, solve
from xlflow.methods.testbeds import TESTBEDS, Kind
from xlflow.studies.definition import read_study
from xlflow.studies.design import DrawnProblems, Overrides
from xlflow.studies.journal import Journal
from xlflow.studies.outcome import perform
from xlflow.studies.processes import Processes
from xlflow.studies.runner import conduct
from xlflow.studies.study import Case, Contender

FROZEN = Path(__file__).parents[1] / "data" / "study-format-1"


class Counting(ThreadPoolExecutor):
    def __init__(self):
        super().__init__(1)
        self.keys = []

    def submit(self, function, trial):
        self.keys.append(trial.key)
        return super().submit(function, trial)


def run(study, path, **options):
    """The results, and the keys of the trials that were handed out."""
    with Counting() as executor:
        return conduct(study, Journal(path), executor, **options), executor.keys


@pytest.fixture
def path(tmp_path):
    return tmp_path / "runs.jsonl"


def test_each_run_is_what_solve_gives(path):
    results, _ = run(tiny_design().study(), path)
    assert len(results.runs) == 8
    for trial, outcome in results.runs:
        result = solve(trial.case.problem, method=trial.contender.method)
        assert (outcome.value, outcome.sequence) == (result.value, result.sequence)


@pytest.mark.parametrize("by_keyboard", [True, False])
def test_an_interrupted_study_resumes_without_repeating_a_finished_run(path, tmp_path, by_keyboard):
    study, stop = tiny_design().study(), threading.Event()

    def interrupt(tally):
        assert len(path.read_bytes().splitlines()) == tally.ended
        if tally.ended == 3:
            signal.raise_signal(signal.SIGINT) if by_keyboard else stop.set()

    first, _ = run(study, path, progress=interrupt, stop=stop)
    assert (first.missing, len(first.sample.problems)) == (5, 1)
    assert "5 of its runs are still to come" in first.warnings[0]

    second, handed_out = run(study, path)
    assert handed_out == [trial.key for trial in study.trials[3:]]
    assert second.runs[:3] == first.runs
    assert answers(second) == answers(run(study, tmp_path / "afresh.jsonl")[0])


@pytest.mark.parametrize("kept", [0, 5, 100, -2])
@pytest.mark.parametrize("whole", [0, 7])
def test_a_half_written_last_run_is_made_again(path, whole, kept):
    study = tiny_design().study()
    run(study, path)
    lines = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(lines[:whole]) + lines[whole][:kept])
    assert len(run(study, path)[1]) == 8 - whole
    assert run(study, path)[1] == []


@pytest.mark.parametrize(
    "damage",
    [
        {"value": "23"},
        {"seconds": None},
        {"seconds": math.nan},
        {"bound": "n/a"},
        {"status": "Optimal"},
        {"sequence": "1-2-3"},
        {"details": {"nodes": "many"}},
        {"made_by": None},
    ],
    ids=str,
)
def test_a_damaged_run_is_made_again_and_never_counted(path, damage):
    study = tiny_design(count=1).study()
    run(study, path)
    first, second = path.read_text().splitlines()
    path.write_text(f"{json.dumps(json.loads(first) | damage)}\n{second}\n")
    assert run(study, path)[1] == [study.trials[0].key]


def test_runs_that_an_editor_has_saved_again_are_still_found(path):
    study = tiny_design().study()
    first, _ = run(study, path)
    lines = [json.dumps(json.loads(line), sort_keys=True) for line in path.read_text().splitlines()]
    path.write_bytes("\r\n".join(["", *lines]).encode("utf-8-sig"))
    again, handed_out = run(study, path)
    assert (again.runs, handed_out) == (first.runs, [])


@pytest.mark.parametrize(
    "change",
    [
        {"seed": 1},
        {"time_limit": 59},
        {"objective": "flowtime"},
        {"flow": "no-wait"},
        {"contenders": [Contender("milp-idle", {"cds_bound": True})]},
        {"problems": DrawnProblems.of(TESTBEDS["measures"], [(5, 3)], 1, ["100"])},
    ],
    ids=lambda change: next(iter(change)),
)
def test_runs_with_other_settings_or_data_are_never_taken(path, change):
    design = tiny_design(["milp-idle"], count=1)
    run(design.study(), path)
    assert len(run(replace(design, **change).study(), path)[1]) == 1
    assert run(design.study(), path)[1] == []


def test_a_study_that_grows_keeps_the_runs_that_it_had(path):
    run(tiny_design(["neh"], count=2).study(), path)
    assert len(run(tiny_design(["palmer", "neh"], count=3).study(), path)[1]) == 6 - 2


def test_a_failing_run_ends_no_other_and_is_tried_again(path):
    study = tiny_design(["johnson", "neh"], count=2).study()
    too_long = Case(Problem([[1, 2, 3, 4]]), Kind(1, 4), 1)
    study = replace(study, cases=(too_long, *study.cases))
    results, _ = run(study, path)
    assert [outcome.status == "failed" for _, outcome in results.runs] == [True] + 5 * [False]
    assert "1 run failed" in results.warnings[0]
    assert "needs two or three machines" in results.warnings[0]
    assert results.to_dict()["runs"][0]["value"] is None
    assert run(study, path)[1] == [study.trials[0].key]


def test_a_run_that_reaches_its_limit_says_so():
    (trial,) = replace(tiny_design(["milp-idle"], count=1), time_limit=1e-6).study().trials
    assert (perform(trial).status, perform(replace(trial, time_limit=60)).status) == ("time-limit", "optimal")


@pytest.mark.parametrize(
    ("content", "error", "words"),
    [('{"my": "notes"}\n', OutputError, "something else"), ('{"xlflow-run": 2}\n', InputError, "newer")],
)
def test_a_file_that_is_not_ours_to_add_to_is_left_alone(path, content, error, words):
    path.write_text(content)
    with pytest.raises(error, match=words):
        Journal(path)
    assert path.read_text() == content


def test_a_study_and_its_runs_in_the_first_format_still_open(tmp_path):
    folder = shutil.copytree(FROZEN, tmp_path / "copy")
    results, handed_out = run(read_study(folder / "study.xlsx", Overrides()), folder / "study-results.jsonl")
    assert handed_out == []
    assert [(trial.contender.label, outcome.value) for trial, outcome in results.runs] == [
        ("spt", 23),
        ("milp-idle cds-bound=yes", 16),
    ]


def test_a_process_that_dies_takes_only_its_own_task():
    with Processes(1) as pool:
        doomed, after = pool.submit(os._exit, 1), pool.submit(abs, -3)
        assert (type(doomed.exception()), after.result()) == (BrokenProcessPool, 3)


def name_of_a_new_lock():
    return multiprocessing.Lock()._semlock.name


def test_a_lock_that_a_worker_makes_cannot_outlive_it():
    with Processes(1) as pool:
        assert pool.submit(name_of_a_new_lock).result() is None


def test_a_worker_ignores_ctrl_c_and_ends_when_the_pool_is_left():
    with Processes(1) as pool:
        worker = pool.submit(os.getpid).result()
        assert pool.submit(signal.getsignal, signal.SIGINT).result() == signal.SIG_IGN
        endless = pool.submit(time.sleep, 3600)
        while not endless.running():
            time.sleep(0.01)
    assert not psutil.pid_exists(worker)
