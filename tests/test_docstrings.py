"""The examples in the public docstrings run, beside a copy of workbooks/, and print what they show."""

import doctest
import shutil
from pathlib import Path

import pytest

import xlflow


@pytest.mark.parametrize("name", [name for name in xlflow.__all__ if not name.endswith("Error")])
def test_the_example_of_a_public_name(name, tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[1] / "workbooks", tmp_path / "workbooks")
    monkeypatch.chdir(tmp_path)
    runner, report = doctest.DocTestRunner(verbose=False), []
    for test in doctest.DocTestFinder().find(getattr(xlflow, name), name, globs={"xlflow": xlflow}):
        runner.run(test, out=report.append)
    assert not runner.failures, "".join(report)
    assert runner.tries, f"{name} has no example"
