"""The statistics of a rule's ranks, worked out as Excel does, since the paper's were."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from math import ceil
from statistics import fmean, stdev

from xlflow.studies.papers.flowtime_rule import PUBLISHED_BINS


def bin_ends(orders: int) -> list[int]:
    """The last rank of each bin. Among more or fewer orders than the paper's, each holds the same share."""
    return sorted({ceil(end * orders / max(PUBLISHED_BINS)) for end in PUBLISHED_BINS})


def frequencies(ranks: Sequence[float], ends: Sequence[int]) -> list[int]:
    """How many ranks fall in each bin.

    As FREQUENCY: a shared rank of 10.5 falls in the bin after the one that ends at 10.
    """
    counts = Counter(bisect_left(ends, rank) for rank in ranks)
    return [counts[place] for place in range(len(ends))]


def mode(ranks: Sequence[float]) -> float | None:
    """As MODE: the first of the most common, if any rank comes twice."""
    ((rank, uses),) = Counter(ranks).most_common(1)
    return rank if uses > 1 else None


def skewness(ranks: Sequence[float]) -> float | None:
    """The ranks' skewness, corrected for the size of the sample as Excel's SKEW is."""
    count = len(ranks)
    if count < 3 or not (deviation := stdev(ranks)):
        return None
    mean = fmean(ranks)
    return count / ((count - 1) * (count - 2)) * sum(((rank - mean) / deviation) ** 3 for rank in ranks)
