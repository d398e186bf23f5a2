"""Nothing that a release made public goes away. The records in surfaces/ are never written again."""

import json
from pathlib import Path

import pytest

from tests.release.surface import PARTS, arguments, collect, losses

RELEASES = {
    path.stem: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).with_name("surfaces").glob("*.json"))
}


@pytest.mark.parametrize("part", PARTS)
def test_all_that_was_released_is_still_there(part):
    present = collect(part)
    lost = {release: losses(surface.get(part, {}), present) for release, surface in RELEASES.items()}
    assert not any(lost.values()), json.dumps(lost, indent=1)


def test_every_recorded_part_is_checked():
    assert {part for surface in RELEASES.values() for part in surface} == set(PARTS)


@pytest.mark.parametrize(
    ("later", "breaks"),
    [
        (lambda a, b=1, *, c=2, d=3: None, False),
        (lambda a=0, b=1, c=2: None, False),
        (lambda a, b=1: None, True),
        (lambda a, renamed=1, *, c=2: None, True),
        (lambda a, b=5, *, c=2: None, True),
        (lambda a, *, b=1, c=2: None, True),
        (lambda a, d=0, b=1, *, c=2: None, True),
        (lambda a, b=1, *, c=2, d: None, True),
    ],
    ids=["added", "loosened", "removed", "renamed", "default", "keyword-only", "moved", "required"],
)
def test_a_change_of_arguments_is_a_loss_only_if_it_breaks_a_call(later, breaks):
    released = arguments(lambda a, b=1, *, c=2: None)
    assert bool(losses({"f": released}, {"f": arguments(later)})) == breaks
