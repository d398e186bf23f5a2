"""Beyond one solve: which method does best, how good an order is, and what one measure costs another."""

from xlflow.analyses.comparison import Comparison, compare
from xlflow.analyses.ranking import Ranking, rank
from xlflow.analyses.tradeoffs import Tradeoff, tradeoff

__all__ = ["Comparison", "Ranking", "Tradeoff", "compare", "rank", "tradeoff"]
