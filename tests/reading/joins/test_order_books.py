"""Orders on one sheet, and their products' times or routings on another."""

import json
import random
from pathlib import Path

import pytest

import xlflow
from tests.reading.tables import book_of, routes_of, said, warned
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.core.faults import CellError
from xlflow.reading.workbook import read_book

SAMPLES = Path(__file__).parents[2] / "data" / "flexible-samples"
ORDERS = "Order|Product|Quantity|Due; 41|Gate|4|130; 42|Post|6|90; 43|gate|2|165"
PRODUCTS = "Product|Saw|Drill; Post|2|6; Rail|soon|8; Gate|9|3"
ROUTINGS = "Product|Step|Machine|Time; Gate|20|Drill|3; Gate|10|Saw|9; Post|10|Saw|2; Post|20|Drill|6"
PLAIN = xlflow.Problem(
    [[9, 3], [2, 6], [9, 3]],
    jobs=[41, 42, 43],
    machines=["Saw", "Drill"],
    quantity=[4, 6, 2],
    due=[130, 90, 165],
)


def read(choices=None, **sheets):
    return finish(read_book(book_of(**sheets), choices or Choices()))


@pytest.mark.parametrize("name", ["order-book.xlsx", "order-book-with-routings.xlsx"])
def test_the_sample_order_books(name):
    case = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))[name]
    problem = xlflow.read(SAMPLES / name, flow=case["args"][1] if case["args"] else None)
    measures = xlflow.evaluate(problem).measures
    assert (problem.flow, len(problem.jobs), len(problem.machines)) == (
        "flexible",
        case["jobs"],
        case["machines"],
    )
    assert {measure: measures[measure] for measure in case["listed_order"]} == case["listed_order"]
    assert problem.warnings == ()


FORMS = {
    "a row for each product": PRODUCTS,
    "a column for each product": "Product|Post|Gate; Saw|2|9; Drill|6|3",
    "a title and descriptions": "For one; ; Item|Description|Saw|Drill; Post|Tall|2|6; Gate|Wide|9|3",
    "a row for each operation": f"{ROUTINGS}; Rail|10|Drill|1; Rail|20|Saw|1; Rail|30|Oven|",
    "the product last": "Rate|Note|Time|Machine|Step|Product; ||9|Saw|1|Gate; ||3|Drill|2|Gate;"
    "||2|Saw|1|Post; ||6|Drill|2|Post",
    "merged names": "Product|Machine|Time; Gate|Saw|9; |Drill|3; Post|Saw|2; |Drill|6",
    "unknown headings": "Tuote|Vaihe|Kone|Aika; " + ROUTINGS.partition(";")[2],
}


@pytest.mark.parametrize("products", FORMS.values(), ids=FORMS)
@pytest.mark.parametrize("sheet", [None, "Sheet1", "Sheet2"])
def test_orders_take_their_products_times_whichever_sheet_is_pointed_at(products, sheet):
    problem = read(Choices(sheet=sheet), Sheet1=products, Sheet2=ORDERS)
    assert (problem, problem.warnings) == (PLAIN, ())
    assert '3 orders for 2 products, joined by "Product" to sheet "Sheet1"' in said(problem)


@pytest.mark.parametrize("flow", ["buffered", "blocking", "no-wait", "flexible"])
def test_an_order_book_is_the_job_table_that_it_stands_for(flow):
    rng = random.Random(flow)
    for _ in range(10):
        times = {f"P{k}": [rng.randint(1, 30) for _ in "123"] for k in range(rng.randint(1, 4))}
        orders = [(f"O{k}", rng.choice([*times]), rng.randint(1, 9)) for k in range(rng.randint(1, 6))]
        machines = ["Saw", "Drill", "Paint"]
        rows = [[name, k + 1, machines[k], each[k]] for name, each in times.items() for k in range(3)]
        listed = [["Product", "Step", "Machine", "Time"], *rng.sample(rows, len(rows))]
        grid = [["Product", *machines], *([name, *each] for name, each in times.items())]
        table = [["Job", *machines, "Quantity"], *([job, *times[each], n] for job, each, n in orders)]
        expected = xlflow.evaluate(read(Choices(flow), Jobs=table)).operations
        for products in (listed, grid):
            problem = read(
                Choices(flow), Orders=[["Order", "Product", "Quantity"], *orders], Products=products
            )
            assert xlflow.evaluate(problem).operations == expected


