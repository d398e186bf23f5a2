"""Chooses the guide, the function that ranks nodes, for each pass of the beam.

No shape of problem says which is best, so they compete.
"""

from collections.abc import Generator, Sequence

from xlflow.methods.search.trees.beam import Beam

#: The guides are compared from when a pass is this many times narrower than there is time for.
_CONTEST_FROM = 800
#: Passes in a contest prune less, so that each ends with an order to be judged by.
_LENIENCY = 0.05


class GuideSelector:
    """Ranks a tree's guides by successive halving."""

    def __init__(self, guides: Sequence[int]) -> None:
        #: Best first, once there has been a contest. Only the first `contenders` are still in it.
        self.ranking, self.contenders = list(guides), len(guides)
        self._widest_so_far = 0

    def sweep(self, beam: Beam, width: int) -> Generator[None, None, int]:
        """Make one pass, or a round of the contest. Returns the least cost that a pass ended with."""
        affordable, is_wider = beam.affordable(), width > self._widest_so_far
        self._widest_so_far = max(self._widest_so_far, width)
        if self.contenders > 1 and 2 * self.contenders * width <= affordable <= _CONTEST_FROM * width:
            return (yield from self._contest(beam, width))
        # Before the contest the guides take turns. After it, a narrower pass is only worth it with another.
        if not is_wider or (self.contenders == len(self.ranking) and width > 1):
            self.ranking.append(self.ranking.pop(0))
        yield from beam.sweep(width, self.ranking[0])
        return beam.found

    def _contest(self, beam: Beam, width: int) -> Generator[None, None, int]:
        """Each contender makes a pass, and the better half stay in."""
        found = {}
        for guide in self.ranking[: self.contenders]:
            yield from beam.sweep(width, guide, _LENIENCY)
            found[guide] = beam.found
        self.ranking[: self.contenders] = sorted(found, key=found.__getitem__)
        self.contenders = (self.contenders + 1) // 2
        return min(found.values())
