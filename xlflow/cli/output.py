"""Where a command's answer goes: text or JSON on standard output, and a workbook."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from cyclopts import Group, Parameter

from xlflow.cli.progress import progress_bar
from xlflow.sheets.core.writer import WritingProgress
from xlflow.sheets.saving import check_destination, save, save_nearby
from xlflow.shop.core.errors import OutputError


@Parameter(name="*", group=Group("Output", sort_key=1))
@dataclass(frozen=True, kw_only=True)
class Output:
    output: Annotated[Path | None, Parameter(alias="-o")] = None
    """The workbook to write."""
    overwrite: bool = False
    """Replace a workbook even if it has been edited or is not from xlflow. The input is never replaced."""
    json: bool = False
    """Print one JSON object. A workbook is then written only with --output."""

    def delivery(self, inputs: Iterable[Path], default: str | None = None) -> "Delivery":
        """Chooses the workbook's name, and checks it before there is a result to lose."""
        if self.output is not None:
            check_destination(self.output, list(inputs))
            return Delivery(self, named=True)
        if self.json or default is None:
            return Delivery(self, named=False)
        check_destination(Path(default), list(inputs))
        return Delivery(replace(self, output=Path(default)), named=False)


ON_SCREEN = Output()


@dataclass(frozen=True)
class Delivery:
    """A checked destination for a command's answer."""

    options: Output
    #: Whether the person chose the workbook's name.
    named: bool

    def send(
        self,
        record: Callable[[], Mapping[str, Any]],
        text: Iterable[str],
        workbook: Callable[[WritingProgress], bytes],
    ) -> None:
        """Prints the answer and then writes the workbook, so that a failed write loses no answer."""
        try:
            print(json.dumps(record()) if self.options.json else "\n".join(text), flush=True)
        finally:
            if self.options.output is not None:
                with progress_bar() as progress:
                    content = workbook(progress)
                self.write(content, self.options.output)

    def write(self, content: bytes, path: Path) -> None:
        path = self._save(content, path)
        print(f"Wrote {path}", file=sys.stderr if self.options.json else sys.stdout)

    def _save(self, content: bytes, path: Path) -> Path:
        try:
            save(content, path, overwrite=self.options.overwrite)
        except OutputError as error:
            elsewhere = save_nearby(content, path)
            if self.named:  # a script must not go on to read the old file
                raise OutputError(f"{error} The result is in {elsewhere} instead.") from error
            print(error, file=sys.stderr)
            return elsewhere
        return path
