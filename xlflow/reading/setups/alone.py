"""Setups with no job table: one machine, on which only the changeovers take time."""

from xlflow.cells.book import Page
from xlflow.reading.classify.names import numbered
from xlflow.reading.core.choices import Choices
from xlflow.reading.core.draft import Draft
from xlflow.reading.setups.search import Changeovers, find_changeovers
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing


def read_setups_alone(pages: list[Page], choices: Choices) -> Draft:
    """The problem of putting the things that one matrix or list of setups is between in the best order."""
    found = [
        each
        for page in pages
        for each in find_changeovers(page.cells.within(choices.area) if choices.area else page.cells)
    ]
    if len(found) != 1:
        raise _not_one(pages[0], found)
    [(cells, names, area)] = found
    jobs = names if all(names) else numbered("", len(names))
    account = [
        f"{cells.title}, {area}, as setups alone: the jobs take no time, so the makespan is the sum of the "
        "changeovers. The order does not return to its first job."
    ]
    data = {"flow": choices.flow, "times": [[0]] * len(jobs)}
    return Draft(jobs, ["Machine"], data, account, setups=cells, choices=choices)


def _not_one(page: Page, found: list[Changeovers]) -> InputError:
    if not found:
        return InputError(
            f"{page.cells.title} has no setups. They need the same names down the side and along the top, "
            "or a list with the headings From, To and Time."
        )
    places = listing([f"{each.cells.title}, {each.area}" for each in found], 4, "; ")
    return InputError(
        f"There are several tables of setups: {places}. "
        f"Choose one with {Option('sheet')} or {Option('range')}."
    )