def test_an_order_whose_product_has_no_routing_names_both_sheets():
    with pytest.raises(CellError, match=r'"Orders", cell B5 holds "Sill".*"Routings"'):
        read(Orders=f"{ORDERS}; 44|Sill|1|9", Routings=ROUTINGS)
    with pytest.raises(CellError, match=r'"Orders", cell B2 holds "Sill".*"Routings"'):
        read(Orders="Order|Product|Quantity; 44|Sill|1", Routings=ROUTINGS)


def test_a_total_and_a_finished_order_need_no_routing():
    orders = "Order|Product|Quantity|Done; 40|Sill|1|yes; 41|Gate|4; 42|Post|6|yes; 43|Post|1; Total||12"
    problem = read(Orders=orders, Products=PRODUCTS)
    assert (problem.jobs, problem.times) == (("41", "43"), ((9, 3), (2, 6)))


@pytest.mark.parametrize(
    ("orders", "products", "faults"),
    [
        (f"{ORDERS}; 44|Rail|x|9", PRODUCTS, [("Orders", "C5"), ("Products", "B3")]),
        (ORDERS, f"{PRODUCTS}; Post|1|1", [("Products", "A5")]),
        (f"{ORDERS}; 44||3|9", PRODUCTS, [("Orders", "B5")]),
        (ORDERS, f"{ROUTINGS}; Post|30|Oven|-4", [("Products", "D6")]),
    ],
)
def test_a_bad_cell_is_named_on_its_own_sheet(orders, products, faults):
    with pytest.raises(CellError) as refusal:
        read(Orders=orders, Products=products)
    assert [(fault.sheet, str(fault.spot)) for fault in refusal.value.faults] == faults


@pytest.mark.parametrize(
    "products",
    [
        "Product|Saw (pcs/h)|Drill (pcs/h); Gate|2|8; Post|3|12",
        "Pieces per hour; Product|Saw|Drill; Gate|2|8; Post|3|12",
        "Product|Step|Machine|Pieces per hour|Cost per hour; Gate|1|Saw|2|50; Gate|2|Drill|8|70;"
        "Post|1|Saw|3|50; Post|2|Drill|12|70",
        "Product|Machine|Hours per 24 pieces; Gate|Saw|12; Gate|Drill|3; Post|Saw|8; Post|Drill|2",
    ],
)
def test_rates_give_the_time_for_one_piece(products):
    problem = read(Orders=ORDERS, Products=products)
    assert [each.end - each.start for each in xlflow.evaluate(problem).operations] == [
        2,
        0.5,
        2,
        0.5,
        1,
        0.25,
    ]
    assert "Times are in hours" in said(problem)


def test_a_setup_for_each_step_is_charged_once_for_the_lot_in_its_own_unit():
    routings = (
        "Product|Machine|Setup (h)|Run (min); Gate|Saw|1|9; Gate|Drill|2|3; Post|Saw|0|2; Post|Drill|0|6"
    )
    problem = read(Orders="Order|Product|Qty; A|Gate|4; B|Post|1", Routings=routings)
    assert [each.end for each in xlflow.evaluate(problem).operations] == [96, 132, 98, 138]


def test_each_step_may_have_a_unit_of_its_own():
    routings = "Product|Machine|Time|Unit; Gate|Saw|9|min; Gate|Drill|1|h; Post|Saw|2|min; Post|Drill|6|min"
    assert read(Orders="Order|Product|Qty; A|Gate|4; B|Post|1", Routings=routings).times == ((9, 60), (2, 6))


@pytest.mark.parametrize("name", ["Setups", "Washing"])
def test_the_product_is_the_family_if_the_setups_name_products(name):
    setups = "All|Gate|Post|Rail; Gate||5|1; Post|7||1; Rail|1|1"
    problem = read(Orders=ORDERS, Products=PRODUCTS, **{name: setups})
    assert (problem.family, problem.setups[0][1][0]) == (("Gate", "Post", "Gate"), 7)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Products": "Product|Family|Saw|Drill; Post|red|2|6; Gate|blue|9|3"},
        {"Routings": ROUTINGS, "Products": "Product|Family|Price; Post|red|20; Gate|blue|90"},
    ],
)
def test_an_order_is_of_its_products_family(sheets):
    problem = read(Orders=ORDERS, Setups="From|To|Time; red|blue|5; blue|red|6", **sheets)
    assert (problem.family, problem.times) == (("blue", "red", "blue"), PLAIN.times)


