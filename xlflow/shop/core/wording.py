"""How numbers and lists are spelt in messages."""

from collections.abc import Sequence


def figure(number: float) -> str:
    """A number in full, with no exponent and no trailing zeros."""
    return str(number) if isinstance(number, int) else f"{number:.6f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(items: Sequence[str], most: int = 8, separator: str = ", ") -> str:
    """The first few items, and how many more there are."""
    shown = separator.join(items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def quoted(text: str, most: int = 60) -> str:
    """A person's own text in quotes, cut short if it would swamp the message."""
    return f'"{text}"' if len(text) <= most else f'"{text[:most]}…"'
