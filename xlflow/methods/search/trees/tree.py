"""The interface between a branching scheme and the beam and depth-first searches."""

import copy
from collections.abc import Iterable
from typing import Any, Protocol, Self, TypeVar

from xlflow.methods.search.kernel.jit import Array
from xlflow.methods.search.trees.candidates import Candidates

T = TypeVar("T")

#: The guide of a search that keeps every child. A tree need not work out its values.
UNGUIDED = -1
#: What a level costs in Python, however narrow it is.
LEVEL_EFFORT = 60_000


class Tree(Protocol):
    """A branching scheme. Its `nodes` are its own named tuple of arrays, with an entry for each node."""

    #: The work of expanding one node, by depth.
    effort: Array

    @property
    def guides(self) -> tuple[int, ...]:
        """The numbers of the ranking functions that a pass of the beam can use."""

    def thread_copy(self) -> Self:
        """The same tree with buffers of its own, for another thread."""

    def root_bound(self) -> int: ...

    def roots(self, capacity: int) -> Any:
        """Room for this many nodes, the first of which is the empty order."""

    def expand(
        self, nodes: Any, depth: int, first: int, last: int, candidates: Candidates, guide: int
    ) -> int:
        """Adds the children of nodes[first:last] while there is room. Returns the first node not done."""

    def grow(
        self, nodes: Any, depth: int, first: int, last: int, candidates: Candidates, children: Any
    ) -> None:
        """Turn candidates[first:last] into children[first:last]."""

    def order(self, nodes: Any, node: int) -> Iterable[int]: ...


def altered(tree: T, **buffers: object) -> T:
    """A copy that shares everything but these attributes."""
    duplicate = copy.copy(tree)
    vars(duplicate).update(buffers)
    return duplicate


def node_bytes(tree: Tree) -> int:
    return sum(array.nbytes for array in tree.roots(1))


def nodes_from(nodes: Any, first: int) -> Any:
    """A view of the nodes from `first` on."""
    return type(nodes)(*(array[first:] for array in nodes))
