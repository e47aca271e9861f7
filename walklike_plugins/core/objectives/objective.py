"""What a search maximises, and modularity, the default."""

from dataclasses import dataclass
from typing import Protocol

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.labels import singletons
from ..graph.quotient import quotient_nodes
from ..runtime.workers import Workers
from .grow import grow
from .move import move_nodes
from .totals import expected_inside, new_totals

# Pieces first group at this multiple of the resolution, so that doubtful merges wait a level.
GROUPS_SHARPNESS = 1.5


class Objective(Protocol):
    """A score of partitions, per unit of weight, that contraction leaves unchanged."""

    @property
    def resolution(self) -> float:
        """The resolution at which modularity shapes the pieces that this objective merges."""

    def score(self, communities: Graph) -> float:
        """Score the partition whose quotient graph is `communities`."""

    def move(
        self,
        graph: Graph,
        labels: Labels,
        passes: int,
        rng: Generator,
        screen: Workers | None = None,
    ) -> tuple[Labels, float]:
        """Move single nodes while that raises the score; return the labels and the gain."""

    def refine(self, graph: Graph, pieces: Labels, rng: Generator) -> Labels:
        """Improve pieces that have been refined only inside their communities."""

    def grow(self, pieces: Graph, passes: int, rng: Generator, workers: Workers) -> Labels:
        """Make the first merges of pieces that start alone."""


def score_of(graph: Graph, labels: Labels, objective: Objective, workers: Workers) -> float:
    """Score a partition from scratch."""
    return objective.score(quotient_nodes(graph, labels, workers))


@dataclass(frozen=True)
class Modularity:
    """The share of weight inside communities, less `resolution` times the share expected.

    The graph's masses say what is expected, so this is also directed, bipartite, signed and layered
    modularity, and the constant Potts model.
    """

    resolution: float = 1.0

    def score(self, communities: Graph) -> float:
        """Score the partition whose quotient graph is `communities`; NaN without edges."""
        if communities.total == 0:
            return float("nan")
        count = communities.n_nodes
        totals = new_totals(communities, count, 1.0)
        null = expected_inside(communities, communities.masses, totals, singletons(count))
        inside = float(communities.loops.sum())
        return inside / communities.total - self.resolution * (null / communities.total)

    def move(
        self,
        graph: Graph,
        labels: Labels,
        passes: int,
        rng: Generator,
        screen: Workers | None = None,
    ) -> tuple[Labels, float]:
        """Move single nodes while that raises the score; return the labels and the gain."""
        return move_nodes(graph, labels, self.resolution, passes, rng, screen=screen, afar=True)

    def refine(self, graph: Graph, pieces: Labels, rng: Generator) -> Labels:
        """Return `pieces`: moves across communities would cost time and gain no modularity."""
        return pieces

    def grow(self, pieces: Graph, passes: int, rng: Generator, workers: Workers) -> Labels:
        """Make the first merges of pieces that start alone."""
        return grow(pieces, self.resolution, GROUPS_SHARPNESS, passes, rng, workers)
