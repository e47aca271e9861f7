"""Says which community is which: by a number on the picture, or in a legend."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from scipy import ndimage

from ._axes import points_per_unit
from ._colours import GREY
from ._forces import Places
from ._layout import Layout
from ._membership import Membership

#: More names or numbers than this crowd the picture.
MAX_CAPTIONS = 20
# A community with less than this share of the largest one's nodes gets no number.
_LEAST_NUMBERED = 0.04
# The radius of a number's ring, and how far outside a disc its middle lies, in points.
_RADIUS, _OFF_RIM = 7, 4
#: The least distance between two numbers, in points.
CLEARANCE = 2 * _RADIUS + 1
# The ground that a community covers is measured on a grid with this many cells a side.
_CELLS = 96
# A number may cover nodes with a smaller area than this, in square points.
_LEAST_SPARED = 9
_COMPASS = np.exp(2j * np.pi * np.arange(24) / 24)


def room_for_numbers(area: float | None = None) -> float:
    """Return how many points a number can reach beyond the discs, or beyond nodes of this area."""
    if area is None:
        return _OFF_RIM + _RADIUS
    return float(np.sqrt(area) / 2 + 2 * _RADIUS) if area >= _LEAST_SPARED else _RADIUS


def spots_on_rims(ax: Axes, discs: Layout, homes: Any, communities: Any) -> Places:
    """Return a spot just outside each community's disc, clear of other discs and spots."""
    unit = points_per_unit(ax)
    spots = np.full(len(communities), np.nan, np.complex128)
    for index, community in enumerate(communities):
        if (own := homes == community).any():
            rim = discs.centres[own] + (discs.radii[own] + _OFF_RIM / unit) * _COMPASS
            gaps = np.abs(rim[:, None] - discs.centres[~own]) - discs.radii[~own]
            taken = (np.abs(rim[:, None] - spots) * unit <= CLEARANCE).any(axis=1)
            spots[index] = rim[np.where(taken, -np.inf, gaps.min(axis=1, initial=np.inf)).argmax()]
    return spots


def spots_among(ax: Axes, places: Places, homes: Any, communities: Any, area: float) -> Places:
    """Return a spot amid the ground that each community covers, beside the nodes if they are large.

    Ground counts, not nodes, most of which may crowd at a border. A community gets NaN if its
    number would lie mostly on others.
    """
    spots = np.full(len(communities), np.nan, np.complex128)
    places, homes = places[np.isfinite(places)], homes[np.isfinite(places)]
    if not places.size:
        return spots
    unit = points_per_unit(ax)
    offsets = places - complex(places.real.min(), places.imag.min())
    offsets *= (_CELLS - 1) / (max(offsets.real.max(), offsets.imag.max()) or 1)
    cells = offsets.real.astype(np.int64) * _CELLS + offsets.imag.astype(np.int64)
    counts = np.bincount(cells, minlength=_CELLS**2)
    for index, community in enumerate(communities):
        if not (own := homes == community).any():
            continue
        held = np.bincount(cells[own], minlength=_CELLS**2)
        # From 1 in a cell that the community has to itself, to -1 in one that only others have.
        lead = ((2 * held - counts) / np.maximum(counts, 1)).reshape(_CELLS, _CELLS)
        blur = np.std(divmod(np.flatnonzero(held), _CELLS), axis=1).mean() / 2
        depth = ndimage.gaussian_filter(lead, blur, mode="constant").ravel()
        spot = places[own][depth[cells[own]].argmax()]
        if area >= _LEAST_SPARED:
            ring = spot + (np.sqrt(area) / 2 + _RADIUS) / unit * _COMPASS
            spots[index] = ring[np.abs(ring[:, None] - places).min(axis=1).argmax()]
        elif lead.ravel()[np.unique(cells[np.abs(places - spot) * unit < _RADIUS])].sum() > 0:
            spots[index] = spot
    return spots


def draw_numbers(
    ax: Axes, membership: Membership, order: Any, spots: Places, colours: Sequence[str]
) -> None:
    """Write the first communities' numbers at their `spots`, unless another number is there."""
    sizes, clearance = membership.shares.sum(axis=0), CLEARANCE / points_per_unit(ax)
    written: list[complex] = []
    for community, spot in zip(order, spots, strict=True):
        large = sizes[community] > max(1, _LEAST_NUMBERED * sizes.max())
        if large and np.isfinite(spot) and all(abs(spot - x) > clearance for x in written):
            written.append(spot)
            draw_number(ax, spot.real, spot.imag, membership.names[community], colours[community])


def draw_number(ax: Axes, x: float, y: float, number: Any, colour: str) -> None:
    """Write a community's number in a ring of its colour."""
    ring = {"boxstyle": "circle,pad=0.25", "facecolor": "white", "edgecolor": colour, "lw": 0.9}
    ax.text(
        x, y, _text(number), ha="center", va="center_baseline", size="x-small", c="0.1", bbox=ring
    )


def draw_legend(ax: Axes, membership: Membership, order: Any, colours: Sequence[str]) -> None:
    """List the largest classes beside the picture."""
    listed = np.sort(order[:MAX_CAPTIONS])
    entries = [(_text(membership.names[community]), colours[community]) for community in listed]
    if len(order) > len(listed):
        entries.append((f"and {len(order) - len(listed):,} smaller", "none"))
    if not np.diff(membership.shares.indptr).all():
        entries.append(("none", GREY))
    legend = ax.legend(
        [Line2D([], [], linestyle="", marker="o", color=colour, mew=0) for _, colour in entries],
        [""] * len(entries),  # Matplotlib 3.8 drops a name that starts with an underscore.
        title=membership.attribute,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        frameon=False,
        fontsize="small",
        markerscale=1.3,
        handletextpad=0.2,
    )
    for text, (name, _) in zip(legend.get_texts(), entries, strict=True):
        text.set_text(name)


def _text(name: Any) -> str:
    """Return a name as it is to be shown: a whole number without a point, dollars as no formula."""
    return str(int(name) if isinstance(name, float) and name.is_integer() else name).replace(
        "$", r"\$"
    )
