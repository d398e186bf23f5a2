"""Which records of a table are jobs, and which are totals, notes or unused lines of a template."""

import re

from xlflow.cells.grid import Area, Spot
from xlflow.cells.units import unit_in_heading
from xlflow.cells.values import Value, shown
from xlflow.cells.vocabulary import PLANNING, Word, meaning, mentions, says, tokens
from xlflow.reading.classify.names import name_key
from xlflow.reading.classify.roles import Roles, is_availability
from xlflow.reading.classify.stray_records import StrayRecords
from xlflow.reading.classify.unmodelled import is_only_about_topic, topic_of
from xlflow.reading.core.choices import Interpretation, Question
from xlflow.reading.locate import patterns
from xlflow.reading.locate.frame import is_series
from xlflow.reading.locate.table import Field, TableReading
from xlflow.reading.parse.number_text import is_blank, is_number, is_word, rough_number
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing, quoted

#: How many lines of sums and averages may close a table.
_MOST_SUMMARIES = 6
#: And how many lines about the machines may open or close it.
_MOST_HEADINGS = 3
_DIGITS = re.compile(r"\d+")
_CODE = re.compile(r"\d|^.$")
_LABEL_LINES = (Word.JOB, Word.NAME, Word.MACHINE, Word.NO_MACHINE, Word.FAMILY)


def find_jobs(reading: TableReading, roles: Roles, known: int = 0) -> list[int]:
    """The indices of the records that are jobs.

    The first `known` records are jobs, whatever they look like. "Available from" goes into `roles`.
    """
    classifier = _RecordClassifier(reading, roles)
    every = range(len(roles.machines[0].values))
    records = [record for record in every if record < known or not classifier.takes_as_available(record)]
    timed = [record for record in records if record < known or classifier.has_job_data(record)]
    jobs: list[int] = []
    for place, record in enumerate(timed):
        if record < known or not classifier.is_total(record, jobs, timed, place):
            jobs.append(record)
    if not known:
        jobs = classifier.without_strays(jobs)
    if classifier.unused and jobs:
        reading.warnings.append(f"Left out for having no times: {listing(classifier.unused, 5)}.")
    if not known and (strays := classifier.strays(jobs)):
        reading.warnings.append(
            f"Taken as a job, although it is unlike the others: {listing(strays, 5)}. "
            f"If it is none, leave it out with {Option('ignore')}."
        )
    return jobs


def listed_jobs(reading: TableReading, roles: Roles) -> list[int]:
    """The indices of the jobs in a list of operations: every record but "Available from"."""
    classifier = _RecordClassifier(reading, roles)
    records = range(len(roles.machines[0].values))
    return [record for record in records if not classifier.takes_as_available(record)]


