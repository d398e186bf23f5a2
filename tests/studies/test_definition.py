from pathlib import Path

import openpyxl
import pytest

from xlflow import InputError
from xlflow.actions.new import new_sheets
from xlflow.cells.book import Page
from xlflow.cells.grid import Cells
from xlflow.methods.testbeds import TESTBEDS, Kind
from xlflow.sheets.core.writer import render
from xlflow.studies.definition import Definition, read_study
from xlflow.studies.design import Overrides

JOBS = "Job,M1,M2,M3\n1,3,1,2\n2,4,5,1\n3,2,4,7\n"


@pytest.fixture
def typed(tmp_path):
    """The study on a new study sheet, once these cells have been retyped."""

    def read(**cells):
        path = tmp_path / "mine.xlsx"
        path.write_bytes(render(new_sheets(10, layout="study")))
        book = openpyxl.load_workbook(path)
        for address, value in cells.items():
            book["Study"][address] = value
        book.save(path)
        return read_study(path, Overrides())

    return read


def written(folder, text, **changes):
    (folder / "mine.csv").write_text(text, encoding="utf-8")
    return read_study(folder / "mine.csv", Overrides(**changes))


def test_a_new_sheet_defines_a_study_as_it_stands(typed):
    study = typed()
    assert [each.label for each in study.contenders] == ["palmer", "cds", "neh", "auto"]
    assert (len(study.cases), study.objective, study.time_limit) == (20, "makespan", 5)
    assert study.cases[-1].problem == TESTBEDS["measures"].draw(Kind(15, 5, "100"), seed=0, number=10)


def test_every_setting_is_read_however_it_is_spelt(tmp_path):
    study = written(
        tmp_path,
        "My trial\n\nSEED;time_limit;Method;Size;Testbed;Scenario;Flow;Objective;Repetitions;Notes\n"
        "7;1,5 min;Branch-and-cut cuts = none gap=0.1;4×2;Tardiness;0.4 / 0.6;No-wait;late-jobs;2;mine\n"
        ";;;;;;;;\n;;neh;5;;;;;\n",
    )
    assert (study.seed, study.time_limit, study.objective) == (7, 90, "late-jobs")
    assert [each.options for each in study.contenders] == [{"cuts": "none", "gap": 0.1}, {}]
    assert [(case.kind, case.number, case.problem.flow) for case in study.cases] == [
        (Kind(*size, "0.4/0.6"), number, "no-wait") for size in [(4, 2), (5, 4)] for number in (1, 2)
    ]


@pytest.mark.parametrize(
    ("cells", "where", "words"),
    [
        ({"A2": "mesures"}, "A2", 'Did you mean "measures"'),
        ({"A2": None}, "A2", "needs a test bed or a folder"),
        ({"B2": "."}, "A2", "come from the folder"),
        ({"B2": "nowhere"}, "B2", "no such folder"),
        ({"C3": "10, 15"}, "C3", "not a size"),
        ({"C3": "10x5"}, "C3", "listed twice"),
        ({"C2": None, "C3": None}, "C2", "needs one or more sizes"),
        ({"D2": 20}, "D2", "Choose from: 10, 50, 100"),
        ({"E3": "cds neh"}, "E3", "one method in a cell"),
        ({"E3": "milp write-model=x.lp"}, "E3", "takes cds-bound"),
        ({"E3": "branch-and-cut cuts=all"}, "E3", "no family of cuts"),
        ({"F2": "setup-time"}, "F2", "needs setups"),
        ({"E3": "johnson"}, "E3", "needs two or three machines"),
        ({"F2": "speed"}, "F2", "no objective"),
        ({"A2": "synchronous", "C2": 5, "C3": 6, "D2": None, "G2": "blocking"}, "G2", "synchronous flow"),
        ({"H2": 2.5}, "H2", "whole number"),
        ({"H3": 4}, "H3", "only one value"),
        ({"I2": "1,500"}, "I2", "number of seconds"),
        ({"I2": "1:30"}, "I2", "number of seconds"),
        ({"I2": 0}, "I2", "above 0"),
        ({"J2": -1}, "J2", "whole number"),
        ({"J1": "Threads"}, "J1", "one of the headings"),
        ({"J1": "Flow"}, "J1", "G1 has that heading too"),
        ({"L5": 3}, "L1", "one of the headings"),
    ],
)
def test_a_bad_cell_is_named_with_its_remedy(typed, cells, where, words):
    with pytest.raises(InputError) as caught:
        typed(**cells)
    assert any(str(fault.spot) == where and words in fault.message for fault in caught.value.faults)


def test_a_study_that_would_fill_the_memory_is_refused_before_it_is_drawn(typed):
    with pytest.raises(InputError, match="fewer sizes or repetitions"):
        typed(C2="5000 x 50", H2=1000)


def test_a_sheet_from_a_later_release_is_refused(tmp_path):
    sheets = new_sheets(10, layout="study")
    sheets[0].names["xlflow_format"] = 99
    (tmp_path / "later.xlsx").write_bytes(render(sheets))
    with pytest.raises(InputError, match="newer xlflow"):
        read_study(tmp_path / "later.xlsx", Overrides())


def test_a_folder_gives_each_file_with_each_seed_and_names_those_left_out(tmp_path):
    for name, text in {"a.csv": JOBS, "b.csv": JOBS + "4,x,1,1\n", "~$a.csv": "lock"}.items():
        (tmp_path / name).write_text(text)
    study = written(tmp_path, "Folder,Methods,Repetitions,Seed\n.,neh,2,5\n")
    assert [(trial.case.file, trial.seed) for trial in study.trials] == [("a.csv", 5), ("a.csv", 6)]
    (warning,) = study.warnings
    assert warning.startswith("b.csv is left out. b.csv, cell B5")


def test_a_folder_within_the_folder_is_named_and_no_flag_is_offered_without_its_remedy(tmp_path):
    (tmp_path / "more").mkdir()
    (tmp_path / "a.csv").write_text(JOBS)
    (tmp_path / "b.csv").write_text("1,2\n3,4\n")
    study = written(tmp_path, "Folder,Methods\n.,neh\n")
    assert "A study has no such option" in study.warnings[0]
    assert study.warnings[-1].startswith("more is left out. It is a folder.")


def test_an_edited_file_is_another_problem(tmp_path):
    keys = set()
    for text in (JOBS, JOBS.replace("7", "8"), JOBS):
        (tmp_path / "a.csv").write_text(text)
        keys.add(written(tmp_path, "Folder,Methods\n.,neh\n").trials[0].key)
    assert len(keys) == 2


def test_a_workbook_that_is_not_saved_needs_the_whole_path_of_its_folder(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text(JOBS)
    monkeypatch.chdir(tmp_path)

    def study(folder):
        page = Page("Study", lambda: Cells.of("Study", [["Folder", "Methods"], [folder, "neh"]]))
        return Definition(page, Path("Book1"), is_saved=False).study(Overrides())

    assert [case.file for case in study(str(tmp_path)).cases] == ["a.csv"]
    with pytest.raises(InputError, match=r"cell A2 .* Save it"):
        study(".")
