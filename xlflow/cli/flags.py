"""Words options as the command line's flags."""

import re

from xlflow.shop.core.options import COMMANDS, Option


def as_flag(option: Option) -> str:
    """The flag as it is typed, such as `--ignore "Unit price"`."""
    if option.name in COMMANDS:
        layout = f" FILE --layout {option.value}" if option.value else ""
        return f"`xlflow {option.name}{layout}`"
    return " ".join(map(_as_typed, arguments_for(option)))


def arguments_for(option: Option) -> list[str]:
    """The command-line arguments that give this option."""
    flag, value = f"--{option.name.replace('_', '-')}", option.value
    if option.name == "roles":
        pairs = [f"{heading}={role}" for heading, role in value.items()] if isinstance(value, dict) else []
        return [argument for pair in pairs for argument in ("--role", pair)] or ["--role"]
    if value is None or value is True:
        return [flag]
    if not isinstance(value, list | tuple):
        return [flag, str(value)]
    values = value if option.name == "ignore" else [",".join(map(_as_item, value))]
    return [argument for each in values for argument in (flag, each)]


def _as_item(name: str) -> str:
    return '"{}"'.format(name.replace('"', '""')) if "," in name or '"' in name else name


def _as_typed(argument: str) -> str:
    """Quotes an argument if need be, in a way that the shells of Windows, macOS and Linux all read."""
    return argument if re.fullmatch(r"[\w:.,-]+", argument) else '"{}"'.format(argument.replace('"', '\\"'))
