"""The fast search: the paper's cycle of bifurcate, refine and merge, linear in the edges."""

from itertools import count, islice

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import count_of, parents_of
from ..graph.pieces import admissible, cut_loose
from ..graph.quotient import quotient
from ..objectives.grow import grow
from ..objectives.objective import Objective, score_of
from ..runtime.workers import Workers
from .merge import merge_pieces, reconcile, shatters
from .restart import most_restarts, restart
from .split import split_communities

# Multiples of the resolution at which nodes first grow into pieces, and pieces into groups.
# Only the surest merges are made so early: the doubtful ones wait until whole groups are seen.
FIRST_PIECES_SHARPNESS = 16.0
FIRST_GROUPS_SHARPNESS = 4.0
# Passes of moves from single nodes, over the whole graph, and over the pieces.
FIRST_PASSES = 2
FIRST_PASSES_WITH_MASSES = 3  # Where no strength holds a hub back, its pieces settle later.
NODE_PASSES = 4
PIECE_PASSES = 8
# Round r pays if it adds this much over r, since it lengthens the search by a share of 1 / r. A
# bar that rises with each round takes over later, so that noise cannot run on.
MIN_GAIN = 13e-4
GAIN_RISE = 1e-4


def search(
    graph: Graph,
    start: Labels | None,
    objective: Objective,
    rng: Generator,
    workers: Workers,
    rounds: int | None = None,
) -> Labels:
    """Split, merge and move until a round no longer pays, or for `rounds` rounds at most."""
    with workers.stage("rounds", rounds):
        if start is None:
            best, best_score = first_round(graph, objective, rng, workers)
        else:
            best, _ = objective.move(graph, cut_loose(graph, start), NODE_PASSES, rng)
            best_score = score_of(graph, best, objective, workers)
        idle = 0
        rounds_left = None if rounds is None else rounds - (start is None)
        for round_number in islice(count(2), rounds_left):
            if idle:
                labels, score = restart(graph, best, idle, objective, rng, workers)
            else:
                labels, score = next_round(graph, best, objective, rng, workers)
            gain = score - best_score
            if gain > 0:
                best, best_score = labels, score
            pays = gain > max(MIN_GAIN / round_number, GAIN_RISE * round_number)
            idle = 0 if pays else idle + 1
            if idle > most_restarts(graph):
                break
    return cut_loose(graph, best)


def first_round(
    graph: Graph, objective: Objective, rng: Generator, workers: Workers
) -> tuple[Labels, float]:
    """Return a first partition and its score. With nothing to bifurcate, pieces grow from nodes."""
    resolution = objective.resolution
    passes = FIRST_PASSES if graph.masses is None else FIRST_PASSES_WITH_MASSES
    pieces = grow(graph, resolution, FIRST_PIECES_SHARPNESS, passes, rng, workers)
    contracted = graph if count_of(pieces) == graph.n_nodes else quotient(graph, pieces, workers)
    groups = grow(contracted, resolution, FIRST_GROUPS_SHARPNESS, PIECE_PASSES, rng, workers)
    merged, score = merge_pieces(contracted, groups, objective, rng, workers)
    return _end_round(graph, merged.take(pieces), score, objective, rng, workers)


def next_round(
    graph: Graph, labels: Labels, objective: Objective, rng: Generator, workers: Workers
) -> tuple[Labels, float]:
    """Split the communities into pieces, merge those, and move nodes; return labels and score."""
    pieces = split_communities(graph, labels, objective.resolution, rng, workers)
    pieces = objective.refine(graph, pieces, rng)
    contracted = quotient(graph, pieces, workers)
    groups = objective.grow(contracted, PIECE_PASSES, rng, workers)
    merged, score = merge_pieces(contracted, groups, objective, rng, workers)
    before = admissible(contracted, parents_of(pieces, labels))
    if shatters(merged, before):
        moved, gain = objective.move(graph, merged.take(pieces), NODE_PASSES, rng, workers)
        if score + gain > score_of(contracted, before, objective, workers):
            workers.advance("rounds", score + gain)
            return moved, score + gain
    merged, score = reconcile(contracted, merged, score, before, objective, rng, workers)
    return _end_round(graph, merged.take(pieces), score, objective, rng, workers)


def _end_round(
    graph: Graph,
    labels: Labels,
    score: float,
    objective: Objective,
    rng: Generator,
    workers: Workers,
) -> tuple[Labels, float]:
    """Move single nodes on the whole graph; return the labels and the new score."""
    labels, gain = objective.move(graph, labels, NODE_PASSES, rng, workers)
    workers.advance("rounds", score + gain)
    return labels, score + gain
