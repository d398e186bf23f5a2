"""Whether the jobs are the rows or the columns. The evidence votes, and a close vote is a question."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, has_machine_prefix, is_code, kind_of, meaning, says, tokens
from xlflow.reading.core.choices import Choices
from xlflow.reading.locate.frame import SAMPLE, TableFrame, corner_order, is_series
from xlflow.reading.parse.number_text import is_number, is_word

_SPECIAL = (Word.DUE, Word.WEIGHT, Word.RELEASE)
_CLEAR_MAJORITY = 2
#: Few lines have more.
_MANY_MACHINES = 9


@dataclass(frozen=True)
class Labels:
    """The words along the top and down the side of a block, and the size of its body."""

    corner: str
    top: list[str]
    side: list[str]
    #: What is written over the top labels, such as a merged "Machines".
    caption: list[str]
    rows: int
    columns: int
    #: Whether a column of line numbers stands before the side.
    is_counted: bool

    @classmethod
    def of(cls, frame: TableFrame) -> Self:
        columns = [column for column in frame.columns if frame.labels is None or column != frame.labels]
        return cls(
            corner="" if frame.labels is None else frame.heading(frame.labels),
            top=[heading for column in columns[:SAMPLE] if (heading := frame.heading(column))],
            side=[] if frame.labels is None else [shown(value) for value in frame.down(frame.labels)],
            caption=[shown(frame.upper[column]) for column in columns if column in frame.upper][:1],
            rows=len(frame.body),
            columns=len(columns),
            is_counted=any(
                is_series([*map(shown, frame.down(column))], 3)
                for column in frame.label_columns
                if column != frame.labels
            ),
        )


def find_direction(labels: Labels, choices: Choices) -> str | None:
    """Where the jobs are: "rows" or "columns", or None if the vote is close."""
    if choices.jobs_in:
        return choices.jobs_in
    fields = [name for name, role in choices.roles.items() if role not in ("job", "ignore")]
    score = _named(labels, choices.machines) or _named(labels, fields) or sum(vote(labels) for vote in _VOTES)
    return None if abs(score) < _CLEAR_MAJORITY else "rows" if score > 0 else "columns"


def has_evidence(labels: Labels) -> bool:
    """Whether any word speaks of jobs or machines."""
    names_either = meaning(labels.corner) in (Word.JOB, Word.MACHINE) or corner_order(labels.corner)
    return bool(names_either or _kind(labels.top) or _kind(labels.side))


def rests_on_the_corner(labels: Labels, jobs_in: str) -> bool:
    """Whether one word in the corner is all that speaks for far more machines than jobs."""
    jobs, machines = (labels.rows, labels.columns) if jobs_in == "rows" else (labels.columns, labels.rows)
    return machines > 2 * jobs and not any(vote(labels) for vote in _VOTES if vote is not _corner)


def guess_from_shape(labels: Labels) -> str | None:
    """Guesses where the jobs are, in a table with no words that we know.

    Jobs tend to be many and to have codes, machines few and to have names.
    """
    if has_evidence(labels) or any(vote(labels) for vote in _VOTES):
        return None
    if _are_names(labels.top) and _are_codes(labels.side) and labels.rows >= labels.columns:
        return "rows"
    is_long = labels.rows > (labels.columns if labels.is_counted else max(2 * labels.columns, _MANY_MACHINES))
    if _are_names(labels.top) and labels.side and is_long:
        return "rows"
    if _are_names(labels.side) and _are_codes(labels.top) and labels.columns > labels.rows:
        return "columns"
    return None


# Votes above 0 are for jobs in rows.


def _named(labels: Labels, headings: Iterable[str]) -> int:
    """Votes by where the headings stand that the person named."""
    named = {name.casefold() for name in headings}
    top, side = (named <= {label.casefold() for label in each} for each in (labels.top, labels.side))
    return _CLEAR_MAJORITY * (top - side)


def _what_the_labels_are(labels: Labels) -> int:
    weights = {Word.MACHINE: 4, Word.PROCESS: 3, Word.JOB: -4, None: 0}
    side = weights[_kind(labels.side)]
    if (
        side == weights[Word.MACHINE]
        and meaning(labels.corner) is not Word.MACHINE
        and _are_names(labels.top)
    ):
        side = _as_machine_codes(labels, side)
    return weights[_kind(labels.top)] - side


def _as_machine_codes(labels: Labels, vote: int) -> int:
    """What is left of the vote of codes like M1 and OP-1, when no word for machines heads them.

    OP is a production order as often as an operation, and a long list of any codes may be models.
    """
    if all(tokens(label)[:1] == ("op",) for label in _plain(labels.side)):
        return 0 if labels.rows > labels.columns else _CLEAR_MAJORITY
    is_long = labels.rows >= max(2 * labels.columns, 5) and meaning(labels.corner) is Word.JOB
    return _CLEAR_MAJORITY if is_long and all(map(has_machine_prefix, _plain(labels.side))) else vote


def _special_headings(labels: Labels) -> int:
    """Votes by where Due, Weight, Release or Job stands, since those are beside the machines."""
    top = any(meaning(label) in (*_SPECIAL, Word.JOB) for label in labels.top)
    side = any(meaning(label) in _SPECIAL for label in labels.side)
    return 3 * (top - side)


def _corner(labels: Labels) -> int:
    if rows_are := corner_order(labels.corner):
        return 3 if rows_are is Word.JOB else -3
    word = meaning(labels.corner)
    if word is Word.JOB and labels.side[:2] == ["I", "II"]:  # as textbooks number the machines
        return 0
    vote = 2 if word in (Word.JOB, Word.NAME) else -2 if word is Word.MACHINE else 0
    return 0 if _may_name_the_top(labels, vote) else vote


def _may_name_the_top(labels: Labels, vote: int) -> bool:
    """Whether the word in the corner may name the labels beside it, rather than those below."""
    is_numbered = bool(_plain(labels.top)) and all(map(is_number, _plain(labels.top)))
    if vote > 0 and is_numbered and not is_series(_plain(labels.top), 1):
        return True
    are_bare_codes = _are_codes(labels.top) and _kind(labels.top) is None
    if vote > 0 and are_bare_codes and _kind(labels.side) is Word.PROCESS:
        return True
    fewer_jobs_than_machines = vote * (labels.columns - labels.rows) > 0
    # Textbooks call the machines A, B, C, but then they number the jobs.
    is_textbook = vote > 0 and not is_numbered and not _are_names(labels.side)
    return fewer_jobs_than_machines and _are_codes(labels.top) and not is_textbook


def _caption(labels: Labels) -> int:
    words = {meaning(text) for text in labels.caption}
    return 3 * ((Word.MACHINE in words) - (Word.JOB in words))


def _only_a_header(labels: Labels) -> int:
    """Votes for a header of words with no labels beside it. Col1, Col2 and so on could head anything."""
    stems = {"".join(part for part in tokens(label) if not part.isdecimal()) for label in labels.top}
    is_numbered = len(stems) == 1 < len(labels.top)
    is_filler = is_numbered and (labels.columns >= labels.rows or says(min(stems), Word.COLUMN))
    return 2 if not labels.side and labels.top and all(map(is_word, labels.top)) and not is_filler else 0


_VOTES = (_what_the_labels_are, _special_headings, _corner, _caption, _only_a_header)


def _plain(labels: list[str]) -> list[str]:
    """The labels without those like "Total" and "Due", which are neither jobs nor machines."""
    return [label for label in labels if len(label) == 1 or meaning(label) in (None, Word.PROCESS)]


def _kind(labels: list[str]) -> Word | None:
    return kind_of([label for label in _plain(labels) if len(label) > 1])


def _are_names(labels: list[str]) -> bool:
    return set(map(is_code, _plain(labels))) == {False}


def _are_codes(labels: list[str]) -> bool:
    return set(map(is_code, _plain(labels))) == {True}
