"""The flexible flow's rule as formulas. They mirror shop/flexible/evaluator.py, and are tested against it.

The operations are sorted by their places. A row's times then look only at rows above it, and its slack only
at rows below, so no plan makes a circular reference.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from xlflow.sheets.core.formulas import (
    COUNTIF,
    IF,
    MAX,
    MIN,
    SUM,
    SUMIF,
    ZERO,
    Cell,
    N,
    Term,
    call,
    latest,
    pick,
    place_of_number,
    rounded,
)
from xlflow.sheets.core.growing_tables import Column, Recurrence, Workings
from xlflow.sheets.flexible.lookups import JobLookup, MachineLookup, OperationLookup
from xlflow.sheets.model.objectives import MeasuredCells, Totals, lateness
from xlflow.shop.problem import Problem


class PlanTimetable:
    """A row for each operation, in the order of their places, with its times and slack."""

    def __init__(
        self, problem: Problem, jobs: JobLookup, machines: MachineLookup, operations: OperationLookup
    ) -> None:
        self.jobs, self.machines, self.operations = jobs, machines, operations
        self.sheet, self.rows = operations.table.sheet, range(operations.table.rows)
        self.table = table = Workings(self.sheet, "The timetable, in the order of the places", len(self.rows))
        self.operation = table.column(
            "Operation", (place_of_number(row + 1, operations.place.block) for row in self.rows)
        )
        self.job = self.fetch("Job", operations.job)
        self.machine = self.fetch("Machine", operations.machine)
        self.work = self.fetch("Time", operations.work)
        self._clock = table.column("Clock", map(machines.clock.at, self.machine))
        self._write_neighbours()
        self.setup = table.column("Setup", self._setups())
        self._precedence = _StartOrder(problem, self) if len(operations.routes.start_pairs) else None
        self._write_times()
        (makespan,) = table.add("Makespan", [MAX(self.end.block)])
        self.makespan = makespan.fixed
        self._write_slack()

    def fetch(self, heading: str, by_operation: Column) -> Column:
        """Writes a column of the operations' table in the order of this one."""
        return self.table.column(heading, map(by_operation.at, self.operation))

    def by_operation(self, heading: str, column: Column) -> Column:
        """Writes a column of this table in the order of the operations' table."""
        return self.operations.table.column(heading, map(column.at, self.operations.place))

    def code_of(self, machine: int, turn: int = 0) -> int:
        """The `code` of a machine's k-th operation. The machine counts from 0."""
        return (machine + 1) * (len(self.rows) + 1) + turn

    def setup_spans(self) -> Column:
        """Writes how long before its start each setup begins, pauses included."""
        if not self.machines.clocks.differ:
            return self.setup
        to_shop = self.machines.clocks.to_shop(self.table)
        begins = (to_shop(row, self._clock[row], self._begin[row] - self.setup[row]) for row in self.rows)
        return self.table.column(
            "Setting up", (start - each for start, each in zip(self.start, begins, strict=True))
        )

    def _write_neighbours(self) -> None:
        """Finds the places of the operations before and after each one, in its job and in its queue."""
        table, operations, seen = self.table, self.operations, Counter[int]()

        def turn(machine: Cell) -> Term:
            seen[machine.value] += 1
            return call("COUNTIF", seen[machine.value], self.sheet.block(self.machine[0], machine), machine)

        def in_queue(step: int) -> Iterator[Term]:
            for machine, code in zip(self.machine, self.code, strict=True):
                place = place_of_number(code + 1 if step > 0 else code - 1, self.code.block)
                yield IF(self.machines.is_wait.at(machine) > 0, 0, place)

        #: Its place among its machine's operations.
        self.turn = table.column("Turn", map(turn, self.machine))
        self.code = table.column(
            "Code", (self.machine[row] * (len(self.rows) + 1) + self.turn[row] for row in self.rows)
        )
        self.ahead, self._behind = table.column("Ahead", in_queue(-1)), table.column("Behind", in_queue(1))
        before = (0 if operations.is_first(each) else operations.place[each - 1] for each in self.rows)
        after = (0 if operations.is_last(each) else operations.place[each + 1] for each in self.rows)
        self._before = self.fetch("Step before", operations.table.column("Step before", before))
        self._after = self.fetch("Step after", operations.table.column("Step after", after))

    def _setups(self) -> Iterable[Term]:
        operations = self.operations
        lots = [operations.lot_setup.at(each) if operations.lot_setup else ZERO for each in self.operation]
        if self.jobs.kinds is None:
            return lots
        kinds = self.table.column("Setup index", map(self.jobs.kinds.at, self.job))

        def setup(row: int) -> Term:
            time = self.machines.changeover(
                self.machine[row], N(pick(kinds.block, self.ahead[row])), kinds[row]
            )
            return rounded(lots[row] + IF(operations.queued_at.at(self.operation[row]) > 0, time, 0))

        return map(setup, self.rows)

    def _write_times(self) -> None:
        table, clocks, releases = self.table, self.machines.clocks, self.jobs.extras.get("release")
        arrivals, to_own = table.strip("Ready"), clocks.to_own(table)
        begins, own_ends = starts, ends = table.recurrence("Start"), table.recurrence("Finish")
        if clocks.differ:
            begins, own_ends = table.recurrence("Own start"), table.recurrence("Own finish")
        start_at, end_at = clocks.to_shop(table), clocks.to_shop(table, ending=True)
        for row in self.rows:
            before, ahead, clock = self._before[row], self.ahead[row], self._clock[row]
            ready = IF(before > 0, ends.above(row, before), releases.at(self.job[row]) if releases else 0)
            led = self._precedence.leaders_start(row, starts) if self._precedence else ZERO
            arrival = arrivals.put(row, latest(ready, led))
            free = IF(ahead > 0, own_ends.above(row, ahead), self.machines.available.at(self.machine[row]))
            begin = begins.put(row, rounded(MAX(to_own(row, clock, arrival), free + self.setup[row])))
            own_end = own_ends.put(row, rounded(begin + self.work[row]))
            if clocks.differ:
                starts.put(row, start_at(row, clock, begin))
                ends.put(row, end_at(row, clock, own_end))
        self.start, self.end = starts.column(), ends.column()
        self._begin, self._own_end = begins.column(), own_ends.column()

    def _write_slack(self) -> None:
        table, clocks, precedence = self.table, self.machines.clocks, self._precedence
        wanted, to_own = table.strip("Wanted"), clocks.to_own(table)
        ends, begins = table.strip("End by"), table.strip("Begin by")
        start_at, starts = clocks.to_shop(table), table.recurrence("Latest start")
        frees = table.recurrence("Latest free")
        limits = table.strip("Led by") if precedence else wanted
        limit_to_own = clocks.to_own(table) if precedence else to_own
        slack = table.recurrence("Slack")
        for row in reversed(self.rows):
            after, behind, clock = self._after[row], self._behind[row], self._clock[row]
            by = to_own(row, clock, wanted.put(row, IF(after > 0, starts.below(row, after), self.makespan)))
            end = ends.put(row, MIN(by, IF(behind > 0, frees.below(row, behind), self.makespan)))
            begin = end - self.work[row]
            if precedence:
                limit = limits.put(row, precedence.followers_start(row, starts) + precedence.tick)
                begin = MIN(begin, limit_to_own(row, clock, limit) - precedence.tick)
            begin = begins.put(row, rounded(begin))
            starts.put(row, start_at(row, clock, begin))
            frees.put(row, begin - self.setup[row])
            slack.put(row, rounded(end - self._own_end[row]))
        self.slack = slack.column()


