"""A few communities, arranged from the cores on which quick searches agree.

Searches differ in some doubtful merges, and greedy joins would carry each difference into the
result. Cores hold no doubtful merge, and are so few that their best arrangement can be found.
"""

from functools import reduce

import numpy as np
from numpy.random import Generator

from ..graph.graph import UNLIMITED, Floats, Graph, Indices, Labels, Mask, rows_of
from ..graph.labels import intersect, singletons
from ..graph.pieces import cut_loose
from ..graph.quotient import quotient
from ..objectives.join import join_to_count, join_to_main
from ..objectives.objective import Modularity
from ..runtime.jit import kernel
from ..runtime.workers import Workers
from .search import first_round

# This many searches must agree. The strongest of their cores take in the others.
VOTERS = 3
MAX_CORES = 128
# They must hold this share of the strength, or too much would be left to greedy joins.
MIN_HELD = 0.75
# Random starts are as many as cost about one of those searches, within these bounds.
MIN_STARTS, MAX_STARTS = 20, 200
WORK_PER_ENTRY = 100
# Up to this many cores, random starts need no help from greedy joins.
FEW_CORES = 24
# A community with less than this share of the mean strength is a scrap.
SCRAP = 0.05
# A move must add this much to a score of at most about 1.
TOLERANCE = 1e-12


def arrange(
    graph: Graph, first: Labels, count: int, steps: int, rng: Generator, workers: Workers
) -> Labels | None:
    """Return the `count` communities that best hold walks of up to `steps` between the cores.

    `first` is one search's result, with more communities than that. The answer is None if searches
    agree on too little, or if the best arrangement has a scrap: then walks see too few communities.
    """
    graph = graph._replace(max_size=UNLIMITED)
    labels = _find_cores(graph, first, rng, workers)
    if labels is None:
        return None
    cores = quotient(graph, labels, workers)
    size = cores.n_nodes
    n_starts = WORK_PER_ENTRY * graph.n_entries // (size * size * count)
    dealt = singletons(size) % np.uint32(count)
    starts = rng.permuted(np.tile(dealt, (np.clip(n_starts, MIN_STARTS, MAX_STARTS), 1)), axis=1)
    if size > FEW_CORES:  # On a map or a chain they beat any number of random starts.
        starts[0] = join_to_count(cores, singletons(size), count, 1.0, workers)
    worth, links, members = _worth(cores, steps), np.empty((count, size)), singletons(count)
    best: Labels = starts[np.argmax([_climb(worth, start, links, members) for start in starts])]
    strength = np.bincount(best, cores.strength)
    return best.take(labels) if strength.min() >= SCRAP * strength.mean() else None


def _find_cores(graph: Graph, first: Labels, rng: Generator, workers: Workers) -> Labels | None:
    """Label at most `MAX_CORES` groups of nodes that searches keep together."""

    def vote(rng: Generator) -> Labels:
        return first_round(graph, Modularity(), rng, workers)[0]

    if _strongest(graph, first) is None:
        # As on a map, there are many communities for each that is wanted: they are fine enough.
        return join_to_count(graph, first, MAX_CORES, 1.0, workers)
    votes = workers.map(vote, rng.spawn(VOTERS - 1), 10 * graph.n_entries)
    labels = cut_loose(graph, reduce(intersect, votes, first))
    main = _strongest(graph, labels)
    if main is None:
        return None
    if main.all():
        return labels
    return join_to_main(quotient(graph, labels, workers), main, workers).take(labels)


def _strongest(graph: Graph, labels: Labels) -> Mask | None:
    """Mark the `MAX_CORES` strongest groups, unless they hold too little of the graph."""
    strength = np.bincount(labels, graph.strength)
    main = np.zeros(strength.size, np.bool_)
    main[np.argsort(-strength, kind="stable")[:MAX_CORES]] = True
    return main if strength[main].sum() >= MIN_HELD * strength.sum() else None


def _worth(cores: Graph, steps: int) -> Floats:
    """Return what each pair adds to the score by sharing a group.

    For modularity that is the flow of short walks between them, less that of endless ones. Walks
    know no other null model, so those weigh the edges themselves. No product goes through BLAS,
    whose rounding depends on its threads.
    """
    flows, masses = np.diag(cores.loops), cores.masses
    flows[cores.entry_rows(), cores.indices] = cores.weights
    if masses is None:
        step = flows / np.where(cores.strength > 0, cores.strength, 1)[:, None]
        last = flows
        for _ in range(steps - 1):
            last = np.einsum("ij,jk->ik", last, step)
            flows = flows + last
        flows, null = flows / steps, np.outer(cores.strength, cores.strength / cores.total)
    else:
        vectors = np.zeros((cores.n_nodes, masses.factors.size))
        vectors[rows_of(masses.indptr), masses.kinds] = masses.values
        null = np.einsum("ik,jk->ij", vectors * masses.factors, vectors[:, masses.partners])
    worth: Floats = (flows - null) / cores.strength.sum()
    np.fill_diagonal(worth, 0)
    return worth + worth.T


@kernel
def _climb(worth: Floats, labels: Labels, links: Floats, members: Indices) -> float:
    """Make the best move of all until none gains, emptying no group; return the score.

    `worth` is (nodes, nodes); `links` (groups, nodes) and `members` (groups,) are scratch.
    """
    count, size = links.shape
    for group in range(count):
        members[group] = 0
        for node in range(size):
            links[group, node] = 0.0
    for node in range(size):
        members[labels[node]] += 1
        for other in range(size):
            links[labels[node], other] += worth[node, other]
    for _ in range(size * size):  # Far more moves than a climb takes, unless rounding misleads it.
        best, mover, target, score = TOLERANCE, -1, 0, 0.0
        for node in range(size):
            stay = links[labels[node], node]
            score += stay
            for group in range(count if members[labels[node]] > 1 else 0):
                if links[group, node] - stay > best:
                    best, mover, target = links[group, node] - stay, node, group
        if mover < 0:
            break
        source, labels[mover] = labels[mover], target
        members[source] -= 1
        members[target] += 1
        for other in range(size):
            links[source, other] -= worth[mover, other]
            links[target, other] += worth[mover, other]
    return score
