"""What a job table may speak of that the problem does not hold, and what that means for the answer."""

from typing import NamedTuple

from xlflow.cells.vocabulary import Word, mentions, says, without_words


class Topic(NamedTuple):
    """Something that a row or a column is about. As text it is a clause for a warning."""

    name: str
    consequence: str

    def __str__(self) -> str:
        return f"it is about {self.name}. {self.consequence}"


TOPICS = {
    Word.STOP: Topic(
        "stops",
        'The plan works straight through them, unless they are on a sheet "Stops" (Machine, From, To)',
    ),
    Word.BUFFER: Topic(
        "buffers, whose sizes are not modelled",
        "The room between machines is unlimited, or none in the blocking flow, so the plan may overfill them",
    ),
    Word.SPLIT: Topic(
        "split lots, which are not modelled",
        "A job moves on only when all of it is done, so the shop may finish earlier than the plan",
    ),
    Word.BATCH: Topic(
        "batches or oven loads, which are not modelled",
        "A machine takes one job at a time, so the shop may finish earlier than the plan",
    ),
    Word.ROUTE: Topic(
        "routes",
        "Here every job visits the machines in the order of the table. For other routes, list a row for each "
        "operation: Job, Step, Machine, Time",
    ),
    Word.OPERATOR: Topic(
        "operators, who are not modelled", "The plan may need one person at two machines at once"
    ),
    Word.TOOL: Topic(
        "tools, which are not modelled",
        "The plan may need one tool in two places at once, and changing it takes no time without setups",
    ),
    Word.MATERIAL: Topic(
        "materials, which are not modelled", "A job never waits for its material, unless it has a release"
    ),
}
#: Words that go with a topic, as in "Maintenance from" and "Max. buffer size".
_QUALIFIERS = (
    *(Word.FROM, Word.TO, Word.START, Word.RESULT, Word.TIME, Word.FILLER, Word.TOTAL, Word.NO_JOB),
    *(Word.QUANTITY, Word.NUMBER, Word.AFTER, Word.MACHINE, Word.EXTENT),
)


def topic_of(label: str) -> Topic | None:
    """The topic that a label mentions. "Tool holder" does, and may still be a job."""
    return next((topic for word, topic in TOPICS.items() if mentions(label, word)), None)


def is_only_about_topic(label: str) -> bool:
    """Whether a label says nothing but a topic and what goes with one."""
    return says(label, *TOPICS) or (bool(topic_of(label)) and not without_words(label, *TOPICS, *_QUALIFIERS))
