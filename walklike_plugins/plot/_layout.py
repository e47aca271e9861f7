"""Places and colours for drawing communities."""

from itertools import chain, count
from typing import Any

import numpy as np

from ..adapters.extra import require
from ..adapters.generators import seeded
from ..adapters.igraph import to_igraph
from ..core.graph.graph import Floats, Graph, Labels
from ..core.graph.labels import members_of
from ..core.graph.quotient import quotient
from ..core.graph.subgraph import positions_of
from ..core.runtime.workers import Workers

#: Okabe and Ito's colours, then four of Paul Tol's: both sets are made for colour-blind readers.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#F0E442"),
    *("#332288", "#999933", "#882255", "#999999"),
)
# A force layout of more nodes takes seconds and shows a hairball.
MAX_FORCE_NODES = 2000
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def community_colours(graph: Graph, labels: Labels) -> list[Any]:
    """Return a colour for each community that none of its neighbours has."""
    communities = quotient(graph, labels, Workers())
    indptr, indices = communities.indptr, communities.indices
    slots = np.full(communities.n_nodes, -1)
    for turn, community in enumerate(np.argsort(-np.diff(indptr.astype(np.int64)), kind="stable")):
        taken = set(slots[indices[indptr[community] : indptr[community + 1]]].tolist())
        # Go round the palette, so that few communities all differ; past it, take the first free.
        free = (slot % len(PALETTE) for slot in range(turn, turn + len(PALETTE)))
        slots[community] = next(x for x in chain(free, count(len(PALETTE))) if x not in taken)
    extra = require("matplotlib").colormaps["viridis"](np.linspace(0, 1, slots.max(initial=0) + 1))
    return [PALETTE[slot] if slot < len(PALETTE) else tuple(extra[slot]) for slot in slots]


def layout(graph: Graph, labels: Labels) -> Floats:
    """Return coordinates (nodes, 2): a force layout, or for a large graph a disc a community."""
    if graph.n_nodes <= MAX_FORCE_NODES:
        with seeded(0):
            places = to_igraph(graph.to_matrix(graph.loops)).layout_fruchterman_reingold()
        return np.array(places.coords).reshape(-1, 2)

    members, offsets = members_of(labels)
    radii = 1.1 * np.sqrt(np.diff(offsets))
    centres = np.empty((radii.size, 2))
    width, left, top, height = 2.6 * np.sqrt((radii**2).sum()), 0.0, 0.0, 0.0
    for community in np.argsort(-radii):  # Fill rows, from the largest disc down.
        radius = radii[community]
        if left + 2 * radius > width:
            left, top, height = 0.0, top - height, 0.0
        centres[community] = left + radius, top - radius
        left, height = left + 2 * radius, max(height, 2 * radius)
    rank = (positions_of(members) - offsets[labels]).astype(np.float64)
    spiral = np.sqrt(rank) * np.array([np.cos(rank * GOLDEN_ANGLE), np.sin(rank * GOLDEN_ANGLE)])
    return np.asarray(centres[labels] + spiral.T)
