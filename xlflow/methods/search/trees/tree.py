"""What the beam and the depth-first search need of a way to branch."""

import copy
from collections.abc import Iterable
from typing import Any, Protocol, Self, TypeVar

from xlflow.methods.search.kernel.jit import Array
from xlflow.methods.search.trees.candidates import Offers

T = TypeVar("T")

#: The guide of a search that keeps every child. A tree need not work out its values.
UNGUIDED = -1
#: What a level costs in Python, however narrow it is.
LEVEL_EFFORT = 60_000


class Tree(Protocol):
    """`nodes` is the tree's own named tuple of arrays, with an entry for each node."""

    #: The work of expanding one node, by depth.
    effort: Array

    @property
    def guides(self) -> tuple[int, ...]:
        """Those that the passes of a beam take in turn."""

    def twin(self) -> Self:
        """The same tree with buffers of its own, for another thread."""

    def root_bound(self) -> int: ...

    def roots(self, capacity: int) -> Any:
        """Room for this many nodes, the first of which is the empty order."""

    def expand(self, nodes: Any, depth: int, first: int, last: int, offers: Offers, guide: int) -> int:
        """Offer the children of nodes[first:last] while there is room. Returns the first node not done."""

    def grow(self, nodes: Any, depth: int, first: int, last: int, offers: Offers, children: Any) -> None:
        """Turn offers[first:last] into children[first:last]."""

    def order(self, nodes: Any, node: int) -> Iterable[int]: ...


def altered(tree: T, **buffers: object) -> T:
    """A copy that shares everything but these attributes."""
    twin = copy.copy(tree)
    vars(twin).update(buffers)
    return twin


def node_bytes(tree: Tree) -> int:
    return sum(array.nbytes for array in tree.roots(1))


def nodes_from(nodes: Any, first: int) -> Any:
    """A view of the nodes from `first` on."""
    return type(nodes)(*(array[first:] for array in nodes))
