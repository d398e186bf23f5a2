"""Seeded random input. XLFLOW_READING_ROUNDS sets how much, for a longer run."""

import os
from contextlib import suppress
from random import Random

import xlflow
from tests.reading.formats.test_benchmark_layouts import DATES, LIBRARY, SETUPS, TAILLARD
from tests.reading.habits import save, write_problem
from tests.reading.locate.test_layouts import AMBIGUOUS, OBVIOUS
from tests.reading.setups.test_setups import FORMS, JOBS
from tests.reading.tables import book_of, grid
from tests.reading.test_samples import SAMPLES
from xlflow.cells.grid import Area, Spot
from xlflow.cells.values import cell_value
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices, Question
from xlflow.reading.workbook import read_book

SEEDS = range(int(os.environ.get("XLFLOW_READING_ROUNDS", "600")))

SCRAPS = [
    *(
        None,
        None,
        0,
        1,
        2,
        3,
        -1,
        1e300,
        float("inf"),
        float("nan"),
        "",
        "-",
        "1,234",
        "1.5",
        "2:30",
        "12 min",
        "²",
        "٣",
    ),
    *(
        "Job",
        "Machine",
        "Time",
        "Total",
        "Due",
        "Unload",
        "Load",
        "From",
        "To",
        "Start",
        "A",
        "M1",
        "(h)",
        "min",
        "/",
    ),
    *(
        cell_value(0.1, "h:mm"),
        cell_value(5e4, "d-m-yy"),
        cell_value("#N/A", formula="=X"),
        cell_value(3, formula="=SUM(A1:A2)"),
    ),
]
BYTES = [
    b'"',
    b"\n",
    b"\r",
    b"\0",
    b",",
    b";",
    b"\t",
    b" ",
    b"-",
    b"9" * 30,
    b"\xff\xfe",
    b"\xe4",
    b"sep=",
    b"0 1",
]


def test_random_habits_give_the_same_problem_or_a_question_and_never_another(tmp_path):
    questions = 0
    for seed in SEEDS:
        chance = Random(seed)
        written = write_problem(chance)
        path = save(chance, written, tmp_path / "plan")
        try:
            problem = xlflow.read(path)
        except Question:
            questions += 1
        else:
            assert (problem.times, problem.due, problem.weight) == (
                written.times,
                written.due,
                written.weight,
            ), seed
    assert questions < len(SEEDS) / 20


def mangled_table(chance, text):
    rows = grid(text)
    for _ in range(chance.randint(0, 6)):
        row = chance.choice(rows)
        place = chance.randint(0, len(row))
        row[place : place + chance.randint(0, 2)] = chance.choices(SCRAPS, k=chance.randint(0, 2))
        if chance.random() < 0.2:
            rows.insert(chance.randint(0, len(rows)), chance.choice([[], list(row)]))
    return rows


def test_mangled_tables_raise_only_our_own_errors():
    tables = [*OBVIOUS.values(), *(table for table, _ in AMBIGUOUS.values())]
    read = 0
    for seed in SEEDS:
        chance = Random(seed)
        sheets = {"Jobs": mangled_table(chance, chance.choice(tables))}
        if seed % 4 == 0:
            sheets = {"Jobs": JOBS, "Setups": mangled_table(chance, chance.choice([*FORMS.values()]))}
        area = Area(
            Spot(chance.randint(0, 2), chance.randint(0, 2)), Spot(chance.randint(2, 6), chance.randint(2, 4))
        )
        options = [
            {},
            {},
            {"jobs_in": "rows"},
            {"jobs_in": "columns"},
            {"area": area},
            {"ignore": ["A"]},
            {"machines": ["B"]},
        ]
        with suppress(xlflow.InputError):
            read += len(finish(read_book(book_of(**sheets), Choices(**chance.choice(options)))).jobs) > 0
    assert len(SEEDS) / 10 < read < len(SEEDS)


def test_mangled_text_files_raise_only_our_own_errors(tmp_path):
    originals = [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix in (".csv", ".txt")]
    originals += [text.encode() for text in (TAILLARD, SETUPS, DATES, LIBRARY, "Job M1 M2\nA 5 9\nB 7 4")]
    read = 0
    for seed in SEEDS:
        chance = Random(seed)
        content = bytearray(chance.choice(originals))
        for _ in range(chance.randint(1, 4)):
            place = chance.randint(0, len(content))
            content[place : place + chance.choice([0, 1, 8, 200])] = chance.choice(
                [*BYTES, b"", chance.randbytes(2)]
            )
        (tmp_path / "plan").write_bytes(content)
        with suppress(xlflow.InputError):
            read += len(xlflow.read(tmp_path / "plan").jobs) > 0
    assert len(SEEDS) / 20 < read < len(SEEDS)
