"""Asking questions in the window."""

from collections.abc import Sequence

from xlflow.shop.core.errors import InputError


def ask(prompt: str) -> str | None:
    """What the person types; or None if nobody is there, as when a script runs this."""
    try:
        return input(f"\n{prompt}\n> ").strip()
    except EOFError:
        return None


def choose(prompt: str, choices: Sequence[str], default: int | None = None) -> int:
    """The index of the choice whose number the person types. Without a default, there is no guess."""
    numbers = [str(number) for number in range(1, len(choices) + 1)]
    lines = [prompt, *(f"  {number}  {choice}" for number, choice in zip(numbers, choices, strict=True))]
    how = "Type a number and press Enter." + ("" if default is None else f" Enter alone is {default + 1}.")
    answer = ask("\n".join([*lines, how]))
    while answer not in numbers:
        if default is not None and not answer:
            return default
        if answer is None:
            raise InputError("The question got no answer.")
        answer = ask(f"Type a number from 1 to {len(choices)}.")
    return numbers.index(answer)
