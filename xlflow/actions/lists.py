"""Lists that a person types between commas."""

import csv

from xlflow.shop.core.errors import InputError
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import quoted


def split_list(text: str | None) -> list[str] | None:
    """The items between the commas. One that has a comma in it goes in double quotes."""
    if text is None:
        return None
    try:
        return [item.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for item in row]
    except csv.Error:
        raise InputError(f"{quoted(text)} is too long for a name. Put commas between the names.") from None


def split_numbers(option: Option, text: str) -> list[float | None]:
    """The numbers between the commas, with None for an empty place."""
    try:
        return [float(item) if item.strip() else None for item in text.split(",")]
    except ValueError:
        raise InputError(
            f'{option} is "{text}", but it must be numbers between commas, such as 2,0.5.'
        ) from None
