"""A person who has the zip is never sent to a terminal."""

import re
import sys

import pytest

from xlflow.excel.core.log import explain
from xlflow.excel.core.places import Places
from xlflow.excel.setup import addin, doctor

COMMAND = re.compile(r"xlflow (install|doctor|solve)\b|\bpip\b|terminal")


@pytest.fixture
def places(tmp_path, monkeypatch):
    (tmp_path / "xlflow.cmd").touch()
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(Places, "here", lambda: Places(tmp_path, "win32"))
    return Places.here()


def test_the_addin_names_install_check_and_solve(places):
    source = "\n".join(addin.modules().values())
    assert not COMMAND.search(source)
    assert all(
        words in source for words in ("double-click Install", "double-click Check", 'drop it on ""Solve')
    )


@pytest.mark.parametrize("probe", [(False, "No numpy"), (True, "0 0")])
def test_check_names_install(places, monkeypatch, probe):
    monkeypatch.setattr(doctor, "configured_python", lambda places: places.home / "python.exe")
    monkeypatch.setattr(doctor, "_probe", lambda python: probe)
    remedies = [check.remedy for check in doctor.checks(places) if not check.passed]
    assert len(remedies) >= 4
    assert all("double-click Install" in remedy and not COMMAND.search(remedy) for remedy in remedies)


def test_an_error_of_the_system_names_install_or_check(places):
    assert "zip again, and double-click Install" in explain(ImportError("DLL load failed"), "solve")
    assert "double-click Check" in explain(OSError("Access is denied"), "solve")
