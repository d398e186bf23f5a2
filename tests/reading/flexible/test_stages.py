"""Grids with parallel machines, and the sheets Machines and Stops."""

from datetime import datetime

import openpyxl
import pytest

import xlflow
from tests.reading.tables import read_grid, read_sheets, routes_of, said, warned
from xlflow import InputError
from xlflow.cli import main
from xlflow.reading.core.choices import Question

HEADER, JOBS = "Job|Print|Cut|Pack", "A|5|9|2; B|7|-|3; C|8|6|1"
GRID = f"{HEADER}; {JOBS}"
ROUTES = ["Print 5, Cut 9, Pack 2", "Print 7, Pack 3", "Print 8, Cut 6, Pack 1"]
CALENDAR = "Start|2027-03-01 06:00; Unit|minutes; Mon-Fri|06:00-14:00"
TWO_PRINTERS = {
    "first": {"Jobs": f"{HEADER}; Machines|2|1|1; {JOBS}"},
    "last, and only where there are two": {"Jobs": f"{GRID}; No. of machines|2"},
    "with the names last": {"Jobs": "Print|Cut|Pack|Job; 5|9|2|A; 7|-|3|B; 8|6|1|C; 2|1|1|Machines"},
    "after a gap": {"Jobs": f"{GRID};; Machines|2|1|1"},
    "above the header": {"Jobs": f"Anzahl Maschinen|2|1|1; {GRID}"},
    "with the jobs in columns": {"Jobs": "Stage|Machines|J1|J2|J3; Print|2|5|7|8; Cut|1|9|0|6; Pack|1|2|3|1"},
    "a sheet of counts": {"Jobs": GRID, "Machines": "Our shop; Stage|Count; print|2; Cut|1; Pack|1; Fold|3"},
    "a sheet of names": {"Jobs": GRID, "Machines": "Stage|Machine; Print|Print 1; |Print 2"},
    "a sheet of products": {
        "Orders": "Order|Product|Quantity; 1|A|1; 2|B|1; 3|C|1",
        "Products": f"Product|Print|Cut|Pack; Machines|2|1|1; {JOBS}",
    },
    "work centres": {"Jobs": GRID, "Work centres": "Work centre|Number of machines; Print|2"},
}


@pytest.mark.parametrize("sheets", TWO_PRINTERS.values(), ids=TWO_PRINTERS)
def test_the_machines_of_a_stage_are_counted_anywhere(sheets):
    problem = read_sheets(**sheets)
    assert problem.machines == ("Print 1", "Print 2", "Cut", "Pack")
    assert (routes_of(problem), problem.warnings) == (ROUTES, ())
    with pytest.raises(InputError, match=r'blocking flow does not model parallel machines, as at "Print"'):
        read_sheets({"flow": "blocking"}, **sheets)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Jobs": f"{GRID}; Machines|1|1|1"},
        {"Jobs": f"Machines|3;; {GRID}"},
        {"Jobs": f"Machines|1|2|3; {GRID}"},
        {"Jobs": GRID, "Machines": "Machine|Stage; Print|Print; Cut|Cut", "Stops": "Machine|From|To"},
    ],
)
def test_one_machine_at_each_stage_is_still_a_line(sheets):
    assert read_sheets(**sheets).times == ((5, 9, 2), (7, 0, 3), (8, 6, 1))


@pytest.mark.parametrize("row", ["Machines|1|2|3", "Number of machines|3"])
def test_a_row_that_may_number_the_machines_or_total_them_is_a_question(row):
    with pytest.raises(Question) as asked:
        read_grid(f"{GRID}; {row}")
    flows = [read_grid(f"{GRID}; {row}", **each.changes).flow for each in asked.value.readings]
    assert flows == ["flexible", "buffered"]


def test_a_count_may_be_typed_into_our_own_template(tmp_path):
    main(["new", str(path := tmp_path / "new.xlsx")])
    book = openpyxl.load_workbook(path)
    cells = [cell for row in book.active.iter_rows() for cell in row if cell.value == "Job"]
    for row, values in enumerate([("Machines", 2), ("A", 3, 4, 5), ("B", 1, 2, 3)], 1):
        for column, value in enumerate(values):
            cells[0].offset(row, column).value = value
    book.save(path)
    problem = xlflow.read(path)
    assert (problem.flow, problem.jobs[:2], len(problem.stages[0][1])) == ("flexible", ("A", "B"), 2)


