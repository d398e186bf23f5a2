"""Lists that a person types between commas."""

import csv

from xlflow.shop.errors import InputError


def split_list(text: str | None) -> list[str] | None:
    """An item that has a comma in it goes in double quotes."""
    if text is None:
        return None
    return [item.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for item in row]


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
