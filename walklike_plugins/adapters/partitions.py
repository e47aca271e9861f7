"""Reads a partition in any of its forms as labels in a graph's node order."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

import igraph
import numpy as np

from .._partition import Partition
from ..core.graph.graph import Labels
from ..core.graph.labels import UNLABELLED
from .igraph import vertex_names

Nodes = Sequence[Hashable]


def read_partition(
    partition: Any, nodes: Nodes, name: str, *, indexed: bool = False, partial: bool = False
) -> Labels:
    """Return labels 0, 1, ... in the partition's own order, or sorted if it has none.

    `name` is the caller's argument. With `indexed`, a node may be given by position. With
    `partial`, nodes may be left out or labelled -1, None or NaN.
    """
    keys, values = _unpack(partition, name)
    if isinstance(partition, Partition) and (isinstance(nodes, range) or partition.nodes == nodes):
        keys = None
    elif isinstance(partition, igraph.VertexClustering):
        names = vertex_names(partition.graph)
        keys = names if not isinstance(names, range) and set(names) == set(nodes) else None
    elif keys is None and hasattr(partition, "iloc") and not isinstance(nodes, range):
        # A pandas Series whose index holds the node names is a mapping.
        keys = list(partition.index) if set(partition.index) == set(nodes) else None

    labels = _encode(values, partial)
    if keys is not None:
        positions = positions_of(keys, nodes, name, indexed)
        if (repeats := np.bincount(positions, minlength=1) > 1).any():
            node = nodes[int(repeats.argmax())]
            raise ValueError(f"{name} lists node {node!r} twice; communities must not overlap.")
        given, labels = labels, np.full(len(nodes), UNLABELLED)
        labels[positions] = given
    if labels.size != len(nodes):
        raise ValueError(
            f"{name} has {labels.size} labels, but there are {len(nodes)} nodes. "
            "Give one label for each node, in node order."
        )
    if not partial and (missing := labels == UNLABELLED).any():
        node = nodes[int(missing.argmax())]
        raise ValueError(f"{name} gives node {node!r} no community; every node needs one.")
    return labels


def read_pair(found: Any, truth: Any) -> tuple[Labels, Labels]:
    """Read two partitions of the same nodes where there is no graph to order them."""
    found, truth = (list(x) if isinstance(x, Iterator) else x for x in (found, truth))
    orders = [order for order in map(_node_order, (found, truth)) if order is not None]
    if orders:
        nodes = min(orders, key=lambda order: isinstance(order, range))
    else:
        nodes = _unpack(found, "found")[0] or []
    indexed = bool(orders) and all(isinstance(node, str) for node in nodes)
    return (
        read_partition(found, nodes, "found", indexed=indexed),
        read_partition(truth, nodes, "truth", indexed=indexed),
    )


def positions_of(keys: Iterable[Any], nodes: Nodes, name: str, indexed: bool) -> Labels:
    """Return where each of `keys` stands in `nodes`."""
    position = {node: index for index, node in enumerate(nodes)}

    def locate(key: Any) -> int:
        if isinstance(key, Hashable) and key in position:
            return position[key]
        if indexed and isinstance(key, Integral) and 0 <= int(key) < len(nodes):
            return int(key)
        raise ValueError(f"{name} names {key!r}, which is not one of the {len(nodes)} nodes.")

    return np.fromiter(map(locate, keys), np.uint32)


def _node_order(partition: Any) -> Nodes | None:
    """Return the nodes in the order that a partition implies, if it implies one."""
    if isinstance(partition, Partition):
        return partition.nodes
    if isinstance(partition, igraph.VertexClustering):
        return vertex_names(partition.graph)
    keys, values = _unpack(partition, "a partition")
    if keys is None and hasattr(partition, "iloc") and partition.index.dtype.kind == "O":
        return tuple(partition.index) if partition.index.is_unique else range(len(values))
    return range(len(values)) if keys is None else None


def _unpack(partition: Any, name: str) -> tuple[Nodes | None, Any]:
    """Return the nodes that a partition names (None if it goes by position) and their labels."""
    if isinstance(partition, Partition):
        return None if isinstance(partition.nodes, range) else partition.nodes, partition.labels
    if isinstance(partition, igraph.Clustering):
        return None, partition.membership
    if isinstance(partition, Mapping):
        return list(partition), list(partition.values())
    if isinstance(partition, str | bytes) or not isinstance(partition, Iterable):
        raise TypeError(
            f"{name} must be a Partition, a VertexClustering, a list of node sets, a dict or a "
            f"sequence of labels, not {type(partition).__name__}."
        )
    if hasattr(partition, "__array__"):
        array = np.asarray(partition)
        if array.ndim != 1:
            raise ValueError(f"{name} must hold one label for each node, not shape {array.shape}.")
        if array.dtype != object:
            return None, array
    items = list(partition)
    if items and all(isinstance(item, Set | list | tuple | range | np.ndarray) for item in items):
        nodes = [node for community in items for node in community]
        return nodes, np.repeat(np.arange(len(items)), [len(community) for community in items])
    if isinstance(partition, Set) or not all(isinstance(item, Hashable) for item in items):
        raise TypeError(f"{name} must be either one label for each node or a list of node sets.")
    return None, items


def _encode(values: Any, partial: bool) -> Labels:
    """Number the distinct labels in sorted order, or by first appearance if they have none."""
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "biu":
        values = values.tolist() if isinstance(values, np.ndarray) else values
        try:
            distinct = [x for x in dict.fromkeys(values) if not _is_missing(x, partial)]
        except TypeError:
            raise TypeError("a community's label must be hashable, such as an int.") from None
        with suppress(TypeError):
            distinct = sorted(distinct)
        number = {label: index for index, label in enumerate(distinct)}
        return np.fromiter((number.get(x, UNLABELLED) for x in values), np.uint32, len(values))
    known = values.astype(np.int64) != -1 if partial else np.ones(values.size, np.bool_)
    labels = np.full(values.size, UNLABELLED)
    labels[known] = np.unique(values[known], return_inverse=True)[1]
    return labels


def _is_missing(label: Any, partial: bool) -> bool:
    if isinstance(label, Real):
        return label != label or (partial and label == -1)  # NaN differs from itself.
    return label is None or type(label).__name__ == "NAType"