def test_a_cell_gives_a_time_for_each_machine_of_its_stage():
    rows = [["Job", "Print (h)", "Cut (min)"], ["A", "1,5; 2", 9.0], ["B", "-; 30 min", 4.0], ["C", 1.0, 6.0]]
    problem = read_sheets(Jobs=rows, Machines="Stage|Machine; Print|Old; Print|New")
    assert routes_of(problem) == [
        "Old 90 or New 120, Cut (min) 9",
        "New 30, Cut (min) 4",
        "Print (h) 60, Cut (min) 6",
    ]


def test_products_too_may_have_a_time_for_each_machine():
    products = [["Product", "Print", "Cut"], ["Red", "2; 3", 5.0], ["Blue", "4;", 2.0]]
    problem = read_sheets(Orders="Order|Product|Quantity; 1|Red|2; 2|Blue|3; 3|Red|1", Products=products)
    assert routes_of(problem) == [
        "Print 1 2 or Print 2 3, Cut 5",
        "Print 1 4, Cut 2",
        "Print 1 2 or Print 2 3, Cut 5",
    ]


def test_what_is_given_for_a_stage_holds_for_its_machines_unless_they_have_their_own():
    problem = read_sheets(
        Jobs="Job|Print|Cut; A|5|9; B|7|4; Available from|3|4; Machines|2|1",
        Setups="Machine|From|To|Time; Print|A|B|3; Print 2|A|B|4; All|B|A|1",
    )
    assert problem.available == (3, 3, 4)
    assert [(each[0][1], each[1][0]) for each in problem.setups] == [(3, 1), (4, 1), (0, 1)]


def test_hours_waits_free_times_and_stops():
    problem = read_sheets(
        Jobs=GRID,
        Machines="Stage|Count|Hours|Available from; Print|2|Mon-Fri 06:00-22:00|2027-03-01 07:00; Cut|∞|24/7",
        Stops="Machine|From|To|Why; print 2|2027-03-02 07:00|2027-03-02 10:00|Belt; All|3.3.2027|3.3.2027",
        Calendar=CALENDAR,
    )
    assert dict(problem.hours) == {"Print": "Mon-Fri 06:00-22:00", "Cut": "always"}
    assert (problem.available, dict(problem.stages)["Cut"]) == ((60, 60, 0, 0), "unlimited")
    assert problem.stops == (
        ("Print 2", datetime(2027, 3, 2, 7), datetime(2027, 3, 2, 10)),
        (None, datetime(2027, 3, 3), datetime(2027, 3, 3)),
    )
    assert "their time is for the whole lot" in said(problem)


def test_a_list_names_stages_or_their_machines():
    problem = read_sheets(
        Jobs="Job|Machine|Time; A|Print 1|5; A|Print 2|6; A|Cut|3; B|Print|4; B|Cut|2",
        Machines="Stage|Count|Operators; Print|2|1",
    )
    assert routes_of(problem) == ["Print 1 5, Print 2 6, Cut 3", "Print 4, Cut 2"]
    assert "of the same stage" in warned(problem)
    assert '"Operators" has no effect' in warned(problem)


@pytest.mark.parametrize(
    "other",
    [
        {"Machines": "Job|Op 1|Op 2; A|1|2; B|2|1; C|1"},
        {"Machines": "Job|Op 2|Op 1; A|2|1; B|1|2; C||1"},
        {"Sheet2": "Routes;; |Job|Op 1|Op 2; |B|2|1; |C|1; |A|1|2".replace("|1", "|M1").replace("|2", "|M2")},
    ],
)
def test_one_sheet_has_the_times_of_the_steps_and_another_their_machines(other):
    problem = read_sheets(Times="Job|Op 1|Op 2|Due; A|5|9|30; B|7|4|20; C|8||9", **other)
    assert [route.replace("M", "") for route in routes_of(problem)] == ["1 5, 2 9", "2 7, 1 4", "1 8"]


@pytest.mark.parametrize("jobs", range(2, 6))
def test_a_routing_sheet_is_no_list_of_setups_although_two_columns_share_their_names(jobs):
    rows = ["A|Saw|5|Drill|4", "B|Drill|3|Saw|7", "C|Saw|2|Mill|8", "D|Mill|6|Saw|1", "E|Saw|9|Drill|2"]
    routes = ["Saw 5, Drill 4", "Drill 3, Saw 7", "Saw 2, Mill 8", "Mill 6, Saw 1", "Saw 9, Drill 2"]
    problem = read_grid(";".join(["Job|Machine 1|Time 1|Machine 2|Time 2", *rows[:jobs]]))
    assert (routes_of(problem), problem.warnings) == (routes[:jobs], ())


