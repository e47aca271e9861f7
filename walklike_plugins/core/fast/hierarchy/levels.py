"""Picks the cuts that stand out.

A subtree's life is the range of log resolution over which it is a community of the best cut. A
cut's persistence is the mean life of its nodes' communities, with 0 for a node that is alone.
"""

import numpy as np

from ...graph.graph import Floats, Indices, Mask
from .tree import subtree_sums

# Log resolution is counted in ticks of this length.
TICK = 0.01
# A life counts up to this many ticks, a factor of 150 in resolution: a component's has no end.
MAX_LIFE = 500
# Levels differ by this factor in their effective count. Below 2, so that halves are a new level.
SPACING = 1.8
# With a lower effective count, nine nodes in ten share one community.
MIN_EFFECTIVE_COUNT = 1.2
# A level's communities have this many nodes on average: any graph falls into lasting pairs.
MIN_MEAN_SIZE = 4
MIN_PERSISTENCE = 0.05


def natural_levels(merges: Indices, resolutions: Floats, linked: Mask) -> dict[int, float]:
    """Return the persistence of each level by its count, coarse to fine.

    `merges` are in order of falling `resolutions`. Only the `linked` nodes count.
    """
    n_nodes, n_linked = linked.size, int(linked.sum())
    merges_all, n_joins = merges, np.count_nonzero(resolutions)
    if not n_joins:
        return {}
    sizes = subtree_sums(merges_all, np.ones(n_nodes))
    merges = merges[:n_joins]
    logs = np.log(resolutions[:n_joins])
    # Subtree i is a community from tick born[i] up to, but not at, tick split[i].
    origin = np.ceil(logs[-1] / TICK) - 2 * MAX_LIFE
    split = (np.ceil(logs / TICK) - origin).astype(np.intp)
    born = np.zeros(n_nodes + n_joins, np.intp)
    born[merges] = split[:, None]
    born, size = born[n_nodes:], sizes[n_nodes : n_nodes + n_joins]
    alive = np.flatnonzero(born < split)
    n_ticks = int(split[0]) + 2
    made = n_joins - np.cumsum(np.bincount(split, minlength=n_ticks))
    born, split, size = born[alive], split[alive], size[alive]
    life = np.minimum(split - born, MAX_LIFE)

    def total(values, first, end):
        return np.cumsum(np.bincount(first, values, n_ticks) - np.bincount(end, values, n_ticks))

    persistence = total(size * life, born, split) * TICK / n_linked
    effective = n_linked**2 / (n_linked + total(size * (size - 1), born, split))
    half = life // 2
    margin = np.cumsum(total(size, born, born + half) - total(size, split - half, split))
    return _pick(n_nodes, n_linked, made, persistence, effective, margin, int(-origin))


def _pick(n_nodes, n_linked, made, persistence, effective, margin, unit):
    from scipy.ndimage import maximum_filter1d

    ok = (effective >= MIN_EFFECTIVE_COUNT) & ((n_linked - made) * MIN_MEAN_SIZE <= n_linked)
    ok &= persistence >= MIN_PERSISTENCE
    margin = np.where(ok, margin, -1)
    ok &= margin == maximum_filter1d(margin, 21)
    levels = {}
    while ok.any():
        tick = np.where(ok, margin, -1).argmax()
        levels[n_nodes - int(made[tick])] = float(persistence[tick])
        ok &= np.abs(np.log(effective / effective[tick])) > np.log(SPACING)
    return dict(sorted(levels.items()))
