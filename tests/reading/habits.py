"""A random problem, written down with a random mix of the habits that people have."""

import csv
import io
from dataclasses import dataclass
from random import Random

from tests.reading.tables import write_workbook

#: Job, machine, due, weight, total, time; some processes; and a code page.
LANGUAGES = [
    ("Job", "Machine", "Due", "Weight", "Total", "Time", "Saw Drill Paint Pack Anneal", "cp1252"),
    ("Pedido", "Máquina", "Entrega", "Peso", "Total", "Tiempo", "Corte Torno Pintura Horno Temple", "cp1252"),
    (
        "Auftrag",
        "Maschine",
        "Termin",
        "Gewicht",
        "Summe",
        "Dauer",
        "Sägen Fräsen Glühen Prüfen Ätzen",
        "cp1252",
    ),
    ("Zadanie", "Maszyna", "Termin", "Waga", "Razem", "Czas", "Cięcie Gięcie Kucie Montaż Piła", "cp1250"),
    ("Заказ", "Станок", "Срок", "Вес", "Итого", "Время", "Резка Сварка Ковка Сборка Отжиг", "cp1251"),
    ("工件", "机器", "交货期", "权重", "合计", "时间", "切割 焊接 退火 装配 包装", "gb18030"),
]
PARTS = ["Gear", "Shaft", "Cover", "Flange", "Lever", "Bracket", "Spindle", "Hub", "Axle"]


@dataclass
class Written:
    times: tuple
    due: tuple | None
    weight: tuple | None
    rows: list
    encoding: str


def write_problem(chance: Random) -> Written:
    job, machine, due_word, weight_word, total, time, processes, encoding = chance.choice(LANGUAGES)
    count, width = chance.randint(2, 9), chance.randint(2, 5)
    step = chance.choice([1, 1, 0.25])
    times = tuple(tuple(chance.randint(1, 99) * step for _ in range(width)) for _ in range(count))
    due = chance.choice([None, tuple(chance.randint(50, 400) for _ in times)])
    weight = chance.choice([None, None, tuple(chance.randint(1, 5) for _ in times)])
    jobs = _job_names(chance, job, count)
    machines = chance.choice([processes.split(), _numbered("M", 5), _numbered(f"{machine} ", 5)])[:width]
    extras = [[word, *values] for word, values in ((due_word, due), (weight_word, weight)) if values]

    if chance.random() < 0.15:
        rows = [[job, machine, time, *(extra[0] for extra in extras)]]
        for index, name in enumerate(jobs):
            rest = [extra[index + 1] for extra in extras]
            rows += [[name, *operation, *rest] for operation in zip(machines, times[index], strict=True)]
    else:
        is_turned = chance.random() < 0.4
        corner = chance.choice(
            [
                None,
                job,
                machine if is_turned else job,
                f"{machine}/{job}" if is_turned else f"{job}\\{machine}",
            ]
        )
        columns = [[name, *column] for name, column in zip(machines, zip(*times, strict=True), strict=True)]
        rows = _table(chance, [corner, *jobs], columns, extras, total, is_turned)
    return Written(times, due, weight, _surrounded(chance, rows), encoding)


def _numbered(prefix, count):
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def _job_names(chance, word, count):
    ids = [chance.sample(range(10, 99), count), [*range(1, count + 1)], _numbered("K-10", count)]
    return chance.choice(
        [*ids, _numbered("J", count), _numbered(f"{word} ", count), [*"ABCDEFGHI"][:count], PARTS[:count]]
    )


def _table(chance, names, machines, extras, total, is_turned):
    columns = [*machines, *extras] if chance.random() < 0.7 else [*extras, *machines]
    if chance.random() < 0.25:
        columns.append([total, *map(sum, zip(*(machine[1:] for machine in machines), strict=True))])
    if chance.random() < 0.2:
        columns.insert(
            chance.randint(0, len(columns)), ["Price", *(chance.randint(100, 900) for _ in names[1:])]
        )
    if chance.random() < 0.2 and not is_turned:
        columns.insert(
            chance.randint(0, len(columns)),
            ["Customer", *(chance.choice(["Acme", "Bolt & Co"]) for _ in names[1:])],
        )
    columns.insert(0, names)
    if chance.random() < 0.2 and names[0] and not is_turned:
        columns.insert(0, ["No.", *range(1, len(names))])
    if chance.random() < 0.25:
        columns = [
            [*column, total if column is names else sum(column[1:]) if column in machines else None]
            for column in columns
        ]
    return columns if is_turned else [list(row) for row in zip(*columns, strict=True)]


def _surrounded(chance, rows):
    case = chance.choice([str, str, str.upper, str.lower])
    rows = [[case(cell) if isinstance(cell, str) else cell for cell in row] for row in rows]
    if chance.random() < 0.2:
        gap = chance.randint(1, len(rows[0]) - 1)
        rows = [[*row[:gap], None, *row[gap:]] for row in rows]
    if chance.random() < 0.2:
        rows.insert(chance.randint(1, len(rows) - 1), [])
    above = chance.choice(
        [
            [],
            [["Plan for week 12"]],
            [["Plan"], []],
            [["Printed:", 2027], []],
            [["Runs", 30], ["Seed", 7], []],
        ]
    )
    below = chance.choice([[], [], [[], ["Check with the foreman"]], [[], ["Unit:", "min"]], [["Draft"]]])
    margin = [None] * chance.choice([0, 0, 2])
    return [[*margin, *row] for row in (*above, *rows, *below)]


def save(chance: Random, written: Written, path):
    separator = chance.choice([",", ";", "\t", "workbook"])
    mark = "." if separator == "," else chance.choice(".,")

    def as_text(cell):
        return f"{cell:g}".replace(".", mark) if isinstance(cell, int | float) else cell

    if separator == "workbook":
        spell = chance.choice([as_text, lambda cell: cell])
        return write_workbook(path, Notes="Read me first", Plan=[[*map(spell, row)] for row in written.rows])
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    writer.writerows(map(as_text, row) for row in written.rows)
    path.write_bytes(
        text.getvalue().encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", written.encoding]))
    )
    return path