def test_setups_for_a_work_centre_hold_on_each_of_its_machines():
    setups = "Machine|From|To|Time; Saw|Gate|Post|5; Saw 2|Gate|Post|8; Oven|Gate|Post|1"
    routings, machines = f"{ROUTINGS}; Rail|10|Oven|4", "Stage|Count; Saw|3; Drill|1; Oven|2"
    problem = read(Orders=ORDERS, Routings=routings, Machines=machines, Setups=setups)
    by_machine = {name: matrix[0][1] for name, matrix in zip(problem.machines, problem.setups, strict=True)}
    assert [by_machine[name] for name in ("Saw 1", "Saw 2", "Saw 3", "Drill")] == [5, 8, 5, 0]


def test_the_products_may_count_the_machines_and_give_a_time_for_each():
    products = [["Product", "Saw setup", "Saw", "Drill"], ["Gate", 10, 9, "3; 4"], ["Post", 20, 2, "6; -"]]
    problem = read(Orders=ORDERS, Products=[*products, ["Machines", None, 3, None]])
    assert problem.machines == ("Saw 1", "Saw 2", "Saw 3", "Drill 1", "Drill 2")
    assert problem.routes[:2] == (
        ((("Saw", 9, 10),), (("Drill 1", 3, 0), ("Drill 2", 4, 0))),
        ((("Saw", 2, 20),), (("Drill 1", 6, 0),)),
    )


def test_orders_may_be_in_progress_and_a_machine_that_none_needs_may_stop():
    orders = (
        "Order|Product|Qty|Steps done|Running on|Time left; A|Gate|3|1; B|Post|2||Saw|1; C|Gate|1||Drill|2"
    )
    problem = read(Orders=orders, Routings=f"{ROUTINGS}; Rail|10|Oven|4", Stops="Machine|From|To; Oven|1|2")
    assert (problem.steps_done, problem.running) == ((1, 0, 1), (None, ("Saw", 1), ("Drill", 2)))


def test_a_misspelt_step_and_a_missing_quantity_get_warnings():
    problem = read(Orders=ORDERS.replace("|6|", "||"), Routings=ROUTINGS.replace("Gate|20", "Gtae|20"))
    assert '"Gtae" is taken for another product' in warned(problem)
    assert "No quantity in C3" in warned(problem)


@pytest.mark.parametrize("orders", ["Order|Product|Quantity", "Order|Quantity; 41|4; 42|6"])
def test_products_are_not_planned_in_place_of_orders_that_name_none(orders):
    with pytest.raises(Question, match='"Orders" has no orders for the products'):
        read(Orders=orders, Routings=ROUTINGS)


def test_two_lines_of_one_order_are_two_jobs():
    problem = read(Orders="Order|Product|Qty; A|Gate|1; A|Post|2", Routings=ROUTINGS)
    assert (problem.jobs, problem.times) == (("A", "A (2)"), PLAIN.times[:2])


def test_a_demand_for_some_products_needs_no_order_numbers():
    problem = read(Demand="Product|Quantity; Gate|3; Post|2", Products=PRODUCTS)
    assert (problem.jobs, problem.quantity) == (("Gate", "Post"), (3, 2))
    assert 'does not list them: "Rail"' in warned(problem)


def test_unknown_numbers_beside_the_orders_are_asked_about_until_all_is_clear():
    book = {"Tilaukset": "Tilaus|Tuote|Määrä|Takaraja;" + ORDERS.partition(";")[2]}
    book["Tuotteet"] = "Tuote|Saha|Pora; Post|2|6; Gate|9|3"
    choices = Choices()
    for heading, role in (("Määrä", "quantity"), ("Takaraja", "due")):
        with pytest.raises(Question, match=heading) as asked:
            read(choices, **book)
        [answer] = [each for each in asked.value.readings if each.changes["roles"][heading] == role]
        choices = answer.applied_to(choices)
    problem = read(choices, **book)
    assert (problem.times, problem.quantity, problem.due) == (PLAIN.times, PLAIN.quantity, PLAIN.due)


def test_a_job_table_is_not_joined_to_a_list_of_its_products():
    jobs = "Order|Product|Saw|Drill|Qty; A|Gate|1|2|3; B|Post|4|5|6"
    problem = read(Choices(sheet="Jobs"), Jobs=jobs, Products="Product|Cut|Weld; Gate|9|3; Post|2|6")
    assert (problem.machines, problem.times) == (("Saw", "Drill"), ((1, 2), (4, 5)))


