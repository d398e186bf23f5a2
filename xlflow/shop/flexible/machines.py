"""A flexible shop's machines, and the stages that group them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from xlflow.shop.core import checks
from xlflow.shop.core.errors import InputError
from xlflow.shop.core.wording import listing, quoted

UNLIMITED = "unlimited"

#: A stage's name, with its machines or `UNLIMITED`.
Stage = tuple[str, tuple[str, ...] | str]


class Machines:
    """The machines in order, and those that each name of a stage or a machine stands for."""

    def __init__(self, named: Sequence[str], stages: object) -> None:
        """`named` has the stages and machines that the jobs visit, in the order to keep."""
        given = named_values(stages, 'The stages must be like {"Print": 2, "Cut": ["Old saw", "New saw"]}.')
        self.stages: tuple[Stage, ...] = tuple((name, _members(name, given[name])) for name in given)
        members = {name: (name,) if isinstance(each, str) else each for name, each in self.stages}
        self.names = tuple(
            dict.fromkeys(each for name in (*named, *members) for each in members.get(name, [name]))
        )
        checks.require_size(1, len(self.names))
        for name, each in members.items():
            if each != (name,) and any(name in others for others in members.values()):
                raise InputError(f"{quoted(name)} names both a stage and a machine. Rename one of them.")
        self.is_wait = [(name, UNLIMITED) in self.stages for name in self.names]
        index = {name: machine for machine, name in enumerate(self.names)}
        self._meaning = {name: [machine] for name, machine in index.items()}
        self._meaning |= {name: sorted(map(index.__getitem__, each)) for name, each in members.items()}

    def called(self, name: str) -> list[int]:
        """The machines of a stage, or the one machine of that name."""
        if name not in self._meaning:
            known = listing([*map(quoted, self._meaning)])
            raise InputError(f"There is no machine or stage {quoted(name)}. There are {known}.")
        return self._meaning[name]

    def stage_of(self, name: str) -> str:
        """The first stage that has this machine; or else the name itself."""
        return next((stage for stage, each in self.stages if each != UNLIMITED and name in each), name)

    def spread(self, given: Mapping[str, Any], default: object = None) -> list[Any]:
        """A value for each machine, from those of stages and machines. A machine's own comes first."""
        values = [default] * len(self.names)
        for name in sorted(given, key=self.names.__contains__):
            for machine in self.called(name):
                values[machine] = given[name]
        return values


def named_values(given: Any, wanted: str) -> dict[str, Any]:
    """A mapping or its pairs, with the keys as text. `wanted` is the error for anything else."""
    try:
        return {str(name): value for name, value in dict(() if given is None else given).items()}
    except (TypeError, ValueError):
        raise InputError(wanted) from None


def _members(stage: str, given: object) -> tuple[str, ...] | str:
    checks.names([stage], "stage", 1)
    if isinstance(given, str) and given == UNLIMITED:
        return UNLIMITED
    if (
        isinstance(given, Real)
        and not isinstance(given, bool)
        and given in range(1, checks.MOST_MACHINES + 1)
    ):
        count = round(float(given))
        return (stage,) if count == 1 else tuple(f"{stage} {number}" for number in range(1, count + 1))
    if isinstance(given, Collection) and not isinstance(given, str) and len(given):
        return checks.names(given, "machine", len(given))
    raise InputError(
        f"The stage {quoted(stage)} has {given!r} machines. Give a whole number from 1 to "
        f'{checks.MOST_MACHINES}, a list of their names, or "{UNLIMITED}".'
    )


def is_list(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | Mapping)
