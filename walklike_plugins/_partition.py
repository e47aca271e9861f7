"""The result of a search."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@dataclass(frozen=True, eq=False, repr=False)
class Partition:
    """The communities of a graph, numbered from the largest down, ties by first node.

    The functions of this package make partitions; the constructor is not public. Two are equal if
    their nodes and labels are.

    Attributes
    ----------
    labels : numpy.ndarray
        The community of each node, in the graph's node order. Read-only.
    nodes : sequence
        The nodes' names in that order, or a range if they have none.
    modularity : float
        Of the kind that was maximised, with the weights and resolution of the call. For "cpm" and
        "likelihood" it is the plain one at resolution 1, or the signed one if a weight is
        negative. NaN if there are no edges.
    converged : bool
        False if WLA or WLCF was cut off by its limit on iterations.
    """

    labels: NDArray[np.int64]
    nodes: Sequence[Hashable]
    modularity: float
    converged: bool

    def __post_init__(self) -> None:
        self.labels.flags.writeable = False

    @property
    def n_communities(self) -> int:
        """The number of communities."""
        return int(self.labels.max(initial=-1)) + 1

    @property
    def communities(self) -> list[set[Any]]:
        """A new list with the set of nodes of each community."""
        communities: list[set[Any]] = [set() for _ in range(self.n_communities)]
        for node, label in zip(self.nodes, self.labels.tolist(), strict=True):
            communities[label].add(node)
        return communities

    def __repr__(self) -> str:
        return (
            f"Partition(n_nodes={len(self.nodes)}, n_communities={self.n_communities}, "
            f"modularity={self.modularity:.4f})"
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Partition):
            return NotImplemented
        same_nodes = tuple(self.nodes) == tuple(other.nodes)
        return same_nodes and bool((self.labels == other.labels).all())

    def __hash__(self) -> int:
        return hash(self.labels.tobytes())

    def __reduce__(self) -> tuple[Any, ...]:
        # Stored pickles hold this call: the public name and these four arguments must stay.
        return Partition, (self.labels, self.nodes, self.modularity, self.converged)


Partition.__module__ = "walklike_plugins"