class _StartOrder:
    """The rule that a job does not start before those that it must follow.

    A job's first operation lists the jobs that follow it, as text such as "(3)(12)".
    """

    def __init__(self, problem: Problem, timetable: PlanTimetable) -> None:
        self.tick, self._timetable = 1 / problem.ticks.per_time, timetable
        operations, pairs = timetable.operations, problem.ticks.flexible.start_pairs.tolist()
        first_operations = operations.routes.first_operation.tolist()
        followers: dict[int, str] = {}
        for earlier, later in pairs:
            followers[earlier] = f"{followers.get(earlier, '')}({later + 1})"
        led = {later for _, later in pairs}
        # For the stored values: the rows that lead each job, and those that follow each row.
        rows = [[cell.value - 1 for cell in operations.place[a:b]] for a, b in pairwise(first_operations)]
        self._leader_rows, self._follower_rows = (
            defaultdict[int, list[int]](list),
            defaultdict[int, list[int]](list),
        )
        for earlier, later in pairs:
            self._leader_rows[later + 1].append(rows[earlier][0])
            self._follower_rows[rows[earlier][0]] += rows[later]
        jobs = list(enumerate(operations.jobs_of))
        lists = (followers.get(job, "-") if operations.is_first(each) else "-" for each, job in jobs)
        tags = (f"({job + 1})" if job in led else "+" for _, job in jobs)
        self._followers = timetable.fetch("Followers", operations.table.column("Followers", lists))
        self._tags = timetable.fetch("Follows as", operations.table.column("Follows as", tags))

    def leaders_start(self, row: int, starts: Recurrence) -> Term:
        """The last start, above this row, of a job that this one must follow."""
        if row == 0:
            return ZERO
        tag, lists = (
            self._tags[row],
            self._timetable.sheet.block(self._followers[0], self._followers[row - 1]),
        )
        leaders = self._leader_rows[self._timetable.job[row].value]
        value = max((starts.cells[each].value for each in leaders if each < row), default=0)
        text = f"SUMPRODUCT(MAX(ISNUMBER(FIND({tag.text},{lists.text}))*{starts.part(0, row - 1)}))"
        return IF(tag.equals("+"), 0, Term(text, value))

    def followers_start(self, row: int, starts: Recurrence) -> Term:
        """The least of the latest starts, below this row, of the jobs that follow it; or the makespan."""
        makespan, last, listed = self._timetable.makespan, len(self._tags) - 1, self._followers[row]
        if row == last:
            return makespan
        leads = (makespan.value - starts.cells[each].value for each in self._follower_rows[row] if each > row)
        tags = self._timetable.sheet.block(self._tags[row + 1], self._tags[last])
        lead = f"({makespan.text}-{starts.part(row + 1, last)})"
        text = f"SUMPRODUCT(MAX(ISNUMBER(FIND({tags.text},{listed.text}))*{lead}))"
        return IF(
            listed.equals("-"),
            makespan,
            makespan - Term(text, max(leads, default=0)),
        )


