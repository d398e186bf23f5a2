"""Machines whose names are not right above their times: in an upper header, or in the field before."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xlflow.cells.grid import Spot
from xlflow.cells.units import unit_in_heading
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, is_numbered_machine, meaning, tokens
from xlflow.reading.core.faults import Faults
from xlflow.reading.locate.table import Field, Table
from xlflow.reading.parse.number_text import is_blank
from xlflow.shop.core.wording import quoted


def with_machine_names(table: Table, faults: Faults) -> Table:
    """The table, with each column of times headed by its machine's name."""
    return _named_from_above(_named_by_route(table, faults))


def route_pairs(table: Table) -> list[tuple[Field, Field]]:
    """The fields of a routing sheet: Machine 1 with Time 1, Machine 2 with Time 2 and so on."""
    fields = table.fields
    return [(fields[a], fields[b]) for a, b in route_columns([each.heading for each in fields])]


def route_columns(headings: Sequence[str]) -> list[tuple[int, int]]:
    """Where a heading like "Machine 1" stands before one like "Time 1", with at most a setup between."""
    others = (at for at, heading in enumerate(headings) if not is_step_setup(heading))
    return [(a, b) for a, b in pairwise(others) if _is_place(headings[a]) and _is_time(headings[b])]


def is_step_setup(heading: str) -> bool:
    """Whether a heading is like "Setup" or "Setup time 2"."""
    return _means(heading, Word.SETUP)


def _named_by_route(table: Table, faults: Faults) -> Table:
    """Names the times on a routing sheet: Machine 1, Time 1, Machine 2, Time 2 and so on."""
    pairs = route_pairs(table)
    if len(pairs) < 2:
        return table
    fields = list(table.fields)
    for place, time in pairs:
        visits = [
            (spot, shown(v)) for spot, v in zip(place.spots, place.values, strict=True) if not is_blank(v)
        ]
        fields.remove(place)
        if not visits:
            continue
        label, name = visits[0]
        for spot, other in visits:
            if spot and other != name:
                faults.add(
                    spot, f"{label} has {quoted(name)} here. If the routes differ, name the jobs in a column."
                )
        fields[fields.index(time)] = replace(time, heading=name, label=label)
    return replace(table, fields=fields, labels=table.labels if table.labels in fields else None)


def _named_from_above(table: Table) -> Table:
    """Applies names or units that are merged over several columns, as "Cutting" over "Setup" and "Run"."""
    uses = Counter(each.heading for each in table.fields)
    groups = _groups(table)
    units = {group: unit_in_heading(table.cells.text(group)) for group in groups if group}
    fields = []
    for each, group in zip(table.fields, groups, strict=True):
        if group and uses[each.heading] > 1 and _is_time(each.heading):
            each = replace(each, heading=table.cells.text(group), label=group, unit=each.unit or units[group])
        elif (
            group and len(set(units.values()) - {None}) > 1 and meaning(each.heading) in (None, Word.PROCESS)
        ):
            each = replace(each, unit=each.unit or units[group])
        fields.append(each)
    return replace(table, fields=fields, labels=table.labels and fields[table.fields.index(table.labels)])


def _groups(table: Table) -> list[Spot | None]:
    """For each field, the cell above its heading; or the last before that, which may be merged across."""
    groups: list[Spot | None] = []
    for each in table.fields:
        above = each.label and table.jobs_in == "rows" and Spot(each.label.row - 1, each.label.column)
        groups.append(above if above and table.cells[above] is not None else groups[-1] if groups else None)
    return groups


def _is_place(heading: str) -> bool:
    return not _is_time(heading) and (is_numbered_machine(heading) or meaning(heading) is Word.MACHINE)


def _is_time(heading: str) -> bool:
    """Whether a heading is like "Time", "Run (min)" or "Duration 2"."""
    return _means(heading, Word.TIME)


def _means(heading: str, word: Word) -> bool:
    unnumbered = " ".join(part for part in tokens(heading) if not part.isdecimal())
    return word in (meaning(heading), meaning(unnumbered))
