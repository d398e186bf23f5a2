"""What the reader tells a person about a table."""

from dataclasses import dataclass, field


@dataclass
class Report:
    #: What was read, and what was plainly no part of the problem.
    account: list[str] = field(default_factory=list)
    #: What a person may have meant otherwise.
    warnings: list[str] = field(default_factory=list)
