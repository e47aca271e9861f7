"""Bifurcate: cuts every community at once by two-way WLA."""

import math

import numpy as np

from ..graph.graph import Floats, Graph, Indices, Labels
from ..runtime.jit import kernel
from ..runtime.rows import Columns
from ..runtime.workers import checkpoint
from ..walks.walk import walk

#: Independent two-way splits that ride in one walk. They cut a community into up to 16 cells.
SPLITS = 4
CELLS = 2**SPLITS
# Longer walks cost more and gave no higher modularity.
STEPS = 2

_SIDES = ((np.arange(CELLS)[:, None] >> np.arange(SPLITS)) & 1).astype(np.float32)


def bifurcate(inner: Graph, offsets: Indices, cells: Labels) -> Labels:
    """Improve random `cells`, whose bits are the sides of `SPLITS` splits, by one WLA sweep each.

    `inner` has no edge between communities, and community c is the nodes from `offsets[c]` to
    `offsets[c + 1]`. One column therefore serves a split of every community, and the visits from
    side 0 are what those from side 1 leave.
    """
    visits = walk(inner, cells, _SIDES, STEPS, checkpoint)
    sides = np.zeros_like(cells)
    _choose_sides(inner.strength, offsets, cells, visits, sides)
    return sides


@kernel
def _choose_sides(
    strength: Floats, offsets: Indices, cells: Labels, visits: Columns, sides: Labels
) -> None:
    """Set the bits of the zeroed `sides` (nodes,) from side 1's share of `visits` (nodes, SPLITS).

    For two communities the difference of WLA's scores is linear in that share, so the rule is a
    threshold.
    """
    for community in range(offsets.size - 1):
        first, end = offsets[community], offsets[community + 1]
        for split in range(SPLITS):
            total = total_1 = visited = visited_1 = 0.0
            for node in range(first, end):
                on_side_1 = strength[node] * ((cells[node] >> split) & 1)
                total += strength[node]
                total_1 += on_side_1
                visited += strength[node] * visits[node, split]
                visited_1 += on_side_1 * visits[node, split]
            rate_1, rate_0 = visited_1 / total_1, (visited - visited_1) / (total - total_1)
            threshold = visited / total  # The rule's limit where the two rates are equal.
            if 0 < rate_0 < 1 and 0 < rate_1 < 1 and abs(rate_1 - rate_0) > 1e-6:
                for_1 = math.log(rate_1 / rate_0) / rate_1
                for_0 = math.log((1 - rate_0) / (1 - rate_1)) / (1 - rate_0)
                bias = (rate_1 - rate_0) * (1 / rate_1 - 1 / (1 - rate_0))
                threshold = (for_0 + bias) / (for_1 + for_0)
            for node in range(first, end):
                sides[node] |= (visits[node, split] > threshold) << split
