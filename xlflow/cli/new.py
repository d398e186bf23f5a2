"""`xlflow new`."""

from pathlib import Path

from xlflow.actions.new import new_sheets
from xlflow.sheets.saving import check_destination, save
from xlflow.sheets.writer import render


def new(
    file: Path,
    /,
    *,
    jobs: int = 10,
    machines: int | None = None,
    layout: str = "table",
    flow: str = "buffered",
    random: bool = False,
    seed: int | None = None,
    overwrite: bool = False,
) -> None:
    """Write a job table to fill in, or one of the papers' sheets.

    Args:
        file: The workbook to write.
        jobs: How many jobs. Default: 10.
        machines: How many machines. Default: 4; or in the synchronous flow 3 stations, and unloading.
        layout: table (the default), schedule, grid or sequence.
        flow: buffered (the default), blocking, no-wait or synchronous.
        random: Fill it with random times and due dates.
        seed: Fill it with the same random numbers each time.
        overwrite: Replace a workbook even if it has been edited or is not from xlflow.
    """
    check_destination(file)
    save(
        render(new_sheets(jobs, machines, layout, flow, random=random, seed=seed)), file, overwrite=overwrite
    )
    print(f"Wrote {file}")
