"""A caller's graph, converted."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ..core.graph.graph import Graph


class Network(NamedTuple):
    """The core's graph, with what is needed to answer in the caller's terms."""

    graph: Graph
    #: The caller's weight that became 1.
    unit: float
    #: The nodes' names in order, or a range.
    nodes: Sequence[Hashable]
    #: Whether a named node may also be given by its position, as in igraph.
    indexed: bool = False
