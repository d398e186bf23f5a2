"""Lists that a person types between commas."""

import csv

from xlflow.shop.errors import InputError
from xlflow.shop.wording import quoted


def split_list(text: str | None) -> list[str] | None:
    """An item that has a comma in it goes in double quotes."""
    if text is None:
        return None
    try:
        return [item.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for item in row]
    except csv.Error:
        raise InputError(f"{quoted(text)} is too long for a name. Put commas between the names.") from None


def split_numbers(what: str, text: str | None) -> list[float | None] | None:
    """An empty place is None."""
    if text is None:
        return None
    try:
        return [float(item) if item.strip() else None for item in text.split(",")]
    except ValueError:
        raise InputError(
            f'{what} is "{text}", but it must be numbers between commas, such as 2,0.5.'
        ) from None
