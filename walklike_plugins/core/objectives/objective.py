"""What a search maximises, and modularity, the default."""

from dataclasses import dataclass
from typing import Protocol

from numpy.random import Generator

from ..graph.graph import Graph, Labels
from ..graph.quotient import quotient
from ..runtime.workers import Workers
from .move import gather, move_nodes

# Pieces first gather at this multiple of the resolution, so that doubtful merges wait a level.
GATHER_SHARPNESS = 1.5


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

    def gather(self, pieces: Graph, passes: int, rng: Generator, workers: Workers) -> Labels:
        """Make the first merges of pieces that start alone."""


def score_of(graph: Graph, labels: Labels, objective: Objective, workers: Workers) -> float:
    """Score a partition from scratch."""
    return objective.score(quotient(graph, labels, workers))


@dataclass(frozen=True)
class Modularity:
    """The share of weight inside communities, less `resolution` times the share expected."""

    resolution: float = 1.0

    def score(self, communities: Graph) -> float:
        """Score the partition whose quotient graph is `communities`; NaN without edges."""
        if communities.total == 0:
            return float("nan")
        shares = communities.strength / communities.total
        inside = communities.loops.sum() / communities.total
        return float(inside - self.resolution * (shares * shares).sum())

    def move(
        self,
        graph: Graph,
        labels: Labels,
        passes: int,
        rng: Generator,
        screen: Workers | None = None,
    ) -> tuple[Labels, float]:
        """Move single nodes while that raises the score; return the labels and the gain."""
        return move_nodes(graph, labels, self.resolution, passes, rng, screen=screen)

    def refine(self, graph: Graph, pieces: Labels, rng: Generator) -> Labels:
        """Return `pieces`: moves across communities would cost time and gain no modularity."""
        return pieces

    def gather(self, pieces: Graph, passes: int, rng: Generator, workers: Workers) -> Labels:
        """Make the first merges of pieces that start alone."""
        return gather(pieces, GATHER_SHARPNESS * self.resolution, passes, rng, workers)
