"""Which stage or machine a cell names."""

from xlflow.cells.grid import Spot
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.faults import Faults
from xlflow.shop.core.wording import listing, quoted
from xlflow.shop.flexible.machines import Machines


def keys_of(name: str) -> list[str]:
    """The forms in which a name is matched: whole, and without a unit as in "Saw (min)"."""
    return [name_key(name), name_key(name.partition("(")[0].partition("[")[0])]


class MachineNames:
    """The names of a shop's stages and machines, matched whatever their letter case."""

    def __init__(self, machines: Machines, faults: Faults) -> None:
        self.faults = faults
        self.names = list(dict.fromkeys([*machines.names, *dict(machines.stages)]))
        self._by_key = {keys_of(name)[form]: name for form in (1, 0) for name in self.names}

    def find(self, text: str) -> str | None:
        return text if text in self.names else self._by_key.get(name_key(text))

    def require(self, text: str, spot: Spot) -> str | None:
        """The name as the shop spells it; or None, after recording a fault."""
        if (name := self.find(text)) is None:
            known = listing([*map(quoted, self.names)], 12)
            self.faults.add(spot, f"There is no such machine or stage. Type one of {known}.")
        return name
