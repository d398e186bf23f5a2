"""Finding the table, and its direction."""

import pytest

from tests.reading.tables import book_of, read_grid, said, warned
from xlflow import InputError
from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Cells, Spot
from xlflow.cells.values import cell_value
from xlflow.cli.flags import as_flag
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.workbook import read_book

pytestmark = pytest.mark.usefixtures("worded_as_flags")

TIMES = ((5, 9), (7, 4), (8, 6))
PLAIN = "Job|Saw|Drill; A|5|9; B|7|4; C|8|6"

OBVIOUS = {
    "plain": PLAIN,
    "titles": f"Week 12; Printed:|2027; {PLAIN}",
    "a title in two cells": f"Acme Ltd||Line 2; {PLAIN}",
    "parameters above": f"Jobs|3; Machines|2; ; {PLAIN}",
    "parameters right above": f"Jobs|3; Machines|2; {PLAIN}",
    "away from the corner": ";; ||Job|Saw|Drill; ||A|5|9; ||B|7|4; ||C|8|6",
    "a note below": f"{PLAIN}; ; All times are estimates",
    "a remark right below": f"{PLAIN}; Checked by:|Quality",
    "a note beside": "Job|Saw|Drill||Fill in; A|5|9||every cell; B|7|4; C|8|6",
    "a note on the left": "Read me||Job|Saw|Drill; first||A|5|9; ||B|7|4; ||C|8|6",
    "an empty row under the header": "Job|Saw|Drill; ; A|5|9; B|7|4; C|8|6",
    "an empty row among the jobs": "Job|Saw|Drill; A|5|9; ; B|7|4; C|8|6",
    "double spacing": "Job|Saw|Drill; ; A|5|9; ; B|7|4; ; C|8|6",
    "empty columns": "Job||Saw||Drill; A||5||9; B||7||4; C||8||6",
    "headings merged down": "Job|Machines; |Lark|Wren; A|5|9; B|7|4; C|8|6",
    "numbered machines under a caption": "|Machine; Job|1|2; A|5|9; B|7|4; C|8|6",
    "a row of units": "Job|Saw|Drill; |min|min; A|5|9; B|7|4; C|8|6",
    "text columns": "Job|Customer|Saw|Remark|Drill; A|Acme|5|rush|9; B|Bolt|7||4; C|Cog|8||6",
    "totals": "Job|Saw|Drill|Total; A|5|9|14; B|7|4|11; C|8|6|14; Total|20|19|39",
    "totals after a gap": f"{PLAIN}; ; Sum|20|19; Average|6.67|6.33",
    "totals on top": "Job|Saw|Drill; Total|20|19; A|5|9; B|7|4; C|8|6",
    "subtotals": "Job|Saw|Drill; A|5|9; B|7|4; Subtotal|12|13; C|8|6; Subtotal|8|6; Total|20|19",
    "a running number and a name": "No.|Name|Saw|Drill; 1|Gear|5|9; 2|Cog|7|4; 3|Pin|8|6",
    "numeric ids": "Order no|Saw|Drill; 9|5|9; 4|7|4; 6|8|6",
    "numeric ids under no heading": "|Saw|Drill; 9|5|9; 4|7|4; 6|8|6",
    "an index from pandas": "|Job|Saw|Drill; 0|A|5|9; 1|B|7|4; 2|C|8|6",
    "a line of dashes": "Job|Saw|Drill; -|-|-; A|5|9; B|7|4; C|8|6",
    "no names": "Lark|Wren; 5|9; 7|4; 8|6",
    "no header": "Job 1|5|9; Job 2|7|4; Job 3|8|6",
    "machines with no header": "M1|5|7|8; M2|9|4|6",
    "lettered machines": "Job|A|B; 1|5|9; 2|7|4; 3|8|6",
    "jobs in columns": "Machine|Gear|Cog|Pin; Lark|5|7|8; Wren|9|4|6",
    "jobs in columns with no machine names": "J1|J2|J3; 5|7|8; 9|4|6",
    "Job heads a row of numbers": "Job|1|2|3; Machine A|5|7|8; Machine B|9|4|6",
    "Job heads a row of letters": "Job|A|B|C; Cutting|5|7|8; Sewing|9|4|6",
    "totals of jobs in columns": "|J1|J2|J3|Total; M1|5|7|8|20; M2|9|4|6|19; Total|14|11|14|39",
    "two label columns for machines": "No|Machine|Gear|Cog|Pin; 1|Lark|5|7|8; 2|Wren|9|4|6",
    "a textbook": "jobs|1|2|3; p1j|5|7|8; p2j|9|4|6",
    "a textbook on its side": "j|p1j|p2j; 1|5|9; 2|7|4; 3|8|6",
    "a corner for both": "Job \\ Machine|1|2; 1|5|9; 2|7|4; 3|8|6",
    "a row for each operation": "Job|Machine|Time; A|X|5; A|Y|9; B|X|7; B|Y|4; C|X|8; C|Y|6",
    "operations by machine": "Machine|Job|Minutes; 1|1|5; 1|2|7; 1|3|8; 2|1|9; 2|2|4; 2|3|6",
    "operations with steps": "Job|Step|Station|Time; A|2|Y|9; A|1|X|5; B|1|X|7; B|2|Y|4; C|2|Y|6; C|1|X|8",
    "operations under merged jobs": "Job|Machine|Time; A|X|5; |Y|9; B|X|7; |Y|4; C|X|8; |Y|6",
    "operations in unknown words": "Työ|Kone|Kesto; A|X|5; A|Y|9; B|X|7; B|Y|4; C|X|8; C|Y|6",
}


