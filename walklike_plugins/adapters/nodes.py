"""Matches the names that come with a caller's values to a graph's nodes."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from ..core.graph.graph import Labels
from ..core.runtime.warn import warn

Nodes = Sequence[Hashable]


def is_pandas(value: object) -> bool:
    """Tell a Series or a DataFrame without importing pandas."""
    return hasattr(type(value), "iloc")


def is_frame(value: Any) -> bool:
    """Tell a DataFrame without importing pandas."""
    return is_pandas(value) and value.ndim == 2


def counts_rows(index: Any) -> bool:
    """Tell whether a pandas index is 0, 1, 2, ..., as it is when nobody chose one."""
    return index.dtype.kind in "iu" and bool(np.array_equal(index, np.arange(len(index))))


def keyed(values: Any, nodes: Nodes, keyword: str) -> Any:
    """Return a Series or a DataFrame as a dict if it goes by name, and all else as it is.

    It goes by name if the nodes have names and its index names nodes. pandas' default index does
    so only if it holds exactly the nodes.
    """
    if not is_pandas(values) or isinstance(nodes, range):
        return values
    index, names = values.index, values.index.tolist()
    whole, numbered = len(names) == len(nodes), index.dtype.kind in "iu"
    if counts_rows(index) and (whole or type(index).__name__ == "RangeIndex"):
        by_name = set(names) == set(nodes)
    elif whole and numbered and not index.is_unique:  # The row numbers of concatenated tables.
        by_name = False
        _warn_of_position(keyword)
    else:
        # Rising numbers are what a filter leaves of the default index.
        by_name = names_nodes(
            names, nodes, keyword, quiet=numbered and index.is_monotonic_increasing
        )
    if not by_name:
        return values
    if not index.is_unique:
        twice = names[int(index.duplicated().argmax())]
        raise ValueError(f"{keyword} lists node {twice!r} twice; give each node one value.")
    return dict(zip(names, values.tolist() if values.ndim == 1 else values.to_numpy(), strict=True))


def names_nodes(names: Nodes, nodes: Nodes, keyword: str, *, quiet: bool = False) -> bool:
    """Tell whether `names` are meant as nodes: one of them is a node, or both sides are text.

    Names of another kind leave only the position to go by, with a warning unless `quiet`.
    """
    if isinstance(names, range) or isinstance(nodes, range):
        return False
    if not set(nodes).isdisjoint(names) or all(isinstance(x, str) for x in (*names, *nodes)):
        return True
    if len(names) == len(nodes) and not quiet:
        _warn_of_position(keyword)
    return False


def _warn_of_position(keyword: str) -> None:
    warn(
        f"the names in {keyword} are not those of the nodes, so it is read by position, in node "
        "order. Name the nodes to match them, or pass a plain list if that order is right."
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


def distinct_positions(keys: Nodes, nodes: Nodes, name: str, indexed: bool, advice: str) -> Labels:
    """Return `positions_of` the keys, and refuse with `advice` two that mean the same node."""
    positions = positions_of(keys, nodes, name, indexed)
    if (repeats := np.bincount(positions, minlength=1) > 1).any():
        raise ValueError(f"{name} lists node {nodes[int(repeats.argmax())]!r} twice; {advice}.")
    return positions
