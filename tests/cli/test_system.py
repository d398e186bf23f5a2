"""The command where systems differ: pipes, letters, file names and libraries."""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

from xlflow.sheets import saving

COMMAND = [sys.executable, "-m", "xlflow"]


def test_a_closed_pipe_ends_the_command_quietly_and_the_workbook_is_written(xlflow):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = ["evaluate", "jobs.csv", "-o", "plan.xlsx"]
    done = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert Path("plan.xlsx").exists()


@pytest.mark.skipif(sys.platform != "win32", reason="elsewhere the locale decides")
def test_a_pipe_gets_every_letter(xlflow):
    Path("jobs.csv").write_text("Job,Saw\n日本,1\nZoë,2\n", encoding="utf-8")
    assert "日本" in subprocess.check_output([*COMMAND, "evaluate", "jobs.csv"]).decode("utf-8")


@pytest.mark.parametrize("name", ["what?.xlsx", "plan 8:30.xlsx", "nul.xlsx", "COM1.old.xlsx"])
def test_a_name_that_windows_forbids_is_refused_before_solving(xlflow, monkeypatch, name):
    monkeypatch.setattr(saving, "sys", type("Windows", (), {"platform": "win32"}))
    done = xlflow("solve", "jobs.csv", "-o", name)
    assert (done.code, done.out) == (2, "")
    assert "Windows" in done.err
    saving.check_destination(Path("console 8.30.xlsx"))


def test_a_workbook_whose_name_fails_only_when_it_is_written_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert saving.save_nearby(b"answer", tmp_path / f"{'long' * 80}.xlsx").read_bytes() == b"answer"


def break_calamine(monkeypatch, error):
    Path("python_calamine.py").write_text(f"raise {error}('DLL load failed for calamine')")
    monkeypatch.syspath_prepend(Path.cwd())
    for module in ("python_calamine", "xlflow.reading.formats.binary"):
        monkeypatch.delitem(sys.modules, module, raising=False)


@pytest.mark.parametrize("error", ["ImportError", "OSError"])
def test_a_library_that_does_not_load_is_named_and_the_file_is_not_blamed(xlflow, monkeypatch, error):
    break_calamine(monkeypatch, error)
    Path("old.xls").write_bytes(b"\xd0\xcf\x11\xe0 and so on")
    done = xlflow("evaluate", "old.xls")
    assert done.code == 2
    assert "did not load: DLL load failed for calamine" in done.err


def test_nor_is_a_zipped_workbook_blamed_for_it(xlflow, monkeypatch):
    break_calamine(monkeypatch, "ImportError")
    with zipfile.ZipFile("book.xlsb", "w") as book:
        book.writestr("xl/workbook.bin", "")
    assert "did not load" in xlflow("evaluate", "book.xlsb").err
