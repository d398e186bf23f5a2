"""Fits the work in progress to the routes: which steps are done, and which one is running where."""

from xlflow.reading.core.draft import Draft, DraftRoute, Progress
from xlflow.reading.core.faults import Faults
from xlflow.reading.flexible.names import MachineNames
from xlflow.shop.core.wording import counted, figure, listing, quoted
from xlflow.shop.flexible.machines import Machines


def add_progress(draft: Draft, machines: Machines, routes: list[DraftRoute]) -> None:
    """Gives `Problem` its `steps_done` and `running`, or raises the cells that do not fit."""
    if not draft.progress:
        return
    fitter = _Fitter(machines, Faults(next(iter(draft.progress.values())).cells))
    for job, route in zip(draft.jobs, routes, strict=True):
        if job in draft.progress:
            fitter.fit(job, route, draft.progress[job])
    fitter.faults.raise_any()
    draft.data["steps_done"], draft.data["running"] = fitter.steps_done, fitter.running
    draft.account.append(f"In progress: {listing(fitter.account, 8)}.")


class _Fitter:
    def __init__(self, machines: Machines, faults: Faults) -> None:
        self.machines, self.names, self.faults = machines, MachineNames(machines, faults), faults
        self.steps_done: dict[str, int] = {}
        self.running: dict[str, tuple[str, float]] = {}
        self.account: list[str] = []

    def fit(self, job: str, route: DraftRoute, progress: Progress) -> None:
        able = [{machine for each in step for machine in self.machines.called(each.where)} for step in route]
        count = self.steps_done[job] = self._count(job, able, progress)
        if progress.machine_spot is None:
            self.account.append(f"{job} goes on at {route[count][0].where} (step {count + 1})")
        elif (machine := self._running_on(job, progress)) is not None:
            name = self.machines.names[machine]
            steps = [count] if progress.done is not None else range(len(route))
            fitting = [step for step in steps if machine in able[step]]
            if len(fitting) == 1:
                self.steps_done[job], self.running[job] = fitting[0], (name, progress.left)
                self.account.append(
                    f"{job} has {figure(progress.left)} left on {name} (step {fitting[0] + 1})"
                )
            else:
                self.faults.add(progress.machine_spot, _why_not_running(job, route, progress, count, fitting))

    def _count(self, job: str, able: list[set[int]], progress: Progress) -> int:
        """How many steps are done, from their number or from the name of the last."""
        done, spot = progress.done, progress.done_spot
        if done is None or spot is None:
            return 0
        if isinstance(done, str):
            named = {*self.machines.called(name)} if (name := self.names.find(done)) else set()
            matches = [step for step, machines in enumerate(able, 1) if machines & named]
            done = matches[0] if len(matches) == 1 else -1
        if done in range(len(able)):
            return int(done)
        if done == len(able):
            self.faults.add(
                spot, f'That is all of job {quoted(job)}. Clear this, and type "yes" under "Done".'
            )
        else:
            self.faults.add(
                spot,
                f"Job {quoted(job)} has {counted(len(able), 'step')}. Type how many are done, from 0 to "
                f"{len(able) - 1}. Steps that it skips do not count.",
            )
        return 0

    def _running_on(self, job: str, progress: Progress) -> int | None:
        spot = progress.machine_spot
        if spot is None or (name := self.names.require(progress.machine or "", spot)) is None:
            return None
        machine, *others = self.machines.called(name)
        name = self.machines.names[machine]
        rival = next((other for other, (where, _) in self.running.items() if where == name), None)
        if others:
            self.faults.add(
                spot, f'That is a stage. Name one machine under "Running on", such as {quoted(name)}.'
            )
        elif rival is not None and not self.machines.is_wait[machine]:
            self.faults.add(spot, f"Job {quoted(rival)} is running there too. A machine does one at a time.")
        else:
            return machine
        return None


def _why_not_running(job: str, route: DraftRoute, progress: Progress, count: int, fitting: list[int]) -> str:
    if fitting:
        return f'Job {quoted(job)} comes there more than once. Say which visit this is, under "Steps done".'
    if progress.done is None:
        return f"Job {quoted(job)} has no time on that machine. Name one on its route."
    where = listing([quoted(each.where) for each in route[count]])
    return f"The next step of job {quoted(job)} is on {where}. Correct this, or the steps that are done."
