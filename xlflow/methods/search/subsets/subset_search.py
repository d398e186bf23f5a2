"""A beam over sets of jobs, for small problems: dynamic programming, pruned by bounds and dominance.

A level keeps the nodes of each set together. The next level is made one set at a time, from the sets with one
job fewer, so all the candidates for a set are compared at once. As in any beam, a pass that drops no node for
lack of width is a proof.
"""

import numpy as np

from xlflow.methods.core.run import Engine
from xlflow.methods.search.kernel.evaluate import FLOWTIME, MAKESPAN, SYNCHRONOUS, TARDINESS, Shop
from xlflow.methods.search.kernel.threads import ALL, HALF, ThreadPool
from xlflow.methods.search.subsets.duals import dual_below, varied_duals
from xlflow.methods.search.subsets.small_shop import LARGEST, small_shop
from xlflow.methods.search.subsets.subset_bounds import (
    DUALS,
    compile_table,
    empty_table,
    fill_table,
    table_bytes,
)
from xlflow.methods.search.subsets.subset_levels import (
    Level,
    empty_level,
    empty_workspace,
    extend,
    index_sets,
)
from xlflow.methods.search.trees.forward_tree import ForwardTree
from xlflow.methods.search.trees.pace import Pace
from xlflow.methods.search.trees.tree import LEVEL_EFFORT

TABLE_MEMORY = 512 * 2**20
#: For the two levels that a pass holds.
MEMORY = 200 * 2**20
#: The passes before the widest, which look for a good order to prune with.
_WIDTHS = (200, 4000)
#: The share of a run for which the local searches keep their threads, however near a proof may be.
_HEAD_START = 0.05
_MOST_JOBS, _MOST_MACHINES = 24, 30
#: With coarser parts of a tick, rounding spoils the duals.
_FEWEST_PARTS = 4


def suits_subsets(shop: Shop) -> bool:
    """Whether the search takes this flow and objective, and its table fits in memory."""
    if shop.flow == SYNCHRONOUS or shop.objective not in (MAKESPAN, FLOWTIME, TARDINESS):
        return False
    if shop.jobs > _MOST_JOBS or shop.machines > _MOST_MACHINES:
        return False
    small = small_shop(shop)
    return small.parts >= _FEWEST_PARTS and table_bytes(small) <= TABLE_MEMORY


class SubsetSearch:
    """The exact search over sets of jobs."""

    def __init__(self, shop: Shop, pool: ThreadPool) -> None:
        self.pool, self.run, self.pace = pool, pool.run, Pace(pool)
        self.root_bound = ForwardTree(shop).root_bound
        self.shop = small_shop(shop, self.run.problem.constraints)
        self.table = empty_table(self.shop)
        self.first_node = np.zeros(2**shop.jobs, np.int32)
        self.workspaces = [empty_workspace(self.shop) for _ in range(pool.most_threads)]
        self.widest = MEMORY // (2 * sum(column.nbytes for column in empty_level(self.shop, 1)))
        #: The nodes in the level being made, and the least bound that the pass has dropped.
        self._count, self._dropped_bound = 0, LARGEST

    def compile(self) -> None:
        shop, level = self.shop, empty_level(self.shop, 0)
        dual_below(shop, np.arange(shop.jobs), np.zeros(shop.machines), rounds=0)
        compile_table(shop, self.table)
        index_sets(shop, level, self.first_node, np.zeros(0, np.bool_))
        extend(shop, self.table, level, self.first_node, np.zeros(0, np.intp), self.workspaces[0])

    def search(self) -> Engine:
        yield from self.prepare()
        for width in (*_WIDTHS, self.widest):
            yield from self.sweep(width)
            yield

    def prepare(self) -> Engine:
        """Finds the duals, and fills the table of bounds."""
        return fill_table(self.shop, self.table, varied_duals(self.shop, DUALS), self.pool)

    def sweep(self, width: int) -> Engine:
        """Makes one pass, keeping at most `width` nodes in a level."""
        shop, run = self.shop, self.run
        capacity = min(2 * width, self.widest) + len(self.workspaces[0].made.cost)
        parents, children = empty_level(shop, capacity), empty_level(shop, capacity)
        for column in parents:
            column[0] = 0
        parents.ready[0] = shop.available
        self._count, self._dropped_bound = 1, LARGEST
        for _ in range(shop.jobs):
            may_prove = width == self.widest and self._dropped_bound == LARGEST
            self.pool.share = ALL if may_prove and run.share_left < 1 - _HEAD_START else HALF
            yield from self._next_level(_head(parents, self._count), children, width)
            if self._count == 0:
                break
            self._raise_lower_bound(children.bound[: self._count].min())
            parents, children = children, parents
        else:
            leaf = int(np.argmin(parents.cost[: self._count]))
            run.offer(parents.order[leaf], parents.cost[leaf])
        self._raise_lower_bound(LARGEST)

    def _raise_lower_bound(self, least_kept: int) -> None:
        self.run.raise_lower_bound(
            min(self.run.cost, -(-int(min(self._dropped_bound, least_kept)) // self.shop.parts))
        )

    def _next_level(self, parents: Level, children: Level, width: int) -> Engine:
        is_next = np.zeros(len(self.first_node), np.bool_)
        index_sets(self.shop, parents, self.first_node, is_next)
        sets = np.flatnonzero(is_next)
        threads = min(self.pool.threads, 1 + len(parents.cost) // 1000)
        shares = [sets[thread::threads].copy() for thread in range(threads)]
        self._count, cutoff = 0, LARGEST

        def work(thread: int) -> None:
            space = self.workspaces[thread]
            space.at.limit = min((self.run.cost - 1) * self.shop.parts, LARGEST)
            space.at.cutoff = cutoff
            done = extend(self.shop, self.table, parents, self.first_node, shares[thread], space)
            shares[thread] = shares[thread][done:]

        while any(map(len, shares)):
            self.pool.each(work, threads)
            for space in self.workspaces[:threads]:
                self._append(children, _head(space.made, space.at.count))
                self._dropped_bound = min(self._dropped_bound, space.at.dropped_bound)
                if self._count > min(2 * width, self.widest):
                    cutoff = self._narrow(children, min(width, self.widest * 3 // 4))
            yield from self.pace.spend(
                LEVEL_EFFORT + sum(space.at.effort for space in self.workspaces[:threads])
            )
        if self._count > width:
            self._narrow(children, width)

    def _append(self, level: Level, made: Level) -> None:
        for column, more in zip(level, made, strict=True):
            column[self._count : self._count + len(more)] = more
        self._count += len(made.cost)

    def _narrow(self, level: Level, width: int) -> int:
        """Keep the nodes with the lowest bounds, and return the least bound of the others."""
        ranked = np.argpartition(level.bound[: self._count], width)
        cutoff, kept = int(level.bound[ranked[width]]), np.sort(ranked[:width])
        for column in level:
            column[:width] = column.take(kept, axis=0)
        self._count, self._dropped_bound = width, min(self._dropped_bound, cutoff)
        return cutoff


def _head(level: Level, count: int) -> Level:
    return Level(*(column[:count] for column in level))
