"""Workers on this computer."""

import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing import get_all_start_methods, get_context, set_start_method
from queue import SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")


class Processes(Executor):
    """A pool in which a process that dies takes only its own task with it, and leaving ends them all at once.

    One `ProcessPoolExecutor` would fail every waiting task, and wait for those that are running.
    """

    def __init__(self, count: int) -> None:
        self._context = get_context("spawn")  # forking is not safe beside threads
        self._lifeline, self._our_end = self._context.Pipe(duplex=False)
        self._threads = ThreadPoolExecutor(count, thread_name_prefix="xlflow-study")
        self._idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()
        for _ in range(count):
            self._idle.put(self._worker())

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        return self._threads.submit(self._call, function, *arguments, **options)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._our_end.close()
        self._threads.shutdown()
        while not self._idle.empty():
            self._idle.get().shutdown()

    def _worker(self) -> ProcessPoolExecutor:
        """A pool of one process, which starts with its first task."""
        return ProcessPoolExecutor(1, self._context, initializer=_hold, initargs=(self._lifeline,))

    def _call(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> T:
        worker = self._idle.get()
        try:
            return worker.submit(function, *arguments, **options).result()
        except BrokenProcessPool:
            worker.shutdown()
            worker = self._worker()
            raise
        finally:
            self._idle.put(worker)


def _hold(lifeline: Any) -> None:
    """End this process when its parent lets go, or dies.

    It ignores Ctrl-C, which would end a search early with an answer that looks finished.
    """

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    # Nothing is forked. But the lock that Pyomo makes then has no name, so a sudden end cannot leak it.
    if "fork" in get_all_start_methods():
        set_start_method("fork", force=True)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
