"""Figures of communities and of `compare` tables. They need the `compare` extra.

Each function draws on `ax`, or on a new figure, and returns the Axes.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import igraph
import numpy as np

from ..adapters.extra import require
from ..adapters.network import Network
from ..adapters.read import read_partitioned
from ..core.graph.graph import Floats
from ._layout import PALETTE, community_colours, layout

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame

    from .._api.types import PartitionLike

__all__ = ["communities", "score_against_mixing", "time_against_quality"]

# More edges than this hide the nodes and take long to draw.
_MAX_DRAWN_EDGES = 20_000
_MARKERS = "os^Dv<>PX*h"


def communities(
    graph: Any,
    partition: PartitionLike,
    *,
    positions: Any = None,
    weight: Hashable | None = "weight",
    node_size: float | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the nodes in their communities' colours; communities that share an edge differ.

    Parameters
    ----------
    graph, partition, weight
        As in `membership_probabilities`. Edges are drawn if there are at most 20,000.
    positions : array (nodes, 2), igraph.Layout or dict from nodes to (x, y), optional
        By default an igraph graph's "x" and "y" attributes, or else a force layout, or above 2,000
        nodes one disc for each community.
    node_size : float, optional
        A node's area in square points. By default it shrinks as the graph grows.
    ax : matplotlib.axes.Axes, optional
    """
    collections = require("matplotlib.collections")
    network, labels = read_partitioned(graph, partition, weight)
    core = network.graph
    attributes = graph.vertex_attributes() if isinstance(graph, igraph.Graph) else []
    if positions is None and {"x", "y"} <= set(attributes):
        positions = np.transpose([graph.vs["x"], graph.vs["y"]])
    places = layout(core, labels) if positions is None else _read_positions(positions, network)
    size = np.clip(8000 / max(labels.size, 1), 0.2, 90) if node_size is None else node_size

    ax = _axes(ax)
    if core.n_entries <= 2 * _MAX_DRAWN_EDGES:
        ends = np.column_stack([core.entry_rows(), core.indices])
        segments = places[ends[ends[:, 0] < ends[:, 1]]]
        ax.add_collection(collections.LineCollection(segments, colors="0.8", lw=0.5, zorder=0))
    colours = community_colours(core, labels)
    slots = {colour: slot for slot, colour in enumerate(dict.fromkeys(colours))}
    node_slots = np.array([slots[colour] for colour in colours], np.int64)[labels]
    for colour, slot in slots.items():  # One colour a call is many times faster than one a node.
        x, y = places[node_slots == slot].T
        ax.scatter(x, y, size, color=colour, lw=0, rasterized=labels.size > _MAX_DRAWN_EDGES)
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax


def score_against_mixing(
    table: DataFrame, score: str = "nmi", *, mixing: str = "mu", ax: Axes | None = None
) -> Axes:
    """Draw a line for each method, with a band of one standard deviation over graphs and runs.

    Parameters
    ----------
    table : pandas.DataFrame
        From `compare` on a mapping of graphs.
    score : str, default "nmi"
        The column to draw.
    mixing : str, default "mu"
        A column that you add, with each graph's mixing; or "graph" if the names are the mixings.
        Rows with the same value are averaged.
    ax : matplotlib.axes.Axes, optional
    """
    _check_columns(table, score, mixing)
    ax = _axes(ax)
    for rows, style in _by_method(table):
        groups = rows.groupby(mixing)
        mean, variance = groups[score].mean(), groups[score].var(ddof=0)
        if f"{score}_std" in rows:
            variance += (rows[f"{score}_std"] ** 2).groupby(rows[mixing]).mean()
        spread = np.sqrt(variance)
        ax.plot(mean.index, mean, markersize=4, **style)
        ax.fill_between(
            mean.index, mean - spread, mean + spread, color=style["color"], alpha=0.15, lw=0
        )
    ax.set(xlabel="mixing μ", ylabel=_axis_label(score))
    ax.legend(fontsize="small")
    return ax


def time_against_quality(
    table: DataFrame, score: str = "modularity", *, ax: Axes | None = None
) -> Axes:
    """Draw a point for each method: its seconds, on a logarithmic axis, and its score.

    Parameters
    ----------
    table : pandas.DataFrame
        From `compare`. Over several graphs, seconds are a geometric mean and the score a mean.
    score : str, default "modularity"
        The column to draw.
    ax : matplotlib.axes.Axes, optional
    """
    _check_columns(table, score, "seconds")
    ax = _axes(ax)
    for rows, style in _by_method(table):
        seconds = np.exp(np.log(rows["seconds"]).mean())
        ax.plot(seconds, rows[score].mean(), linestyle="", markersize=8, **style)
    ax.set(xscale="log", xlabel="seconds", ylabel=_axis_label(score))
    ax.legend(fontsize="small", loc="center left", bbox_to_anchor=(1, 0.5))
    return ax


def _axes(ax: Axes | None) -> Axes:
    return require("matplotlib.pyplot").subplots(layout="constrained")[1] if ax is None else ax


def _read_positions(positions: Any, network: Network) -> Floats:
    if isinstance(positions, Mapping):
        if missing := [node for node in network.nodes if node not in positions]:
            raise ValueError(f"positions has no place for node {missing[0]!r}; give one for each.")
        positions = [positions[node] for node in network.nodes]
    places = np.array(getattr(positions, "coords", positions), np.float64)
    if places.shape != (len(network.nodes), 2):
        raise ValueError(
            f"positions must hold (x, y) for each of the {len(network.nodes)} nodes, "
            f"not shape {places.shape}."
        )
    return places


def _check_columns(table: DataFrame, *names: str) -> None:
    for name in ("method", *names):
        if name not in table.columns:
            raise ValueError(f"the table has no column {name!r}; it has {list(table.columns)}.")


def _by_method(table: DataFrame) -> Iterator[tuple[DataFrame, dict[str, Any]]]:
    """Yield each method's rows and its style, which differs in marker as well as in colour."""
    groups = table.groupby("method", sort=False)
    for (method, rows), colour, marker in zip(groups, cycle(PALETTE), cycle(_MARKERS)):
        yield rows, {"label": method, "color": colour, "marker": marker}


def _axis_label(column: str) -> str:
    return "NMI" if column == "nmi" else column.replace("_", " ")
