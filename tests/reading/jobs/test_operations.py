"""Lists with a row for each operation: which column is which, and the routes that they give."""

import random

import pytest

from tests.flexible import random_shop
from tests.reading.tables import draft_of, read_grid, read_sheets, routes_of, said, warned
from xlflow import InputError, evaluate
from xlflow.cells.grid import Spot
from xlflow.reading import finish
from xlflow.reading.core.choices import Question

CROSSING = "A|1|X|5; A|2|Y|9; B|2|X|7; B|1|Y|4; C|1|X|8; C|2|Y|6"
ROUTES = ["X 5, Y 9", "Y 4, X 7", "X 8, Y 6"]
LISTS = {
    "steps out of order": (f"Job|Step|Machine|Time; {CROSSING}", ROUTES),
    "unknown words": (f"Työ|Vaihe|Kone|Kesto; {CROSSING}", ROUTES),
    "numbered jobs under unknown words": (
        "Työ|Vaihe|Kone|Kesto; 71|10|X|5; 71|20|Y|9; 72|20|X|7; 72|10|Y|4; 73|10|X|8; 73|20|Y|6",
        ROUTES,
    ),
    "numbered machines": (
        "Job|Step|Machine|Time; 1|1|2|5; 1|2|1|9; 2|1|1|7; 2|2|2|4",
        ["2 5, 1 9", "1 7, 2 4"],
    ),
    "tasks from 0": (
        "job|task|machine|duration; 0|0|0|3; 0|1|1|2; 1|0|1|2; 1|1|0|1; 2|0|1|4; 2|1|0|3",
        ["0 3, 1 2", "1 2, 0 1", "1 4, 0 3"],
    ),
    "alternatives": ("Job|Op|Machine|Time; A|1|X|5; A|1|Y|6; A|2|Z|3; B|1|y|4", ["X 5 or Y 6, Z 3", "Y 4"]),
    "only alternatives": ("Job|Step|Machine|Time; A|1|X|5; A|1|Y|6; B|1|X|3", ["X 5 or Y 6", "X 3"]),
    "alternatives by stage": (
        "Job|Stage|Machine|Time; A|Print|P1|5; A|Print|P2|6; A|Cut|C|3; B|Print|P1|4; B|Cut|C|2",
        ["P1 5 or P2 6, C 3", "P1 4, C 2"],
    ),
    "named operations and a repeat visit": (
        "Job|Operation|Work centre|Time; A|Rough|X|5; A|Bore|Y|6; A|Fine|X|3; B|Bore|Y|4; B|Rough|X|2",
        ["X 5, Y 6, X 3", "Y 4, X 2"],
    ),
    "one operation each": ("Job|Machine|Time; A|X|5; B|Y|6; C|X|3", ["X 5", "Y 6", "X 3"]),
    "a unit beside each number": (
        "Job|Op|Machine|Setup|Unit|Run|Unit; A|1|X|1|h|5|min; A|2|Y|9|min|2|h;"
        "B|1|Y|0|h|4|min; B|2|X|2|h|3|min",
        ["X 5+60, Y 120+9", "Y 4, X 3+120"],
    ),
    "a routing sheet": (
        "Job|Machine 1|Time 1|Machine 2|Time 2|Due; A|X|5|Y|9|30; B|Y|4|X|7|20; C|Y|6|||9",
        ["X 5, Y 9", "Y 4, X 7", "Y 6"],
    ),
}


@pytest.mark.parametrize(("table", "routes"), LISTS.values(), ids=LISTS)
def test_a_list_that_is_no_line_is_a_flexible_shop(table, routes):
    problem = read_grid(table)
    assert (routes_of(problem), problem.warnings) == (routes, ())
    with pytest.raises(InputError, match=r"no-wait flow does not model .*flexible"):
        read_grid(table, flow="no-wait")


@pytest.mark.parametrize(
    "table",
    [
        "Job|Machine|Time|Järjestys; A|Y|9|20; A|X|5|10; B|X|7|10; B|Y|4|20",
        "Order|Plant|Op|Machine|Planned work|Rev|Lot no; 7|22|10|X|5|1|3; 7|22|20|Y|9|1|3;"
        "8|22|10|X|7|1|4; 8|22|20|Y|4|1|4",
        "Product|Order|Op|Machine|Time; P|1|10|X|5; P|1|20|Y|9; P|2|10|X|7; P|2|20|Y|4",
        "Job|Department|Machine|Time; A|Shop|X|5; A|Shop|Y|9; B|Shop|X|7; B|Shop|Y|4",
    ],
)
def test_a_list_with_one_route_stays_a_line_whatever_else_it_has(table):
    problem = read_grid(table)
    assert (problem.flow, problem.machines, problem.times) == ("buffered", ("X", "Y"), ((5, 9), (7, 4)))