class _RecordClassifier:
    def __init__(self, reading: TableReading, roles: Roles) -> None:
        self.reading, self.table, self.roles = reading, reading.table, roles
        self.unused: list[str] = []
        #: How many jobs came before the last subtotal.
        self.subtotalled = 0
        self.totals = 0
        given = {**dict.fromkeys(reading.choices.ignore, "ignore"), **reading.choices.roles}
        fields = {name_key(name) for each in self.table.fields for name in (each.heading, each.address)}
        #: The roles that the person gave to records, by their labels.
        self.told = {name_key(name): role for name, role in given.items() if name_key(name) not in fields}

    def takes_as_available(self, record: int) -> bool:
        label, roles = self._label(record), self.roles
        if _DIGITS.search(label) or not is_availability(label):
            return False
        if self._told(record) == "job":
            return False
        if self._told(record) or any(map(is_availability, self.reading.choices.ignore)):
            self.reading.account.append(f"Left out as asked: {label}.")
        elif roles.available is not None:
            remedy = f"That is given at {roles.available.label} already. Keep one."
            self.reading.faults.add(self._spot(record), remedy)
        else:
            spots = [each.spots[record] for each in roles.machines]
            unit = unit_in_heading(label)
            roles.available = Field(label, self._spot(record), label, spots, self._times(record), unit)
        return True

    def has_job_data(self, record: int) -> bool:
        label = self._label(record)
        if role := self._told(record):
            self.reading.account += [f"Left out as asked: {label}."] * (role == "ignore")
            return role == "job"
        if not any(is_number(each.values[record]) for each in self.roles.machines):
            return self._lacks_only_times(record, self._times(record), label)
        has_digits = bool(_DIGITS.search(label))
        word = None if has_digits else meaning(label)
        if word is Word.SETUP:
            self._leave_out(record, 'setups go on a sheet "Setups"')
        elif not has_digits and (says(label, Word.NO_JOB) or self._is_heading(record, label)):
            reason = topic_of(label) or "it seems to describe the machines"
            self._leave_out(
                record, f"{reason}. If it is a job, say so with {Option('roles', {label: 'job'})}"
            )
        elif record == 0 and self._numbers_the_fields():
            self._leave_out(record, f"it numbers the {self.table.line}s")
        elif (word is Word.RESULT or _is_caption(label)) and self._has_one_number(record):
            self._leave_out(record, "it looks like a remark")
        else:
            return True
        return False

    def _is_heading(self, record: int, label: str) -> bool:
        """Whether a record is a line such as "Price" or "Step", before or after the jobs."""
        count = len(self.roles.machines[0].values)
        is_outer = count > 2 and not _MOST_HEADINGS <= record < count - _MOST_HEADINGS
        if not is_outer or len(label) == 1:
            return False
        if meaning(label) is Word.JOB:
            return record == 0 and len(self.roles.machines) > 1 and patterns.counts_up(self._times(record))
        return says(label, Word.NO_MACHINE, Word.QUANTITY, Word.POSITION, Word.MACHINE)

    def _numbers_the_fields(self) -> bool:
        """Whether the first record only numbers the fields.

        Forms have a line 1, 2, 3, 4 below the header. A job 1 would be followed by a job 2.
        """
        first = [shown(each.values[0]) for each in self.table.fields]
        is_followed = len(self.table.fields[0].values) < 2 or shown(self.table.fields[0].values[1]) == "2"
        return self.roles.names is not None and first[0] == "1" and is_series(first, 4) and not is_followed

    def _has_one_number(self, record: int) -> bool:
        return sum(map(is_number, self._times(record))) == 1 < len(self.roles.machines)

    def _lacks_only_times(self, record: int, times: list[Value], label: str) -> bool:
        """Whether a record with no numbers is still meant as a job, so that its cells should be reported."""
        is_nameless = is_blank(label or None)
        if _is_caption(label) or (is_nameless and any(times) and all(map(is_blank, times))):
            return False
        if any(times) and is_only_about_topic(label):
            self._leave_out(record, str(topic_of(label)))
            return False
        if any(map(is_word, times)) and (is_nameless or meaning(label) in _LABEL_LINES):
            self._leave_out(record, "it holds labels" if label else "it has no name and no numbers")
            return False
        others = (each.values[record] for word, each in self.roles.special.items() if word not in PLANNING)
        if any(value is not None for value in (*times, *others)):
            return True
        if label:
            self.unused.append(self._named(record))
        return False

    def is_total(self, record: int, jobs: list[int], timed: list[int], place: int) -> bool:
        """Whether a record sums up jobs. A word alone is not enough, since a job can be called "Total"."""
        is_last = place >= len(timed) - _MOST_SUMMARIES and all(map(self._says_total, timed[place + 1 :]))
        if self._says_total(record):
            groups = (jobs, jobs[self.subtotalled :], timed[place + 1 :] if not jobs else [])
            if any(self._summarises(record, group) for group in groups if group):
                self.totals += len(jobs) > self.subtotalled
                self.subtotalled = len(jobs)
                self.reading.account.append(f"{self._named(record)} is left out: it sums up the jobs.")
                return True
            if is_last and len(jobs) > 1 and self.reading.choices.area is None and self._dwarfs(record, jobs):
                raise self._question(record)
        elif is_last and self._adds_up(record, jobs):
            self._leave_out(record, "it adds up the jobs before it")
            return True
        return False

    def without_strays(self, jobs: list[int]) -> list[int]:
        """Leaves out the records about stops, buffers and the like, and asks about those that may be."""
        if self.roles.names is None:
            return jobs
        labels = {record: self._label(record) for record in jobs}
        for record in [*StrayRecords(labels, self.roles.machines).plain()]:
            if not self._told(record):
                self._leave_out(record, str(topic_of(labels.pop(record))))
        doubts = StrayRecords(labels, self.roles.machines).doubtful()
        if doubts := {record: sign for record, sign in doubts.items() if not self._told(record)}:
            raise self._are_they_jobs(doubts)
        return [*labels]

    def _are_they_jobs(self, doubts: dict[int, str]) -> Question:
        def answer(records: list[int], role: str, description: str) -> Interpretation:
            labels = [*map(self._label, records)]
            roles = {**self.reading.choices.roles, **dict.fromkeys(labels, role)}
            return Interpretation(f"{description} {listing([*map(quoted, labels)])}", {"roles": roles})

        first, *rest = doubts
        return Question(
            f"{self.table.cells.title}: {self._named(first)} may be no job: {doubts[first]}. Is it one?",
            [
                answer(records, role, description)
                for records in ([[*doubts], [first]] if rest else [[first]])
                for role, description in (("ignore", "plan without"), ("job", "take as a job:"))
            ],
        )

    def strays(self, jobs: list[int]) -> list[str]:
        """Names the doubtful jobs.

        They are those below the only total; and at either end, words among numbers, or such as "Overtime
        rate".
        """
        after_total = jobs[self.subtotalled :] if self.totals == 1 and self.subtotalled else []
        worded = [record for record in jobs if not _CODE.search(self._label(record))]
        suspects = [record for record in {*jobs[:1], *jobs[-1:]} & {*worded} if self._is_suspect(record)]
        ends = {*jobs[:1], *jobs[-len(worded) :]}
        is_odd = len(jobs) > 2 * len(worded) + 1 and ends.issuperset(worded)
        strays = sorted({*after_total, *suspects, *(worded if is_odd else ())})
        return [self._named(record) for record in strays if not self._told(record)]

    def _told(self, record: int) -> str | None:
        return self.told.get(name_key(self._label(record))) if self.told else None

    def _is_suspect(self, record: int) -> bool:
        label = self._label(record)
        return len(tokens(label)) > 1 and mentions(label, Word.NO_JOB, Word.RESULT, Word.POSITION)

    def _says_total(self, record: int) -> bool:
        label = self._label(record)
        pattern = _DIGITS.sub("0", label)  # thousands of names come down to a few, whose answers are cached
        return mentions(pattern, Word.TOTAL) or says(pattern, Word.TOTAL)

    def _summarises(self, record: int, jobs: list[int]) -> bool:
        """Whether a record called a total is a statistic of these jobs.

        A longer label, such as "Total week 1" or "Max 200", has to be an exact sum.
        """
        if not says(self._label(record), Word.TOTAL):
            return self._is_sum(record, jobs) and len(jobs) > 1
        if patterns.are_summary_formulas(self._times(record)):
            return True
        given = [each for each in self.roles.machines if is_number(each.values[record])]
        figures = [rough_number(each.values[record]) for each in given]
        return not given or patterns.is_statistic(figures, [_numbers(each, jobs) for each in given])

    def _adds_up(self, record: int, jobs: list[int]) -> bool:
        """Whether a record that is not called a total is one.

        In a small table, one job's times can be the sum of the others' by chance.
        """
        label = self._label(record)
        is_unnamed = self.roles.names is not None and not label
        is_large = len(jobs) > 2 and len(self.roles.machines) > 1
        is_telling = is_large and not any(map(str.isdigit, label)) and len(label) != 1
        if not (is_unnamed or is_telling or patterns.are_summary_formulas(self._times(record))):
            return False
        return len(jobs) > 1 and self._is_sum(record, jobs)

    def _is_sum(self, record: int, jobs: list[int]) -> bool:
        machines = self.roles.machines
        return all(
            patterns.is_sum(rough_number(each.values[record]), _numbers(each, jobs)) for each in machines
        )

    def _dwarfs(self, record: int, jobs: list[int]) -> bool:
        """Whether a record exceeds every job on every machine, as a total that is out of date does."""
        return all(
            rough_number(each.values[record]) > max(_numbers(each, jobs)) for each in self.roles.machines
        )

    def _question(self, record: int) -> Question:
        (first, last), spot = self.table.area, self._spot(record)
        in_rows = self.table.jobs_in == "rows"
        before = Spot(spot.row - 1, last.column) if in_rows else Spot(last.row, spot.column - 1)
        return Question(
            f"{self.table.cells.title}: {self._named(record)} is not the sum of the jobs. What is it?",
            [
                Interpretation("a total that is out of date", {"area": Area(first, before)}),
                Interpretation("a job", {"area": self.table.area}),
            ],
        )

    def _leave_out(self, record: int, reason: str) -> None:
        self.reading.warnings.append(f"{self._named(record)} is not taken as a job: {reason}.")

    def _times(self, record: int) -> list[Value]:
        return [each.values[record] for each in self.roles.machines]

    def _label(self, record: int) -> str:
        """A record's name, or else a word that stands before where its name would be."""
        fields = [self.roles.names, *self.roles.left_out[:1]]
        return next(
            (shown(each.values[record]) for each in fields if each and each.values[record] is not None), ""
        )

    def _spot(self, record: int) -> Spot:
        return (self.roles.names or self.roles.machines[0]).spots[record] or self.table.area.first

    def _named(self, record: int) -> str:
        label = self._label(record)
        return f"{quoted(label)} in {self._spot(record)}" if label else f"The line at {self._spot(record)}"


def _is_caption(label: str) -> bool:
    return label.endswith((":", "："))


def _numbers(field: Field, records: list[int]) -> list[float]:
    return [rough_number(field.values[record]) for record in records]
