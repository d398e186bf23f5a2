"""Installing, uninstalling and doctor, on mock Windows and Mac home folders."""

import locale
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

from xlflow.actions import precompile
from xlflow.cli import main
from xlflow.excel.core.configuration import configured_python
from xlflow.excel.core.places import Places
from xlflow.excel.setup import addin as builder
from xlflow.excel.setup import doctor
from xlflow.excel.setup.install import build_into, install, uninstall
from xlflow.methods.search.local import selection
from xlflow.shop.core.errors import OutputError

XLWINGS = version("xlwings")
EXPECTED = {
    "win32": [".xlflow/xlflow.conf", "AppData/Roaming/Microsoft/Excel/XLSTART/xlflow.xlam"],
    "darwin": [
        f"Library/Application Scripts/com.microsoft.Excel/xlwings-{XLWINGS}.applescript",
        "Library/Containers/com.microsoft.Excel/Data/xlflow.conf",
        "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
        "/xlflow.xlam",
    ],
}

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="the mock Python is a shell script")


@pytest.fixture(params=["win32", "darwin"])
def places(request, tmp_path, monkeypatch, addin):
    places = Places(tmp_path / "Zoë O'Brien 50%", request.param)
    places.home.mkdir()
    monkeypatch.setattr(Places, "here", lambda: places)
    for module in (builder, doctor):
        monkeypatch.setattr(module, "build", addin.read_bytes)  # to save time
    return places


@pytest.fixture
def python(tmp_path):
    """Answers as a Python with all that Excel needs would."""
    program = tmp_path / "my énv/Scripts/python"
    program.parent.mkdir(parents=True)
    program.write_text(f"#!/bin/sh\necho {version('xlflow')} {XLWINGS} excel\n")
    program.chmod(0o755)
    for bits in (32, 64):
        (program.parents[1] / f"xlwings{bits}-{XLWINGS}.dll").touch()
    return program


def snapshot(folder):
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in folder.rglob("*")
    }


def put(path, content=b"theirs"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def test_the_same_versions_build_the_same_bytes(addin):
    assert builder.build() == addin.read_bytes()


def test_install_writes_where_excel_looks_and_can_be_repeated(places, python):
    install(places, python)
    first = snapshot(places.home)
    files = [name for name, content in first.items() if content and not name.endswith(places.receipt.name)]
    assert sorted(files) == EXPECTED[places.platform]
    assert configured_python(places) == python
    assert places.configuration.read_bytes().isascii()
    install(places, python)
    assert snapshot(places.home) == first


def test_a_moved_roaming_folder_is_followed(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path))
    monkeypatch.setattr(sys, "platform", "win32")
    assert Places.here().startup == tmp_path / "Microsoft/Excel/XLSTART"


@pytest.mark.parametrize("lived_in", [False, True])
def test_uninstall_leaves_the_home_folder_as_it_was(places, python, lived_in):
    if lived_in:
        put(places.startup / "PERSONAL.XLSB")
        script = places.applescript(XLWINGS)
        put(script, builder.xlwings_file(script.name).read_bytes())
    before = snapshot(places.home)
    install(places, Path("/an/earlier/python"))
    install(places, python)
    for path in (places.log, places.start_log, places.exchange / "job/progress"):
        put(path)
    assert places.addin in uninstall(places)
    assert snapshot(places.home) == before
    assert uninstall(places) == []


def test_uninstall_keeps_what_was_put_beside_the_addin_since(places, python):
    install(places, python)
    put(places.startup / "PERSONAL.XLSB")
    uninstall(places)
    assert [path.name for path in places.home.rglob("*") if path.is_file()] == ["PERSONAL.XLSB"]


@pytest.mark.parametrize("compiled_before", [False, True])
def test_kernels_are_removed_only_if_install_compiled_them(places, python, tmp_path, compiled_before):
    folder = tmp_path / "kernels"
    folder.mkdir()
    if compiled_before:
        put(folder / "old.nbc")
    install(places, python, folder)
    put(folder / "new.nbc")
    install(places, python, folder)
    uninstall(places)
    assert folder.exists() == compiled_before


def test_a_damaged_receipt_does_not_stop_uninstall(places, python):
    install(places, python)
    places.receipt.write_text("{")
    uninstall(places)
    assert not any(path.exists() for path in (places.addin, places.configuration, places.folder))


def test_a_refusal_gets_the_remedy_for_that_system(places, python, monkeypatch):
    def refuse(path, content):
        raise PermissionError(13, "Permission denied", str(path))

    put(places.addin, b"an older add-in")
    monkeypatch.setattr(Path, "write_bytes", refuse)
    remedy = r"Privacy & Security > Files & Folders.*--to" if places.mac else r"Close Excel and try again\.$"
    with pytest.raises(OutputError, match=rf"xlflow\.xlam.*{remedy}"):
        install(places, python)


@pytest.mark.parametrize("places", ["darwin"], indirect=True)
def test_doctor_says_so_when_macos_keeps_it_out(places, monkeypatch, capsys):
    def refuse(path):
        raise PermissionError(1, "Operation not permitted", str(path))

    monkeypatch.setattr(Path, "read_bytes", refuse)
    assert main(["doctor"]) == 2
    assert "Files & Folders" in capsys.readouterr().out


