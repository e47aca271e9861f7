"""Writes each point's name beside it, clear of the other names and points."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.transforms import Bbox

# The places tried, in points from the mark: sideways first, and farther out only if need be.
_DISTANCES = (7, 16, 26, 38, 52, 70, 90, 115)
_DIRECTIONS = np.exp(1j * np.radians([0, 180, 90, 270, 45, 315, 135, 225, 20, 340, 160, 200]))
_MARK_RADIUS = 5


class _Placer(Artist):
    """Places the names before each drawing, since only then is the size of the Axes known."""

    zorder = -1

    def __init__(self, names: list[Annotation]) -> None:
        super().__init__()
        self._names = names
        self.set_in_layout(False)

    def draw(self, renderer: Any) -> None:
        self.place(renderer)

    def place(self, renderer: Any = None) -> None:
        """Give each name the nearest free place, the most crowded point first."""
        ax: Any = self.axes
        names = [name for name in self._names if name.axes is ax]
        if not names:
            return
        ax.get_xlim()  # Applies the limits that are pending.
        pixels = ax.figure.dpi / 72
        marks = ax.transData.transform([name.xy for name in names]) @ [1, 1j]
        taken = [_box(mark, (2 + 2j) * _MARK_RADIUS * pixels) for mark in marks]
        crowding = (1 / (np.abs(marks[:, None] - marks) + pixels)).sum(axis=1)
        leaders: list[Any] = []
        for index in np.argsort(-crowding, kind="stable"):
            name, mark = names[index], marks[index]
            size = complex(*Text.get_window_extent(name, renderer).size) + 2 * pixels
            others = taken[:index] + taken[index + 1 :]
            options = []
            for distance in _DISTANCES:
                for direction in _DIRECTIONS:
                    end = mark + distance * pixels * direction
                    side = np.clip([3 * direction.real, 3 * direction.imag], -1, 1)
                    centre = end + complex(*side * (size.real, size.imag)) / 2
                    box, leader = _box(centre, size), np.linspace(mark, end, distance // 3)[2:]
                    inside = ax.bbox.contains(*box.min) and ax.bbox.contains(*box.max)
                    crossings = sum(_holds(other, leader) for other in others)
                    crossings += sum(_holds(box, line) for line in leaders)
                    faults = box.count_overlaps(taken), not inside, crossings
                    options.append((faults, centre, box, leader))
                if any(not any(option[0]) for option in options):
                    break
            _, centre, box, leader = min(options, key=lambda option: option[0])
            name.xyann = (centre - mark).real / pixels, (centre - mark).imag / pixels
            if name.arrow_patch:
                name.arrow_patch.set_visible(leader.size > 0)
            taken.append(box)
            leaders.append(leader)


def name_points(ax: Axes, points: Sequence[Line2D]) -> None:
    """Write the label of each one-point line beside it. A thin line leads to a distant name."""
    names = [
        ax.annotate(
            str(point.get_label()),
            (x, y),
            (0, 0),
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize="small",
            in_layout=False,
            arrowprops={"arrowstyle": "-", "color": "0.6", "lw": 0.6, "shrinkA": 0, "shrinkB": 5},
        )
        for point in points
        for x, y in np.asarray(point.get_xydata())
        if np.isfinite([x, y]).all() and x > 0
    ]
    placer = _Placer(names)
    ax.add_artist(placer)
    placer.place()


def _box(centre: complex, size: complex) -> Bbox:
    corner = centre - size / 2
    return Bbox.from_bounds(corner.real, corner.imag, size.real, size.imag)


def _holds(box: Bbox, points: Any) -> bool:
    return bool(box.count_contains(np.column_stack([points.real, points.imag])))