@pytest.mark.parametrize("seed", range(12))
def test_any_shop_is_read_back_from_its_shuffled_operations(seed):
    shop = random_shop(seed, data=("lot-setups", "due"), jobs=5, steps=4, machines=4, share=1)
    rows = [
        [job, 10.0 * number, each.where, float(each.setup), float(each.time), float(due)]
        for job, route, due in zip(shop.jobs, shop.routes, shop.due, strict=True)
        for number, step in enumerate(route, 1)
        for each in step
    ]
    random.Random(seed).shuffle(rows)
    problem = read_grid([["Job", "Step", "Machine", "Setup", "Time", "Due"], *rows], flow="flexible")

    def by_job(each):
        routes = ([set(step) for step in route] for route in each.routes)
        return dict(zip(each.jobs, zip(routes, each.due, strict=True), strict=True))

    assert by_job(problem) == by_job(shop)


def test_routes_that_only_the_order_of_the_rows_gives_get_a_warning():
    table = "Job|Machine|Time; A|X|5; A|Y|9; B|Y|7; B|X|4"
    assert "order of its rows" in warned(read_grid(table))
    assert read_grid(table, machines=["X", "Y"]).times == ((5, 9), (4, 7))


def test_numbers_beside_each_operation_are_named_until_they_have_a_role():
    table = "Job|Machine|Time|Asetus; A|X|5|3; A|Y|9|1; B|X|7|2; B|Y|4|6"
    assert '"Asetus" has a number for each operation' in warned(read_grid(table))
    problem = read_grid(table, roles={"Asetus": "setup"}, flow="flexible")
    assert (routes_of(problem), problem.warnings) == (["X 5+3, Y 9+1", "X 7+2, Y 4+6"], ())


def test_a_column_that_may_be_the_machine_is_a_question():
    table = f"Job|Step|Kone|Time; {CROSSING}"
    with pytest.raises(Question, match="names the machine") as asked:
        read_grid(table)
    assert routes_of(read_grid(table, **asked.value.readings[0].changes)) == ROUTES


SETUPS = "Job|Machine|Setup (h)|Run (min)|Qty|Family; A|X|1|5|2|Red; A|Y|2|9; B|X|3|7|1|Blue; B|Y|0|4"


@pytest.mark.parametrize("flow", ["buffered", "flexible"])
def test_a_setup_beside_an_operation_is_charged_once_on_top_of_any_changeover(flow):
    problem = read_sheets({"flow": flow}, Jobs=SETUPS, Setups="Machine|From|To|Time; X|Red|Blue|30")
    schedule = evaluate(problem)
    assert [(each.start, each.end) for each in schedule.operations] == [
        (60, 70),
        (120, 138),
        (280, 287),
        (287, 291),
    ]
    assert "once for the lot" in said(problem)


def test_the_sources_name_the_cell_and_factor_of_each_time_and_setup():
    draft = draft_of(SETUPS, flow="flexible")
    problem, [each] = finish(draft), draft.sources.routes[1][0]
    assert problem.routes[1][0] == (("X", 7, 180),)
    assert (each.source.sheet, each.source.spots, each.source.factor) == ("Jobs", [Spot(3, 3)], 1)
    assert (each.setup_source.spots, each.setup_source.factor) == ([Spot(3, 2)], 60)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Job|Machine|Time; A|X|5; A|Y|9; A|Y|9; B|X|7; B|Y|4", "B4.*there already"),
        ("Job|Step|Machine|Time; A|1|X|5; A|1|X|6; B|1|X|7; B|2|Y|4", "C3.*in C2 too"),
        ("Job|Step|Machine|Time; A|1|X|5; A||Y|6; B|1|X|7; B|2|Y|4", "B3.*number of this step"),
        ("Job|Step|Machine|Time; A|1|X|5; A|2|Y|6; A|3|X|soon; B|1|X|7", "D4.*must be a number"),
        ("Job|Step|Machine|Setup|Time; A|1|X|3|0; A|2|Y|1|6; A|3|X|1|2; B|1|X|1|7", "E2.*setup, but no time"),
        ("Job|Machine|Setup|Time; A|X|-1|5; A|Y|1|6; B|X|1|7; B|Y|1|4", "C2.*negative"),
        ("Order|Item|Op|Machine|Time; A|P|1|X|5; A|Q|1|Y|6; B|P|1|X|7; B|P|2|Y|4", "B3.*job of its own"),
        ("Job|Step|Machine|Time; A|1|M1, M2|5; A|2|Z|9; B|1|M1|7; B|2|Z|4", "C2.*several machines"),
        ("Job|Machine 1|Time 1|Machine 2|Time 2; A|X|5|Y|9; A|Y|4|X|7", "A3.*that name too"),
    ],
)
def test_a_bad_cell_is_named_with_its_remedy(table, message):
    with pytest.raises(InputError, match=message):
        read_grid(table)
