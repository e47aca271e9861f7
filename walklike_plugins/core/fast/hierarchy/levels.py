"""Picks the cuts that stand out.

A subtree's life is the range of log resolution over which it is a community of the best cut. A
cut's persistence is the mean life of its nodes' communities, with 0 for a node that is alone.

On the way from one clear scale to the next, a cut mixes communities of both, and is as persistent
as they are. But some of its communities have only just formed, and others are about to split. So
the levels are the peaks of the firmness: the persistence, with each life fading towards its ends.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ...graph.graph import Floats, Indices
from ...graph.labels import Integers
from .tree import subtree_sums

# Log resolution is counted in ticks of this length, which makes every sum below exact.
TICK = 0.01
# A life counts up to this many ticks, a factor of 150 in resolution: a component's has no end.
MAX_LIFE = 500
# A life fades over this many ticks at each end. Half lets more mixed cuts through, and twice
# overlooks the small communities of a level.
FADE = 100
# A peak is the highest point within this many ticks.
PEAK_REACH = 10
# Levels differ by this factor in their effective count. Below 2, so that halves are a new level.
SPACING = 1.8
# With a lower effective count, nine nodes in ten share one community.
MIN_EFFECTIVE_COUNT = 1.2
# A level's communities have this many nodes on average: any sparse graph falls into lasting pairs.
MIN_MEAN_SIZE = 3
# Below this, communities change with a tenth more or less resolution.
MIN_PERSISTENCE = 0.2


class _Cuts(NamedTuple):
    """The best cut at each tick."""

    merges_made: Integers
    persistence: Floats
    firmness: Floats
    #: The number of equal communities in which two nodes would meet as often. Scraps add little.
    effective_count: Floats


def natural_levels(merges: Indices, resolutions: Floats, n_linked: int) -> dict[int, float]:
    """Return the persistence of each level by its number of communities, coarse to fine.

    `merges` are in order of falling `resolutions`. `n_linked` nodes have a neighbour, and only
    those count.
    """
    if not n_linked:
        return {}
    made, persistence, firmness, effective_count = _scan(merges, resolutions, n_linked)
    counts = n_linked - made
    telling = (effective_count >= MIN_EFFECTIVE_COUNT) & (counts * MIN_MEAN_SIZE <= n_linked)
    # The cut of highest modularity may have any sizes.
    telling |= (made == np.count_nonzero(resolutions > 1)) & (counts > 1)
    nearby = sliding_window_view(np.pad(firmness, PEAK_REACH), 2 * PEAK_REACH + 1)
    peaks = telling & (persistence >= MIN_PERSISTENCE) & (firmness == nearby.max(axis=1))

    levels = {}
    while peaks.any():
        tick = np.where(peaks, firmness, -1).argmax()
        levels[len(merges) + 1 - int(made[tick])] = float(persistence[tick])
        peaks &= np.abs(np.log(effective_count / effective_count[tick])) > np.log(SPACING)
    return dict(sorted(levels.items()))


def _scan(merges: Indices, resolutions: Floats, n_linked: int) -> _Cuts:
    """Describe the best cuts, from well below the lowest of the `resolutions` to the highest."""
    n_nodes, n_joins = len(merges) + 1, np.count_nonzero(resolutions)
    # A subtree is a community from the tick at which its parent splits until it splits itself.
    splits = np.ceil(np.log(resolutions[:n_joins]) / TICK).astype(np.int64)
    splits += MAX_LIFE - splits.min()
    births = np.zeros(n_nodes + n_joins, np.int64)
    births[merges[:n_joins]] = splits[:, None]
    lasting = np.flatnonzero(births[n_nodes:] < splits)
    born, split = births[n_nodes + lasting], splits[lasting]
    size = subtree_sums(merges, np.ones(n_nodes))[n_nodes + lasting]
    n_ticks = int(splits.max()) + 2

    def total(values: NDArray[Any], first: Integers, end: Integers) -> Floats:
        """Return for each tick the sum of the `values` whose range holds it."""
        changes = np.bincount(first, values, n_ticks) - np.bincount(end, values, n_ticks)
        return np.cumsum(changes, dtype=np.float64)

    life = np.minimum(split - born, MAX_LIFE)
    fade = np.minimum((life + 1) // 2, FADE)
    slope = size * (life * FADE // fade)
    rise = total(slope, born, born + fade) - total(slope, split + 1 - fade, split + 1)
    return _Cuts(
        merges_made=n_joins - np.cumsum(np.bincount(splits, minlength=n_ticks)),
        persistence=total(size * life, born, split) * TICK / n_linked,
        firmness=np.cumsum(rise),
        effective_count=n_linked**2 / (n_linked + total(size * (size - 1), born, split)),
    )
