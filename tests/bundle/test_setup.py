"""Install and Uninstall of the bundle, with a stand-in for what they ask of Windows."""

import io
from types import SimpleNamespace

import pytest

from xlflow import InputError, OutputError
from xlflow.bundle import setup
from xlflow.bundle.contents import write_contents
from xlflow.excel.core.configuration import configured_python
from xlflow.excel.core.places import Places
from xlflow.excel.setup import addin, install


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.name != "contents.json")
    return {path.relative_to(folder).as_posix(): path.read_text() for path in found}


def version(number):
    names = ["Uninstall.cmd", "Examples/a.xlsx", "Examples/b.xlsx", "program/python.exe"]
    return dict.fromkeys(
        [*names, f"program/lib/only{number}.pyc", f"Examples/only{number}.xlsx"], str(number)
    )


@pytest.fixture
def pc(tmp_path, monkeypatch):
    pc = SimpleNamespace(places=Places(tmp_path / "Zoë", "win32"), home=tmp_path / "Zoë/Programs/xlflow")
    pc.excel_is_open, pc.compiled, pc.has_avx2 = [], [], True

    def download(number):
        for name, text in version(number).items():
            (tmp_path / f"v{number}" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / f"v{number}" / name).write_text(text)
        write_contents(tmp_path / f"v{number}")
        return tmp_path / f"v{number}"

    pc.download, pc.install = download, lambda folder: setup.install(folder, pc.home, pc.places)
    monkeypatch.setattr(setup.windows, "is_excel_open", lambda: pc.excel_is_open and pc.excel_is_open.pop())
    for name in ("register", "unregister"):
        monkeypatch.setattr(setup.windows, name, lambda home: None)
    monkeypatch.setattr(setup.precompile, "is_shipped", lambda: pc.has_avx2)
    monkeypatch.setattr(setup.precompile, "kernel_folder", lambda: tmp_path / "kernels")
    monkeypatch.setattr(setup, "compile_kernels", lambda: pc.compiled.append(True))
    monkeypatch.setattr(setup, "checks", lambda places: [])
    monkeypatch.setattr(addin, "build", lambda: b"add-in")
    monkeypatch.setattr("sys.stdin", io.StringIO())
    return pc


def test_install_copies_the_bundle_alone_and_has_excel_use_the_copy(pc):
    download = pc.download(1)
    (download / "holiday.jpg").write_text("extracted among other downloads")
    pc.install(download)
    assert files_in(pc.home) == version(1)
    assert (configured_python(pc.places), pc.compiled) == (pc.home / "program/python.exe", [])
    pc.places.addin.unlink()
    pc.install(pc.home)
    assert (files_in(pc.home), pc.places.addin.exists()) == (version(1), True)


def test_an_upgrade_and_uninstall_keep_only_the_persons_work(pc, capsys):
    pc.install(pc.download(1))
    work = {"Examples/a.xlsx": "edited", "Examples/b-solved.xlsx": "solved"}
    for name, text in work.items():
        (pc.home / name).write_text(text)
    pc.install(pc.download(2))
    assert files_in(pc.home) == version(2) | work
    setup.uninstall(pc.home, pc.places)
    assert {name for name in files_in(pc.home) if "program/" not in name} == {"Uninstall.cmd", *work}
    assert not pc.places.addin.exists()
    assert "Kept" in capsys.readouterr().out


@pytest.mark.parametrize("damage", [lambda file: file.unlink(), lambda file: file.write_text("cut")])
def test_an_incomplete_download_is_named_and_changes_nothing(pc, damage):
    pc.install(pc.download(1))
    damage(pc.download(2) / "program/lib/only2.pyc")
    with pytest.raises(InputError, match=r"only2\.pyc is missing or has changed"):
        pc.install(pc.home.parents[2] / "v2")
    assert files_in(pc.home) == version(1)


def test_an_upgrade_that_windows_refuses_puts_the_old_version_back(pc, monkeypatch):
    def rename(folder, name):
        if folder.parent.name == "program.new":
            raise PermissionError(13, "Access is denied", str(folder))
        folder.rename(name)

    pc.install(pc.download(1))
    monkeypatch.setattr(setup, "_rename", rename)
    with pytest.raises(OutputError, match="Access is denied"):
        pc.install(pc.download(2))
    assert files_in(pc.home) == version(1)


def test_an_open_excel_must_be_restarted_after_a_first_install_and_closed_for_an_upgrade(
    pc, monkeypatch, capsys
):
    pc.excel_is_open = [True]
    pc.install(pc.download(1))
    assert "start it again" in capsys.readouterr().out
    pc.excel_is_open = [True]
    with pytest.raises(InputError, match="Nothing was changed"):
        pc.install(pc.download(2))
    pc.excel_is_open = [True, True]
    monkeypatch.setattr("sys.stdin", io.StringIO("\n\n"))
    pc.install(pc.download(2))
    assert files_in(pc.home) == version(2)


def test_a_processor_without_avx2_is_told_so_and_compiles(pc, capsys):
    pc.has_avx2 = False
    pc.install(pc.download(1))
    assert pc.compiled
    assert "lacks AVX2" in capsys.readouterr().out


def test_uninstall_leaves_an_addin_that_another_python_has_taken_over(pc, tmp_path):
    pc.install(pc.download(1))
    install.install(pc.places, tmp_path / "venv/python.exe")
    setup.uninstall(pc.home, pc.places)
    assert pc.places.addin.exists()
