"""Where the add-in's files are, on Windows and on a Mac. vba/Files.bas works out the same paths."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Self

ADDIN_NAME = "xlflow.xlam"


@dataclass(frozen=True)
class Places:
    """One person's folders. A system without Excel has Windows' layout, so that LibreOffice can stand in."""

    home: Path
    #: As in `sys.platform`.
    platform: str
    #: Windows' %APPDATA%, which a company may have moved out of the home folder.
    roaming: Path | None = None

    @classmethod
    def here(cls) -> Self:
        roaming = os.environ.get("APPDATA")
        return cls(Path.home(), sys.platform, Path(roaming) if roaming else None)

    @property
    def mac(self) -> bool:
        return self.platform == "darwin"

    @property
    def has_excel(self) -> bool:
        """Whether there is an Excel for this system, installed or not."""
        return self.platform in ("win32", "darwin")

    @property
    def startup(self) -> Path:
        """The folder whose files Excel opens when it starts."""
        if self.mac:
            office = self.home / "Library/Group Containers/UBF8T346G9.Office"
            return office / "User Content.localized/Startup.localized/Excel"
        return (self.roaming or self.home / "AppData/Roaming") / "Microsoft/Excel/XLSTART"

    @property
    def addin(self) -> Path:
        return self.startup / ADDIN_NAME

    @property
    def container(self) -> Path:
        """The only folder that Excel for Mac may use without asking."""
        return self.home / "Library/Containers/com.microsoft.Excel/Data"

    @property
    def folder(self) -> Path:
        """xlflow's own folder, which both Excel and Python can use."""
        return self.container / "xlflow" if self.mac else self.home / ".xlflow"

    @property
    def configuration(self) -> Path:
        return (self.container if self.mac else self.folder) / "xlflow.conf"

    @property
    def exchange(self) -> Path:
        """The folder for requests, replies and the folders of workers."""
        return self.folder / "exchange"

    @property
    def results(self) -> Path:
        """The folder for results that open separately. People may save work here, so nothing clears it."""
        return self.folder / "results"

    @property
    def log(self) -> Path:
        return self.folder / "xlflow.log"

    @property
    def start_log(self) -> Path:
        """What Python said the last time that it failed before reaching our code."""
        return self.folder / "start.log"

    @property
    def receipt(self) -> Path:
        """The list of what installing added."""
        return self.folder / "installed.json"

    def applescript(self, xlwings_version: str) -> Path:
        """The script through which Excel for Mac starts Python."""
        scripts = self.home / "Library/Application Scripts/com.microsoft.Excel"
        return scripts / f"xlwings-{xlwings_version}.applescript"