@pytest.mark.parametrize("table", OBVIOUS.values(), ids=OBVIOUS)
def test_a_table_that_is_obvious_to_a_person_needs_no_flag_and_no_warning(table):
    problem = read_grid(table)
    assert problem.times == TIMES
    assert problem.warnings == ()


DOUBTFUL = {
    "a result below": (f"{PLAIN}; Makespan|26", "Makespan"),
    "a parameter below": (f"{PLAIN}; ; Shift length|480", "A6:B6"),
    "a parameter beside": ("Job|Saw|Drill||Budget; A|5|9||480; B|7|4; C|8|6", "E1:E2"),
    "machines out of order": ("Job|M2|M1; A|5|9; B|7|4; C|8|6", "not by number"),
    "a nameless row of words": ("Job|Saw|Drill; |each|each; A|5|9; B|7|4; C|8|6", "no name and no numbers"),
    "unlabelled totals": (f"{PLAIN}; |20|19", "adds up"),
    "totals in unknown words": (f"{PLAIN}; Yhteensä|20|19", "Yhteensä"),
    "unused template rows": (f"{PLAIN}; D; E", '"D" in A5, "E" in A6'),
    "an unused machine": ("Job|Saw|Drill|M3; A|5|9; B|7|4; C|8|6", "M3"),
    "free times above the table": (f"Available from|0|30;; {PLAIN}", "Available from"),
    "pasted completion times": ("Job|M1|M2|C1|C2; A|5|9|5|14; B|7|4|12|18; C|8|6|20|26", "C2"),
    "unknown words": ("Työ|Saha|Pora; T-1|5|9; T-2|7|4; T-3|8|6", "--jobs-in"),
    "ids under an unknown word": ("Työ|Saha|Drill; 1|5|9; 2|7|4; 3|8|6", "job numbers"),
}


