"""The flags that belong to particular methods."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cyclopts import Group, Parameter


@Parameter(name="*", group=Group("For particular methods", sort_key=4))
@dataclass(frozen=True, kw_only=True)
class MethodOptions:
    population: int | None = None
    """evolutionary: how many orders it keeps."""
    mutation_rate: float | None = None
    """evolutionary: from 0 to 1."""
    write_model: Path | None = None
    """The MILPs and branch-and-cut: also write the model, as .lp or .mps."""
    cds_bound: bool | None = None
    """The MILPs: bound the makespan by that of the CDS order."""
    anchors: str | None = None
    """milp-idle: stafford or baker."""
    cuts: str | None = None
    """branch-and-cut: none, or some of 3-sec,4-sec,lower-bound."""
    gap: float | None = None
    """branch-and-cut: stop at this gap, such as 0.01."""
    nodes: int | None = None
    """branch-and-cut: stop after this many nodes."""

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


NO_OPTIONS = MethodOptions()
