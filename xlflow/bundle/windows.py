"""What Install asks of Windows: its shortcuts, its list of installed apps, and what is running."""

import ctypes
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import psutil
from platformdirs import user_desktop_path

_APPS = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlflow"
#: PROCESS_QUERY_LIMITED_INFORMATION
_MAY_QUERY = 0x1000


def shortcuts(home: Path) -> dict[Path, Path]:
    """Each shortcut, and what it leads to."""
    menu = Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs")
    return {user_desktop_path() / "Solve with xlflow.lnk": home / "Solve.cmd", menu / "xlflow.lnk": home}


def register(home: Path) -> None:
    """Lists xlflow under Settings > Apps, and makes the shortcuts."""
    if sys.platform == "win32":
        import winreg

        entry = {
            "DisplayName": "xlflow",
            "DisplayVersion": version("xlflow"),
            "InstallLocation": str(home),
            "UninstallString": f'"{home / "Uninstall.cmd"}"',
        }
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _APPS) as key:
            for name, value in entry.items():
                winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
        for path, target in shortcuts(home).items():
            _make_shortcut(path, target)


def unregister(home: Path) -> None:
    if sys.platform == "win32":
        import winreg

        for path in shortcuts(home):
            path.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _APPS)


def _make_shortcut(path: Path, target: Path) -> None:
    import pythoncom
    from win32com.shell import shell

    try:
        link = pythoncom.CoCreateInstance(
            shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
        )
        link.SetPath(str(target))
        link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(path), True)
    except pythoncom.com_error as error:
        raise OSError(0, error.strerror, str(path)) from error


def is_excel_open() -> bool:
    """Whether this person's Excel runs. On a shared computer, others' may."""
    for pid in (pid for pid, program in _programs() if program.name.lower() == "excel.exe"):
        with suppress(psutil.Error, OSError):
            if psutil.Process(pid).username() == psutil.Process().username():
                return True
    return False


def running_from(folder: Path) -> list[int]:
    """The ids of the other processes whose program is in this folder."""
    return [pid for pid, program in _programs() if pid != os.getpid() and program.is_relative_to(folder)]


def _programs() -> Iterator[tuple[int, Path]]:
    """Each process that this person may ask about. psutil asks in an undocumented way, which Wine refuses."""
    if sys.platform == "win32":
        system = ctypes.WinDLL("kernel32")
        for pid in psutil.pids():
            if process := system.OpenProcess(_MAY_QUERY, False, pid):
                path, length = ctypes.create_unicode_buffer(1024), ctypes.c_ulong(1024)
                system.QueryFullProcessImageNameW(process, 0, path, ctypes.byref(length))
                system.CloseHandle(process)
                yield pid, Path(path.value)
    yield from ()
