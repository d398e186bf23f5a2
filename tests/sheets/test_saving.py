import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tests.examples import CLASSROOM, STAFFORD
from xlflow import OutputError, evaluate, read, write


@pytest.fixture
def plan(tmp_path):
    write(evaluate(STAFFORD), tmp_path / "plan.xlsx")
    return tmp_path / "plan.xlsx"


def refused(path, words, **options):
    """Writing there fails with these words, and leaves the folder exactly as it was."""
    before = {each: each.is_file() and each.read_bytes() for each in path.parent.iterdir()}
    with pytest.raises(OutputError, match=words):
        write(evaluate(CLASSROOM), path, **options)
    return before == {each: each.is_file() and each.read_bytes() for each in path.parent.iterdir()}


def test_our_own_untouched_workbook_is_replaced(plan):
    write(evaluate(CLASSROOM), plan)
    assert read(plan) == CLASSROOM


def test_a_workbook_that_was_saved_since_is_replaced_only_on_request(plan):
    openpyxl.load_workbook(plan).save(plan)
    assert refused(plan, "may hold your work")
    write(evaluate(CLASSROOM), plan, overwrite=True)
    assert read(plan) == CLASSROOM


@pytest.mark.parametrize(
    ("part", "pattern", "replacement"),
    [
        ("core", r"(<dcterms:modified[^>]*>)\d{4}", r"\g<1>2999"),
        ("core", "Written by xlflow", "Written by hand"),
        ("app", r"12\.0000", "16.0300"),
    ],
    ids=["time", "signature", "version"],
)
def test_any_one_sign_of_a_later_save_protects_the_workbook(plan, part, pattern, replacement):
    with zipfile.ZipFile(plan) as book:
        parts = {name: book.read(name).decode() for name in book.namelist()}
    parts[f"docProps/{part}.xml"] = re.sub(pattern, replacement, parts[f"docProps/{part}.xml"])
    with zipfile.ZipFile(plan, "w") as book:
        for name, text in parts.items():
            book.writestr(name, text)
    assert refused(plan, "may hold your work. To replace it, use overwrite=True")


def test_the_input_is_never_replaced(plan):
    with pytest.raises(OutputError, match="is the input"):
        write(evaluate(read(plan)), plan, overwrite=True)


@pytest.mark.parametrize("lock", ["~$plan.xlsx", ".~lock.plan.xlsx#"])
def test_an_open_workbook_is_left_alone(plan, lock):
    plan.with_name(lock).touch()
    assert refused(plan, "is open", overwrite=True)


def test_a_failure_at_the_last_step_leaves_the_old_file_and_no_litter(plan, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "replace", locked)
    assert refused(plan, "If it is open in Excel, close it")


def test_a_folder_or_a_wrong_ending_is_refused(tmp_path):
    (tmp_path / "plan.xlsx").mkdir()
    assert refused(tmp_path / "plan.xlsx", "is in the way", overwrite=True)
    assert refused(tmp_path / "plan.xls", "must end in .xlsx")
