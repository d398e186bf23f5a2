"""The worker process. It performs one task, never touches Excel, and then ends."""

import gc
import os
import sys
import threading
import time
from importlib import import_module
from itertools import count
from typing import TYPE_CHECKING

from xlflow.excel.core.log import explain
from xlflow.excel.core.pairs import write_pairs
from xlflow.excel.core.wording import in_excel
from xlflow.excel.worker.process import Worker
from xlflow.shop.core.options import options_worded
from xlflow.shop.core.wording import figure

if TYPE_CHECKING:
    from xlflow.methods.core.run import Progress

BEAT_SECONDS = 0.2
#: If no task has come by then, whoever started us has died.
SECONDS_FOR_TASK = 300


class Heartbeat(threading.Thread):
    """Writes the progress for the status bar, which shows that the worker is alive, and watches for Stop."""

    def __init__(self, worker: Worker) -> None:
        super().__init__(daemon=True)
        self.worker, self.stop, self.text = worker, threading.Event(), "starting"
        self._done = threading.Event()

    def show(self, progress: "Progress | str") -> None:
        self.text = progress if isinstance(progress, str) else describe(progress)

    def run(self) -> None:
        for beat in count():
            if self.worker.has("stop") or not self.worker.folder.exists():
                self.stop.set()
            text = "stopping" if self.stop.is_set() else self.text
            self._write({"beat": str(beat), "text": f"xlflow: {text}"})
            if self._done.wait(BEAT_SECONDS):
                return

    def end(self) -> None:
        self._done.set()
        self.join()
        self._write({"done": "true"})

    def _write(self, pairs: dict[str, str]) -> None:
        try:
            write_pairs(self.worker.folder / "progress", pairs)
        except OSError:  # a virus scanner may hold the file; the next beat tries again
            return


def describe(progress: "Progress") -> str:
    if progress.compiling:
        return "compiling the search for this computer. This happens once."
    parts = [] if progress.value is None else [f"best {figure(progress.value)}"]
    if progress.gap is not None:
        parts.append(f"gap {progress.gap:.2%}")
    return f"{', '.join([*parts, f'{progress.seconds:.0f} s'])}. Stop keeps the best so far."


def work(worker: Worker) -> None:
    heartbeat = Heartbeat(worker)
    heartbeat.start()
    try:
        # Most tasks need these, and the sheet is still being read.
        for module in ("xlflow.methods.search.auto", "xlflow.excel.worker.tasks"):
            import_module(module)
        deadline = time.monotonic() + SECONDS_FOR_TASK
        while not worker.has("task"):
            if heartbeat.stop.wait(0.005) or time.monotonic() > deadline:
                return
        result = worker.get("task").perform(worker, heartbeat.show, heartbeat.stop)
    except Exception as error:
        result = explain(error, "working")
    worker.put("result", result)
    heartbeat.end()


if __name__ == "__main__":
    gc.set_threshold(200_000)
    try:
        with options_worded(in_excel):
            work(Worker.named(sys.argv[1]))
    finally:
        os._exit(0)  # HiGHS does not always hear a stop, and Python would wait for it
