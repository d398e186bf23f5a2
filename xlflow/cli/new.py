"""`xlflow new`."""

import secrets
from pathlib import Path

import xlflow
from xlflow.actions.new import drawn_sheets, new_calendar, new_sheets
from xlflow.sheets.core.writer import render
from xlflow.sheets.inputs.setups_table import empty_setups
from xlflow.sheets.saving import check_destination, save
from xlflow.shop.core.errors import InputError


def new(
    file: Path,
    /,
    *,
    jobs: int = 10,
    machines: int | None = None,
    layout: str = "table",
    flow: str | None = None,
    random: bool = False,
    seed: int | None = None,
    setups: bool = False,
    calendar: bool = False,
    machine_table: bool = False,
    stops: bool = False,
    setups_for: Path | None = None,
    testbed: str | None = None,
    scenario: str | None = None,
    number: int | None = None,
    overwrite: bool = False,
) -> None:
    """Write a job table to fill in, or one of the papers' sheets.

    Args:
        file: The workbook to write.
        jobs: How many jobs. Default: 10.
        machines: How many machines. Default: 4; or in the synchronous flow 3 stations, and unloading.
        layout: table (the default), {layouts}; orders, with routings; or study, to define a study.
        flow: {flows}. Default: buffered. A flexible table has a row Machines.
        random: Fill it with random times and due dates.
        seed: Fill it with the same random numbers each time.
        setups: Add a sheet Setups, labelled with the jobs.
        calendar: Add a sheet Calendar, for shifts and real dates.
        machine_table: Add a sheet Machines, for parallel machines and their hours.
        stops: Add a sheet Stops, for services and breakdowns.
        setups_for: Write only a sheet Setups, labelled with the families or jobs of the table in this file.
        testbed: Draw it as a paper does: {testbeds}.
        scenario: Of the test bed, such as II, 0.4/0.6 or 50. Default: its first.
        number: Which of the test bed's problems, as a study numbers them. Default: 1.
        overwrite: Replace a workbook even if it has been edited or is not from xlflow.
    """
    check_destination(file, [setups_for] if setups_for else [])
    if (machine_table or stops) and (setups_for or testbed):
        raise InputError(
            "--machine-table and --stops go with a new table. Leave out --setups-for and --testbed."
        )
    if setups_for is not None:
        sheets = [empty_setups(xlflow.read(setups_for))]
    elif testbed is not None:
        if setups:
            raise InputError("A test bed has its own setups, or none. Leave out --setups.")
        if seed is None:
            seed = secrets.randbelow(10**6) if random else 0
        number = 1 if number is None else number
        sheets = drawn_sheets(
            testbed, jobs, machines, layout, flow, scenario=scenario, seed=seed, number=number
        )
    elif scenario is not None or number is not None:
        raise InputError("--scenario and --number choose a problem of a test bed. Name it with --testbed.")
    else:
        sheets = new_sheets(
            jobs,
            machines,
            layout,
            flow or "buffered",
            random=random,
            seed=seed,
            setups=setups,
            machine_table=machine_table,
            stops=stops,
        )
    if calendar:
        sheets.insert(len(sheets) - (sheets[-1].name == "About"), new_calendar())
    save(render(sheets), file, overwrite=overwrite)
    print(f"Wrote {file}")