class PlanCells(MeasuredCells):
    """A plan's results by operation, by job and by machine."""

    def __init__(self, timetable: PlanTimetable) -> None:
        self.timetable, operations, table = timetable, timetable.operations, timetable.jobs.table
        # By operation.
        self.start = timetable.by_operation("Start", timetable.start)
        self.end = timetable.by_operation("Finish", timetable.end)
        self.slack = timetable.by_operation("Slack", timetable.slack)
        # By job.
        spans = list(pairwise(operations.routes.first_operation.tolist()))
        self.job_start = table.column("Start", (self.start[first] for first, _ in spans))
        self.completion: Column = table.column("Complete", (self.end[last - 1] for _, last in spans))
        due = timetable.jobs.extras.get("due")
        self.lateness: Column = Column(
            table.sheet, table.add("Lateness", map(lateness, self.completion, due)) if due else ()
        )
        ties = (operations.place[first] for first, _ in spans)
        #: Each job's place in the order in which they start.
        self.position = table.sorted_places("Position", self.job_start, ties, len(timetable.rows))
        # By machine.
        machines = range(1, timetable.machines.table.rows + 1)
        self.queue_length = timetable.machines.table.column(
            "Operations", (COUNTIF(timetable.machine.block, machine) for machine in machines)
        )

    @property
    def jobs(self) -> Workings:
        return self.timetable.jobs.table

    @property
    def extras(self) -> Mapping[str, Sequence[Cell]]:
        return self.timetable.jobs.extras

    @cached_property
    def totals(self) -> Totals:
        timetable, machines = self.timetable, self.timetable.machines
        firsts, lasts = [], []
        for machine, (length, available) in enumerate(
            zip(self.queue_length, machines.available, strict=True)
        ):
            first = place_of_number(timetable.code_of(machine, 1), timetable.code.block)
            last = place_of_number(length + timetable.code_of(machine), timetable.code.block)
            firsts.append(IF(length > 0, timetable.start.at(first) - timetable.setup.at(first), available))
            lasts.append(IF(length > 0, timetable.end.at(last), available))
        return Totals(
            work=SUM(timetable.work.block),
            setups=SUM(timetable.setup.block),
            job_starts=SUM(self.job_start.block),
            available=SUM(machines.available.block),
            first_needed=SUM(machines.table.column("First needed", firsts).block),
            last_ends=SUM(machines.table.column("Last finish", lasts).block),
        )

    def on_machine(self, machine: int, column: Column) -> Term:
        """The sum of a column of the timetable over one machine's operations. The machine counts from 0."""
        return rounded(SUMIF(self.timetable.machine.block, machine + 1, column.block))
