"""Running a study's trials on any executor, and saving each as it ends."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import NamedTuple

from xlflow.studies.journal import Journal
from xlflow.studies.outcome import Outcome, perform
from xlflow.studies.results import Results
from xlflow.studies.study import Study, Trial

_LOOK_EVERY = 0.1


class Tally(NamedTuple):
    """How far a study has got, in runs."""

    planned: int
    #: Found in the journal at the start.
    resumed: int
    #: With those resumed and those that failed.
    ended: int
    failed: int


def conduct(
    study: Study,
    journal: Journal,
    executor: Executor,
    progress: Callable[[Tally], None] = lambda tally: None,
    stop: threading.Event | None = None,
) -> Results:
    """Run what the journal lacks. Ctrl-C, `stop` or the loss of the cluster gives the runs so far.

    A failure is not saved, so it is tried again the next time.
    """
    trials = {trial.key: trial for trial in study.trials}
    outcomes = {key: outcome for key, trial in trials.items() if (outcome := journal.find(trial))}
    tally = Tally(len(trials), len(outcomes), len(outcomes), 0)
    waiting = [trial for key, trial in trials.items() if key not in outcomes]
    with suppress(KeyboardInterrupt):
        progress(tally)
        for trial, outcome in _as_they_end(waiting, executor, stop or threading.Event()):
            has_failed = outcome.status == "failed"
            if not has_failed:
                journal.add(trial, outcome)
            outcomes[trial.key] = outcome
            tally = tally._replace(ended=tally.ended + 1, failed=tally.failed + has_failed)
            progress(tally)
    return Results(study, outcomes)


def _as_they_end(
    trials: list[Trial], executor: Executor, stop: threading.Event
) -> Iterator[tuple[Trial, Outcome]]:
    """Runs the trials, and yields each outcome as it ends.

    `as_completed` would not hear `stop`, nor Ctrl-C on Windows.
    """
    ended: SimpleQueue[Future[Outcome]] = SimpleQueue()
    running = {executor.submit(perform, trial): trial for trial in trials}
    for future in running:
        future.add_done_callback(ended.put)
    while running and not stop.is_set():
        try:
            future = ended.get(timeout=_LOOK_EVERY)
        except Empty:
            continue
        trial = running.pop(future)
        if not future.cancelled():
            error = future.exception()
            yield trial, Outcome.failure(error) if error else future.result()
