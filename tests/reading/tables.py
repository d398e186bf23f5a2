"""Small tables, written as text in the tests and read as a sheet or a file."""

import xlsxwriter

from xlflow.cells.book import Book, Page
from xlflow.cells.grid import Cells
from xlflow.reading import finish
from xlflow.reading.core.choices import Choices
from xlflow.reading.workbook import read_book


def grid(text):
    """Rows end at a line break or a semicolon, and cells at a bar. Plain numbers become numbers."""
    lines = text.strip("\n").replace(";", "\n").split("\n")
    return [[_typed(cell.strip()) for cell in line.split("|")] for line in lines]


def _typed(cell):
    return float(cell) if cell.lstrip("-").isdecimal() and (cell == "0" or cell[0] != "0") else cell


def book_of(**sheets):
    def page(name, rows):
        return Page(name, lambda: Cells.of(f'sheet "{name}"', grid(rows) if isinstance(rows, str) else rows))

    return Book("plan", [page(name, rows) for name, rows in sheets.items()])


def draft_of(rows, **choices):
    return read_book(book_of(Jobs=rows), Choices(**choices))


def read_grid(rows, **choices):
    return finish(draft_of(rows, **choices))


def write_workbook(path, **sheets):
    """A cell may be a pair of a value and its number format, or of a formula and its value."""
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, values in enumerate(grid(rows) if isinstance(rows, str) else rows):
                for column, value in enumerate(values):
                    if not isinstance(value, tuple):
                        sheet.write(row, column, value)
                    elif isinstance(value[0], str):
                        sheet.write_formula(row, column, value[0], None, value[1])
                    else:
                        sheet.write(row, column, value[0], workbook.add_format({"num_format": value[1]}))
    return path


def said(problem):
    return "\n".join(problem.origin.account)


def warned(problem):
    return "\n".join(problem.warnings)


def read_sheets(choices=None, **sheets):
    return finish(read_book(book_of(**sheets), Choices(**choices or {})))


def routes_of(problem):
    """Each job's route as text, such as "Saw 5, Old 9 or New 6+2", where +2 is a setup."""

    def spelt(step):
        return " or ".join(f"{where} {time}{f'+{setup}' * bool(setup)}" for where, time, setup in step)

    return [", ".join(map(spelt, route)) for route in problem.routes]
