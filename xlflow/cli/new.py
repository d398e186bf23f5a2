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
    machines: int = 4,
    random: bool = False,
    seed: int | None = None,
    overwrite: bool = False,
) -> None:
    """Write a job table to fill in.

    Args:
        file: The workbook to write.
        jobs: How many jobs. Default: 10.
        machines: How many machines. Default: 4.
        random: Fill it with random times and due dates.
        seed: Fill it with the same random numbers each time.
        overwrite: Replace a workbook even if it has been edited or is not from xlflow.
    """
    check_destination(file)
    save(render(new_sheets(jobs, machines, random=random, seed=seed)), file, overwrite=overwrite)
    print(f"Wrote {file}")
