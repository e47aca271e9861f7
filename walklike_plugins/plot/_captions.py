"""Says which community is which: by a number on the picture, or in a legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ._axes import points_per_unit
from ._colours import GREY
from ._forces import Places
from ._layout import Layout
from ._membership import Membership

#: More names or numbers than this crowd the picture.
MAX_CAPTIONS = 20
# A community with less than this share of the largest one's nodes gets no number.
_LEAST_NUMBERED = 0.04
# The least distance between two numbers, in points.
_CLEARANCE = 15
# A number may cover nodes with a smaller area than this, in square points.
_LEAST_SPARED = 9
_COMPASS = np.exp(2j * np.pi * np.arange(24) / 24)


def spots_on_rims(ax: Axes, discs: Layout, homes: Any, communities: Any) -> Places:
    """Return a spot just outside each community's disc, as far as can be from the others."""
    reach = discs.radii + 4 / points_per_unit(ax)
    spots = np.full(len(communities), np.nan, np.complex128)
    for index, community in enumerate(communities):
        if (own := homes == community).any():
            rim = discs.centres[own] + reach[own] * _COMPASS
            gaps = np.abs(rim[:, None] - discs.centres[~own]) - discs.radii[~own]
            spots[index] = rim[gaps.min(axis=1, initial=1e300).argmax()]
    return spots


def spots_among(ax: Axes, places: Places, homes: Any, communities: Any, area: float) -> Places:
    """Return a spot in the middle of each community, beside the nodes if they are large."""
    spots = np.full(len(communities), np.nan, np.complex128)
    known = np.isfinite(places)
    for index, community in enumerate(communities):
        if (own := places[known & (homes == community)]).size:
            median = complex(np.median(own.real), np.median(own.imag))
            spots[index] = own[np.abs(own - median).argmin()]
            if area >= _LEAST_SPARED:
                ring = spots[index] + (np.sqrt(area) / 2 + 7) / points_per_unit(ax) * _COMPASS
                spots[index] = ring[np.abs(ring[:, None] - places[known]).min(axis=1).argmax()]
    return spots


def draw_numbers(
    ax: Axes, membership: Membership, order: Any, spots: Places, colours: Sequence[str]
) -> None:
    """Write the first communities' numbers at their `spots`, unless another number is there."""
    sizes, clearance = membership.shares.sum(axis=0), _CLEARANCE / points_per_unit(ax)
    written: list[complex] = []
    for community, spot in zip(order, spots, strict=True):
        large = sizes[community] > max(1, _LEAST_NUMBERED * sizes.max())
        if large and np.isfinite(spot) and all(abs(spot - x) > clearance for x in written):
            written.append(spot)
            ax.text(
                spot.real,
                spot.imag,
                _text(membership.names[community]),
                ha="center",
                va="center_baseline",
                fontsize="x-small",
                color="0.1",
                bbox={
                    "boxstyle": "circle,pad=0.25",
                    "facecolor": "white",
                    "edgecolor": colours[community],
                    "linewidth": 0.9,
                },
            )


def draw_legend(ax: Axes, membership: Membership, order: Any, colours: Sequence[str]) -> None:
    """List the largest classes beside the picture."""
    listed = np.sort(order[:MAX_CAPTIONS])
    entries = [(_text(membership.names[community]), colours[community]) for community in listed]
    if len(order) > len(listed):
        entries.append((f"and {len(order) - len(listed):,} smaller", "none"))
    if not np.diff(membership.shares.indptr).all():
        entries.append(("none", GREY))
    ax.legend(
        [Line2D([], [], linestyle="", marker="o", color=colour, mew=0) for _, colour in entries],
        [name for name, _ in entries],
        title=membership.attribute,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
        fontsize="small",
        markerscale=1.3,
        handletextpad=0.2,
    )


def _text(name: Any) -> str:
    """Return a name as it is to be shown: a whole number without a point, dollars as no formula."""
    return str(int(name) if isinstance(name, float) and name.is_integer() else name).replace(
        "$", r"\$"
    )
