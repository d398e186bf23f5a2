"""Words options as what a person does in Excel: a control of the ribbon, a selection or a cell."""

from collections.abc import Mapping

from xlflow.shop.core.options import Option

_IN_EXCEL = {
    "objective": "the ribbon's list Objective",
    "flow": "the ribbon's list Flow",
    "method": "the ribbon's list Method",
    "time_limit": "the ribbon's box Seconds",
    "machines": "the ribbon's box Machines",
    "ignore": "the ribbon's box Leave out",
    "roles": "the ribbon's box Columns",
    "weights": "the macro's argument weights",
    "targets": "the macro's argument targets",
    "new": "the button New",
    "study": "the button Study",
    "range": "a selection of the table",
    "sheet": "a click on the sheet's tab",
    "jobs_in": 'a heading "Job" over the job names',
    "decimal": "cells that hold numbers rather than text",
    "unit": 'headings with a unit, such as "Saw (min)"',
    "dates": "dates written like 2027-01-04",
    "setups": 'a sheet "Setups"',
    "routings": 'a sheet "Routings"',
    "machine_table": 'a sheet "Machines"',
    "stops": 'a sheet "Stops"',
    **dict.fromkeys(("start", "hours", "days", "holidays"), 'the sheet "Calendar"'),
}


def in_excel(option: Option) -> str:
    """The option as a noun phrase. One that Excel lacks is named as the command line's."""
    if option == Option("new", "study"):
        return "Study > New study sheet"
    if option.name == "roles" and isinstance(option.value, Mapping) and option.value:
        typed = ", ".join(f"{heading}={role}" for heading, role in option.value.items())
        return f"{typed} in {_IN_EXCEL['roles']}"
    return _IN_EXCEL.get(option.name, f'the xlflow command\'s option "{option.name.replace("_", "-")}"')
