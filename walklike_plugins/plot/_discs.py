"""Packs discs so that none lies on another."""

from itertools import chain
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from ..core.graph.graph import Floats
from ._forces import Places, sum_by


def push_apart(places: Places, radii: Floats) -> Places:
    """Move each pair of overlapping discs towards touching, the smaller one farther."""
    large, small = _near_pairs(places, radii)
    apart = places[small] - places[large]
    overlap = np.maximum(radii[large] + radii[small] - np.abs(apart), 0)
    shift = overlap * np.exp(1j * np.angle(apart)) / (radii[large] ** 2 + radii[small] ** 2)
    moves = sum_by(small, shift * radii[large] ** 2, radii.size)
    moves -= sum_by(large, shift * radii[small] ** 2, radii.size)
    return np.asarray(places + moves * radii / np.maximum(np.abs(moves), radii))


def shrink_to_fit(places: Places, radii: Floats) -> Floats:
    """Return radii, no larger than these, with which no two discs overlap."""
    large, small = _near_pairs(places, radii)
    room = np.abs(places[small] - places[large]) / (radii[large] + radii[small])
    factors = np.ones(radii.size)
    np.minimum.at(factors, np.append(large, small), np.tile(room, 2))
    return radii * factors


def shelve(places: Places, radii: Floats, groups: Any) -> Places:
    """Move groups of discs into centred rows, from the tallest group down."""
    count = groups.max() + 1
    low, high = np.full((count, 2), np.inf), np.full((count, 2), -np.inf)
    points = np.column_stack([places.real, places.imag])
    np.minimum.at(low, groups, points - radii[:, None])
    np.maximum.at(high, groups, points + radii[:, None])
    widths, heights = (high - low).T
    limit = max(widths.max(), np.sqrt(1.3 * widths @ heights - 0.3 * (widths * heights).max()))
    rows: list[list[int]] = []
    filled = np.inf
    for group in np.argsort(-heights.round(6), kind="stable").tolist():
        if filled + widths[group] > limit or 4 * heights[group] < heights[rows[-1][0]]:
            rows.append([])
            filled = 0
        rows[-1].append(group)
        filled += widths[group]
    centres, top = np.empty(count, np.complex128), 0.0
    for row in rows:
        lefts = widths[row].cumsum() - widths[row].sum() / 2 - widths[row]
        centres[row] = lefts + widths[row] / 2 + 1j * (top - heights[row[0]] / 2)
        top -= heights[row[0]]
    return np.asarray(places + (centres - (low + high) @ [0.5, 0.5j])[groups])


def _near_pairs(places: Places, radii: Floats) -> tuple[Any, Any]:
    """Return the larger and the smaller disc of each pair that may overlap."""
    points = np.column_stack([places.real, places.imag])
    near = KDTree(points).query_ball_point(points, 2 * radii)
    large = np.repeat(np.arange(radii.size), [len(discs) for discs in near])
    small = np.fromiter(chain.from_iterable(near), np.int64, large.size)
    once = (radii[large] > radii[small]) | ((radii[large] == radii[small]) & (large < small))
    return large[once], small[once]
