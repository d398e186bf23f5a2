"""What a person does in the stand-in for Excel, and what they then see."""

import psutil

from tests.excel.office import Control, wait_for

TABLE = [["Job", "Saw", "Drill", "Paint"], ["Shelf", 3, 1, 2], ["Table", 4, 5, 1], ["Chair", 2, 4, 7]]


def click(office, button, tag=""):
    """And wait for the end of what it starts."""
    if len(office.books):
        office.activate(office.books.active)
    office.run(f"Ribbon.On{button}", Control(tag=tag))
    settle(office)


def settle(office):
    wait_for(lambda: office.statuses[-1:] in ([], [""]) and not office.busy, 180)


def marked(sheet, marker):
    return next(each for each in sheet.names if each.name.endswith(f"!xlflow_{marker}")).refers_to_range


def answer_on(sheet):
    return marked(sheet, "value").value, marked(sheet, "status").value


def sheet_names(book):
    return [sheet.name for sheet in book.sheets]


def contents(sheet):
    return sheet.used_range.address, sheet.used_range.formula


def workers(office):
    """The worker processes that this office's add-in has started, and that still run."""
    found = psutil.process_iter(["cmdline", "cwd"])
    return [each for each in found if each.info["cwd"] == str(office.places.folder) and each.info["cmdline"]]