def test_a_table_that_hints_at_parallel_machines_says_so():
    problem = read_grid("Job|Press 1|Press 2|Cut; A|5||2; B||4|3; C|8|6|1")
    assert problem.flow == "buffered"
    assert '"Press 1", "Press 2". If it needs just one, the flexible flow may do better' in said(problem)


def test_lettered_stages_are_all_machines():
    problem = read_grid("Job|Stage A|Stage D|Stage G|Stage J; 1|5|9|2|4; 2|7|4|3|1")
    assert (len(problem.machines), problem.warnings) == (4, ())


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"Jobs": f"{GRID}; Machines|2|two|1.5"}, r"(?s)C5.*number of machines.*D5"),
        ({"Jobs": f"{GRID}; Machines|2|1|1; Machines|1|1|1"}, "A6.*Keep one"),
        ({"Jobs": "Job|Coat|Coat 2; A|1|2; B|3|4; Machines|2|1"}, 'B4.*"Coat 2".*Rename'),
        ({"Jobs": f"{GRID}; D|0|0|0; Machines|2|1|1"}, 'B5: Job "D" has no time'),
        ({"Jobs": [["Job", "Print"], ["A", "1; 2"], ["B", "1; 2; 3"]]}, "B3.*stage's 2 machines"),
        ({"Jobs": [["Job", "Print"], ["A", "1; 2"], ["B", "1; x"]]}, "B3.*must be a number"),
        ({"Machines": "Stage|Count; Prnt|2"}, 'A2 holds "Prnt".*lacks "Print"'),
        ({"Machines": "Stage|Count; Print|2; Print|3"}, "A3.*in A2 already"),
        ({"Machines": "Stage|Count; Print|0"}, "B2.*from 1 to 200"),
        ({"Machines": "Stage|Machine; Print|Print; Print|Spare"}, "B2.*a name of its own"),
        ({"Machines": "Stage|Machine; Print|Old; |Cut"}, 'A3.*stage of "Cut"'),
        ({"Jobs": f"{GRID}; Machines|3|1|1", "Machines": "Stage|Count; Print|2"}, "A2.*Make them agree"),
        ({"Machines": "Machine|Hours; Print|06:00-22:00"}, 'B2.*"Calendar"'),
        ({"Machines": "Machine|Hours; Print|days", "Calendar": CALENDAR}, "B2.*Type hours like"),
        ({"Machines": "Machine|Available from; Print|soon"}, "B2.*must be a number"),
        ({"Stops": "Machine|From|To; Prnt|3|5; |1|2; Cut|x|2"}, r"(?s)A2.*no such machine.*A3.*All.*B4"),
        ({"Stops": "Machine|From|To; Cut|10|2"}, "C2.*end after it begins"),
        ({"Stops": "Machine|From|To; Cut|10"}, "C2 is empty"),
        ({"Stops": "Machine|From|To; Cut|2027-03-02|2027-03-03"}, 'B2.*"Calendar"'),
        ({"Stops": "Machine|From|To; Cut|07:00|10:00", "Calendar": CALENDAR}, "B2.*the date with this time"),
        (
            {"Stops": "Machine|From|At|To; Cut|2027-03-02|07:00|2027-03-03", "Calendar": CALENDAR},
            "C1.*one cell",
        ),
        ({"Stops": "Machine|Duration; Cut|10"}, "headings Machine, From and To"),
        ({"Routing": "Job|Print|Cut|Pack; A|X|Y|Z; B|Y||X; C|X||Z"}, "C4 is empty.*machine of this step"),
    ],
)
def test_a_bad_cell_is_named_with_its_remedy(sheets, message):
    with pytest.raises(InputError, match=message):
        read_sheets(**{"Jobs": GRID} | sheets)


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t"])
@pytest.mark.parametrize("day", ["2027-03-15", "15.3.2027", "3/15/2027"])
def test_a_text_file_of_stops_is_not_split_between_a_date_and_its_time(tmp_path, separator, day):
    (tmp_path / "jobs.csv").write_text("Job,Print,Cut\nA,5,9\nB,7,4\n")
    (tmp_path / "stops.csv").write_text(
        f"Machine|From|To\nCut|{day} 07:00|{day} 10:00".replace("|", separator)
    )
    calendar = {"start": "2027-03-15T07:00", "hours": "07:00-16:00", "unit": "minutes"}
    problem = xlflow.read(tmp_path / "jobs.csv", stops=tmp_path / "stops.csv", **calendar)
    assert xlflow.evaluate(problem).measures["makespan"] == 180 + 9 + 4
