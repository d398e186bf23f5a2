"""A worker process, and the folder through which it hears and answers. vba/Polling.bas watches that too."""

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

#: Excel copies from a job's folder after Python has ended, so a later job clears it away.
KEEP_SECONDS = 24 * 3600
_LOOK_EVERY = 0.01


@dataclass(frozen=True)
class Job:
    folder: Path

    @classmethod
    def named(cls, name: str) -> "Job":
        return cls(Places.here().exchange / Path(name).name)

    @classmethod
    def create(cls) -> "Job":
        for old in Places.here().exchange.glob("job-*"):
            with suppress(OSError):
                if time.time() - old.stat().st_mtime > KEEP_SECONDS:
                    shutil.rmtree(old)
        job = cls.named(f"job-{secrets.token_hex(4)}")
        job.folder.mkdir(parents=True)
        return job

    @classmethod
    @contextmanager
    def started(cls) -> Iterator["Job"]:
        """A job whose worker waits for its task. If it has not been given one by the end, it is dismissed."""
        job = cls.create()
        worker = job._spawn()
        try:
            yield job
        finally:
            if not job.has("task"):
                for process in (*worker.children(recursive=True), worker):
                    with suppress(psutil.Error):
                        process.kill()
                shutil.rmtree(job.folder, ignore_errors=True)

    def _spawn(self) -> psutil.Popen:
        """Apart from this process, which Excel waits for, and with no window."""
        apart: dict[str, Any] = {"start_new_session": True}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NO_WINDOW | subprocess.CREATE_NEW_PROCESS_GROUP}
        command = [sys.executable, *FLAGS, "-m", "xlflow.excel.worker", self.folder.name]
        with prepare_log().open("ab") as log:
            apart |= {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": log}
            worker = psutil.Popen(command, cwd=Places.here().folder, **apart)
        write_pairs(self.folder / "worker", {"pid": str(worker.pid), "born": repr(worker.create_time())})
        return worker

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
        """A process number can be given out again, so its time of birth must match too."""
        with suppress(psutil.Error, OSError):
            known = read_pairs(self.folder / "worker")
            worker = psutil.Process(int(known["pid"]))
            return (
                abs(worker.create_time() - float(known["born"])) < 2
                and worker.status() != psutil.STATUS_ZOMBIE
            )
        return False

    def wait(self, seconds: float) -> None:
        """Until the worker has answered or died, or the time is up."""
        deadline = time.monotonic() + seconds
        while not self.has("outcome") and self.is_alive and time.monotonic() < deadline:
            time.sleep(_LOOK_EVERY)