def test_the_commands_install_compile_and_uninstall(places, monkeypatch, capsys):
    compiled = []
    monkeypatch.setattr(precompile, "compile_steps", lambda purposes: compiled.append(purposes) or purposes)
    monkeypatch.setattr(precompile, "kernel_folder", lambda: places.home / "cache/xlflow/kernels")
    assert main(["install", "--quick"]) == main(["install"]) == 0
    quick, whole = compiled
    assert (whole[: len(quick)], sorted(whole)) == (quick, sorted(precompile.STEPS))
    assert configured_python(places) == Path(sys.executable)
    said = capsys.readouterr().out
    assert (said.count(str(places.addin)), said.count("ready to solve")) == (2, 2)
    assert main(["uninstall"]) == 0
    assert snapshot(places.home) == {}
    assert main(["doctor"]) == 2
    assert "xlflow install" in capsys.readouterr().out


@pytest.mark.parametrize("places", ["win32"], indirect=True)
def test_a_cache_that_cannot_be_written_to_is_no_fault(places, monkeypatch, capsys):
    put(places.home / "cache")
    monkeypatch.setenv("XLFLOW_CACHE_DIR", str(places.home / "cache"))
    assert main(["install"]) == 0
    assert "XLFLOW_CACHE_DIR" in capsys.readouterr().out


@pytest.mark.parametrize("places", ["linux"], indirect=True)
def test_without_excel_only_building_into_a_folder_works(places, tmp_path, addin, capsys):
    assert main(["install"]) == 2
    assert "--to" in capsys.readouterr().err
    assert main(["install", "--to", str(tmp_path / "new folder")]) == 0
    assert (tmp_path / "new folder/xlflow.xlam").read_bytes() == addin.read_bytes()
    assert snapshot(places.home) == {}


@pytest.mark.parametrize(
    ("kind", "maker", "expected"),
    [
        ("makespan", "makespan_moves", [np.uint16, np.int32, np.int64]),
        ("blocking", "blocking_moves", [np.uint16, np.int32]),
        ("setups", "setup_moves", [np.uint16, np.int32]),
    ],
)
def test_compiling_covers_every_width_of_the_tuned_searches(monkeypatch, kind, maker, expected):
    class Seen(Exception):
        pass

    make = getattr(selection, maker)

    def stop_before_compiling(*data):
        raise Seen(make(*data).tables.times.dtype)

    monkeypatch.setattr(selection, maker, stop_before_compiling)
    widths = []
    for purpose, step in precompile.STEPS.items():
        if purpose.startswith(kind):
            with pytest.raises(Seen) as seen:
                step()
            widths += seen.value.args
    assert widths == expected


def failures(places):
    return {name: remedy for name, passed, remedy in doctor.checks(places) if not passed}


@pytest.fixture
def installed(places, python, monkeypatch):
    monkeypatch.setattr(doctor, "any_compiled", lambda: True)
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1252")
    install(places, python)
    return places


@posix_only
def test_doctor_passes_a_sound_installation(installed, capsys):
    assert main(["doctor"]) == 0
    assert "FAIL" not in capsys.readouterr().out


@posix_only
def test_doctor_passes_what_was_built_into_a_folder_and_moved_by_hand(installed, python, tmp_path):
    uninstall(installed)
    for path, destination in build_into(tmp_path / "built", installed, python).items():
        destination.parent.mkdir(parents=True, exist_ok=True)
        path.rename(destination)
    assert failures(installed) == {}


@posix_only
@pytest.mark.parametrize(
    ("damage", "first_failure", "remedy"),
    [
        (lambda places, python: places.addin.unlink(), "start-up folder", "xlflow install"),
        (lambda places, python: places.addin.write_bytes(b"old"), "matches", "xlflow install"),
        (lambda places, python: places.exchange.rmdir(), "folder to share", "xlflow install"),
        (lambda places, python: places.configuration.write_text("?"), "names a Python", "xlflow install"),
        (lambda places, python: python.unlink(), "starts", "No such file"),
        (
            lambda places, python: python.write_text("#!/bin/sh\necho No numpy >&2; exit 1"),
            "starts",
            "No numpy",
        ),
        (
            lambda places, python: python.write_text("#!/bin/sh\necho 0 0 excel"),
            "same versions",
            "Excel uses",
        ),
    ],
)
def test_doctor_finds_the_broken_link(installed, python, damage, first_failure, remedy):
    damage(installed, python)
    name, advice = next(iter(failures(installed).items()))
    assert first_failure in name
    assert remedy in advice


@posix_only
def test_doctor_knows_each_platforms_own_needs(installed, python, monkeypatch):
    installed.applescript(XLWINGS).unlink(missing_ok=True)
    next(python.parents[1].glob("*.dll")).unlink()
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1251")
    monkeypatch.setattr(sys, "base_prefix", r"C:\Program Files\WindowsApps\Python")
    expected = ["script"] if installed.mac else ["spell", "Store", "DLLs"]
    assert all(word in name for word, name in zip(expected, failures(installed), strict=True))


@pytest.mark.parametrize("places", ["darwin"], indirect=True)
def test_doctor_really_starts_the_configured_python(installed):
    install(installed, Path(sys.executable))
    assert set(failures(installed)) <= {"It can talk to Excel"}
