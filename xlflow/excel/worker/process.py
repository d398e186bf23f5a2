"""A worker process, and the folder that holds its task, progress and result. See also vba/Polling.bas."""

import pickle
import secrets
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

from xlflow.excel.core.log import prepare_log
from xlflow.excel.core.pairs import read_pairs, write_pairs
from xlflow.excel.core.places import Places
from xlflow.excel.setup.launcher import FLAGS

#: Excel copies from a worker's folder after Python has ended, so a later worker clears it away.
KEEP_SECONDS = 24 * 3600
_LOOK_EVERY = 0.01


@dataclass(frozen=True)
class Worker:
    """A worker process, known by its folder in the exchange folder."""

    folder: Path

    @classmethod
    def named(cls, name: str) -> "Worker":
        return cls(Places.here().exchange / Path(name).name)

    @classmethod
    def create(cls) -> "Worker":
        """Makes a new folder, with no process yet, and removes the old ones."""
        for old in Places.here().exchange.glob("job-*"):
            with suppress(OSError):
                if time.time() - old.stat().st_mtime > KEEP_SECONDS:
                    shutil.rmtree(old)
        worker = cls.named(f"job-{secrets.token_hex(4)}")
        worker.folder.mkdir(parents=True)
        return worker

    @classmethod
    @contextmanager
    def started(cls) -> Iterator["Worker"]:
        """Starts a worker that waits for its task, and kills it at the end if it was given none."""
        worker = cls.create()
        spawned = worker._spawn()
        try:
            yield worker
        finally:
            if not worker.has("task"):
                for process in (*spawned.children(recursive=True), spawned):
                    with suppress(psutil.Error):
                        process.kill()
                shutil.rmtree(worker.folder, ignore_errors=True)

    def _spawn(self) -> psutil.Popen:
        """Starts the process with no window, and detached from this one, which Excel waits for."""
        detached: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            detached = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
        command = [sys.executable, *FLAGS, "-m", "xlflow.excel.worker", self.folder.name]
        with prepare_log().open("ab") as log:
            detached |= {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": log}
            process = psutil.Popen(command, cwd=Places.here().folder, **detached)
        write_pairs(self.folder / "worker", {"pid": str(process.pid), "born": repr(process.create_time())})
        return process

    def has(self, name: str) -> bool:
        return (self.folder / name).exists()

    def put(self, name: str, content: object) -> None:
        draft = self.folder / f"{name}.part"
        draft.write_bytes(pickle.dumps(content))
        draft.replace(self.folder / name)

    def get(self, name: str) -> Any:
        return pickle.loads((self.folder / name).read_bytes())

    @property
    def is_alive(self) -> bool:
        """Whether the process still runs. Its id can be reused, so its start time must match too."""
        with suppress(psutil.Error, OSError):
            known = read_pairs(self.folder / "worker")
            process = psutil.Process(int(known["pid"]))
            return (
                abs(process.create_time() - float(known["born"])) < 2
                and process.status() != psutil.STATUS_ZOMBIE
            )
        return False

    def wait(self, seconds: float) -> None:
        """Waits until the worker has answered or died, or the time is up."""
        deadline = time.monotonic() + seconds
        while not self.has("result") and self.is_alive and time.monotonic() < deadline:
            time.sleep(_LOOK_EVERY)