def test_what_the_routings_have_and_the_model_lacks_is_named():
    routings = "Product|Machine|Time|Operators|Lot size; Gate|Saw|9|2|50; Gate|Drill|3|1|50;"
    problem = read(Orders=ORDERS, Routings=routings + "Post|Saw|2|1|20; Post|Drill|6|1|20")
    assert problem == PLAIN
    assert "operators, who are not modelled" in warned(problem)
    assert '"Lot size" is left out, and the times are taken for one piece' in warned(problem)


def test_several_sheets_of_orders_are_a_question():
    sheets = {"May": ORDERS, "June": "Order|Product|Quantity; 50|Post|1", "Routings": ROUTINGS}
    with pytest.raises(Question, match='sheet="June"'):
        read(**sheets)
    assert read(Choices(sheet="May"), **sheets) == PLAIN


def test_the_draft_says_which_sheet_and_cell_each_number_came_from():
    draft = read_book(book_of(Orders=ORDERS, Products=PRODUCTS), Choices())
    finish(draft)
    sources = draft.sources
    cells = [(each.sheet, *map(str, each.spots)) for each in (sources.times[1], sources.special["quantity"])]
    assert cells == [("Products", "C4", "C2", "C4"), ("Orders", "C2", "C3", "C4")]
    assert [f"{key.sheet}!{key.spot}" for key in sources.keys][2:] == [
        "Orders!B4",
        "Products!A4",
        "Products!A2",
    ]


def test_text_files_are_joined_too(tmp_path):
    tables = {"orders": ORDERS, "routings": ROUTINGS, "machines": "Stage|Count; Saw|2; Drill|1"}
    tables["stops"] = "Machine|From|To; Drill|10|20"
    for name, table in tables.items():
        (tmp_path / name).write_text(table.replace("; ", "\n").replace("|", ","))
    orders, routings, machines, stops = (tmp_path / name for name in tables)
    assert xlflow.read(orders, routings=routings) == PLAIN
    problem = xlflow.read(orders, routings=routings, machine_table=machines, stops=stops)
    assert (problem.machines, problem.stops) == (("Saw 1", "Saw 2", "Drill"), (("Drill", 10, 20),))
    with pytest.raises(xlflow.InputError, match="stops cannot be joined to orders"):
        xlflow.read(orders, routings=stops)


ROUTE_IN_A_ROW = "Product|Machine 1|Time 1|Machine 2|Time 2; Gate|Saw|9|Drill|3; Post|Drill|6|Saw|2"


def test_products_with_their_routes_in_one_row_each_keep_their_own_machines():
    problem = read(Orders=ORDERS, Routings=f"{ROUTE_IN_A_ROW}; Rail|Oven|4")
    assert routes_of(problem) == ["Saw 9, Drill 3", "Drill 6, Saw 2", "Saw 9, Drill 3"]
    assert (problem.quantity, problem.warnings) == (PLAIN.quantity, ())


def test_two_such_rows_for_one_product_are_refused():
    with pytest.raises(CellError, match='"Routings", cell A4'):
        read(Orders=ORDERS, Routings=f"{ROUTE_IN_A_ROW}; Gate|Drill|1|Saw|1")


@pytest.mark.parametrize("columns", [("Machine", "Setup", "Time"), ("Machine", "Time", "Setup")])
def test_each_step_in_such_a_row_has_its_own_setup(columns):
    steps = {"Gate": [("Saw", 10, 9), ("Drill", 20, 3)], "Post": [("Drill", 30, 6), ("Saw", "", 2)]}
    rows = [["Product", *(f"{each} {step}" for step in (1, 2) for each in columns)]]
    for product, route in steps.items():
        cells = [dict(zip(("Machine", "Setup", "Time"), step, strict=True)) for step in route]
        rows.append([product, *(str(step[each]) for step in cells for each in columns)])
    routings, routes = ";".join(map("|".join, rows)), ["Saw 9+10, Drill 3+20", "Drill 6+30, Saw 2"]
    assert routes_of(read(Orders=ORDERS, Routings=routings))[:2] == routes
    assert routes_of(read(Choices(jobs_in="rows"), Jobs=routings)) == routes