@pytest.mark.parametrize(("table", "warning"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_what_a_person_might_have_meant_otherwise_gets_a_warning(table, warning):
    problem = read_grid(table)
    assert problem.times == TIMES
    assert warning in warned(problem)


AMBIGUOUS = {
    "bare numbers": ("5|9; 7|4; 8|6", "--jobs-in rows"),
    "counts over bare numbers": ("3|2; 5|9; 7|4; 8|6", "--jobs-in rows"),
    "unknown names on both sides": ("|Gear|Cog|Pin; Lark|5|7|8; Wren|9|4|6", "--jobs-in columns"),
    "Job over letters, beside numbers": ("Job|1|2|3; A|5|7|8; B|9|4|6", "--jobs-in columns"),
    "two tables": (f"Job|Saw|Drill; X|1|1; Y|2|2; ; {PLAIN}", "--range A5:C8"),
    "two tables with no gap": (f"Job|Cut|Sew; X|1|1; Y|2|2; {PLAIN}", "--range A4:C7"),
    "two tables side by side": ("Job|M1|M2||Job|M1|M2; A|5|9||A|1|1; B|7|4||B|2|2; C|8|6", "--range A1:C4"),
    "one table in two parts": ("Job|Saw|Drill; A|5|9; B|7|4; ; Job|Saw|Drill; C|8|6", "--range A1:C6"),
    "Job beside codes": ("Order|A-17|A-18|B-40; Lark|5|7|8; Wren|9|4|6", "--jobs-in columns"),
    "a stale total": (f"{PLAIN}; Total|21|18", "--range A1:C4"),
    "ids or times": ("Työ|M1|M2; 9|5|9; 4|7|4; 6|8|6", "--machines M1,M2"),
}


@pytest.mark.parametrize(("table", "flags"), AMBIGUOUS.values(), ids=AMBIGUOUS)
def test_an_ambiguous_table_gets_a_question_whose_answer_settles_it(table, flags):
    with pytest.raises(Question) as asked:
        read_grid(table)
    (reading,) = [
        each
        for each in asked.value.readings
        if " ".join(map(as_flag, each.options)).replace('"', "") == flags
    ]
    assert flags in str(asked.value)
    assert read_grid(table, **reading.changes).times == TIMES


def test_the_table_around_the_active_cell_wins():
    problem = read_grid(f"Job|Saw|Drill; X|1|1; Y|2|2; ; {PLAIN}", near=Spot(6, 1))
    assert problem.times == TIMES
    assert problem.warnings == ()


def test_a_block_of_completion_formulas_is_not_a_rival():
    later = [cell_value(number, formula="=MAX(F2,G1)+C2") for number in (14, 18, 26)]
    rows = [["Job", "M1", "M2", None, "Job", "M1", "M2"]]
    rows += [[job, *times, None, job, 5, end] for job, times, end in zip("ABC", TIMES, later, strict=True)]
    problem = read_grid(rows)
    assert problem.times == TIMES
    assert "Not read: E1:G4" in said(problem)


def test_times_that_are_formulas_are_times():
    rows = [
        [job, *(cell_value(t, formula="=MAX(1,$H$1*Rates!B2)") for t in times)]
        for job, times in zip("ABC", TIMES, strict=True)
    ]
    assert read_grid([["Job", "Saw", "Drill"], *rows]).times == TIMES


def test_the_sheet_with_the_times_is_found_among_others():
    book = book_of(Notes="Read me", Prices="Product|Price; A|3; B|4", Plan=PLAIN)
    assert finish(read_book(book, Choices())).times == TIMES


def test_tables_on_two_sheets_are_a_question():
    book = book_of(**{"Week 1": "Job|M1; A|1", "Week 2": PLAIN})
    with pytest.raises(Question, match='--sheet "Week 2"') as asked:
        read_book(book, Choices())
    assert finish(read_book(book, asked.value.readings[1].applied_to(Choices()))).times == TIMES


def test_hidden_rows_and_columns_are_read_and_named():
    rows = [["Job", "Saw", "Drill"], ["A", 5, 9], ["B", 7, 4], ["C", 8, 6]]
    cells = Cells.of("plan", rows, hidden_rows=[2, 40], hidden_columns=[1])
    problem = finish(read_book(Book("plan", [Page("Jobs", lambda: cells)]), Choices()))
    assert problem.times == TIMES
    assert problem.warnings == (
        "Hidden or filtered rows were read like the others: 3.",
        "Hidden columns were read like the others: B.",
    )


def test_operations_carry_due_dates_and_may_skip_a_machine():
    problem = read_grid("Job|Machine|Time|Due; A|X|5|20; A|Y|9|20; A|Z|1|20; B|X|7|30; B|Z|2")
    assert (problem.times, problem.due) == (((5, 9, 1), (7, 0, 2)), (20, 30))
    assert "Y for B" in warned(problem)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("Job|Machine|Time|Due; A|X|5|20; A|Y|9|21; B|X|7|9; B|Y|4|9", "D3.*another value in D2"),
        ("Job|Saw|Drill; A; B", "no processing times yet"),
        ("Job|Saw|Drill; 1; 2; 3", "no processing times yet"),
        ("Job|Saw|Drill", "no processing times yet. Give each machine a column"),
        ("Product|Step|Machine|Setup|Time", "no processing times yet. Type each step"),
        ("Job|Saw|Drill|Due; A|5|9|1; B|||7", "B3 is empty. This job has no times"),
        ("Job|Saw|Drill; A|5|9; B|tbd|tbd; C|8|6", 'B3 holds "tbd"'),
        ("Job|Saw|Drill; A|soon|later; B|7|4; C|8|6", 'B2 holds "soon"'),
        ("Job|Saw||Drill; A|5|1|9; B|7|2|4", "C1 is empty.*need a heading"),
        ("Job|Saw|Saw; A|5|9; B|7|4", "C1.*has that name too"),
        ("Job|Saw|Drill; A|5|9; |7|4; C|8|6", "A3 is empty. Type a name"),
        ("Dear all; here is the plan", "has no job table"),
    ],
)
def test_a_table_that_cannot_be_read_says_why(table, message):
    with pytest.raises(InputError, match=message):
        read_grid(table)
