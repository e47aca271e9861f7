"""Refine: moves nodes, one at a time, to the neighbouring community that gains most modularity."""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from ..graph.graph import Floats, Graph, Indices, Labels
from ..graph.labels import count_of, renumber, singletons
from ..graph.lookahead import PREFETCH_NODES
from ..runtime.jit import kernel
from ..runtime.prefetch import prefetch
from ..runtime.workers import Workers

#: A move must gain this share of the node's strength, or rounding lets ties loop for ever.
TOLERANCE = 1e-10
#: How many nodes may leave to found a community in one call. More is rare and can wait.
MAX_FOUNDED = 1024
# Nodes are visited in shuffled blocks of up to this many: a full shuffle would miss the cache.
MAX_BLOCK = 64
# One kernel call makes only as many passes as read this many entries, so Ctrl-C is heard soon.
ENTRIES_PER_CALL = 8_000_000
# Teams need enough work to share, and enough nodes that two neighbours seldom move at once.
MIN_TEAM_ENTRIES = 500_000
MIN_TEAM_NODES = 10_000
# Teams hear of each other this often in a pass, at least.
MIN_STAGES = 4
# Two nodes can swap for ever between teams, so they stop at this share of the first pass's gain.
SPENT = 0.005


class _State(NamedTuple):
    """What the kernels change. The last three have one slot for each possible community."""

    labels: Labels
    #: By how much a node's community still beats the next best. Only a negative one is visited.
    slack: Floats
    totals: Floats
    #: Scratch: the visited node's weight into each community, and which those are.
    links: Floats
    touched: Indices


def visiting_order(n_nodes: int, rng: Generator) -> tuple[Indices, int]:
    """Return the first nodes of blocks in random order, and the length of a block."""
    block = min(MAX_BLOCK, 1 + n_nodes // 256)
    starts = np.arange(0, n_nodes, block, dtype=np.uint32)
    rng.shuffle(starts)
    return starts, block


def move_nodes(
    graph: Graph,
    labels: Labels,
    resolution: float,
    passes: int,
    rng: Generator,
    *,
    screen: Workers | None = None,
    found: bool = True,
) -> tuple[Labels, float]:
    """Return the labels after up to `passes` passes of moves, and the modularity gained.

    With `screen`, those threads first rule out the nodes that lie deep inside a community, which
    pays when most do. With `found`, a node may leave to be alone.
    """
    count = count_of(labels)
    room = count + found * min(graph.n_nodes - count, MAX_FOUNDED)
    state, penalty = _new_state(graph, labels.copy(), room), resolution / graph.total
    if screen is not None:
        spans = screen.spans(graph.indptr)
        screen.map(lambda span: _screen(graph, state, penalty, *span), spans, graph.n_entries)
    starts, block = visiting_order(graph.n_nodes, rng)
    per_call = max(1, ENTRIES_PER_CALL // (graph.n_entries + 1))
    gained = 0.0
    for done in range(0, passes, per_call):
        gain, count = _move(
            graph, state, penalty, starts, block, count, min(per_call, passes - done)
        )
        gained += gain
    return renumber(state.labels), 2 * gained / graph.total


def gather(
    graph: Graph, resolution: float, passes: int, rng: Generator, workers: Workers
) -> Labels:
    """Let nodes that start alone gather into groups.

    On a large graph two teams move half of the nodes each, on their own copies of the state, and
    hear of each other's moves a stage late. A rare move is then a mistake, which suits groups that
    later steps refine. There are always two teams, so the number of threads changes nothing.
    """
    n_nodes = graph.n_nodes
    if graph.n_entries < MIN_TEAM_ENTRIES or n_nodes < MIN_TEAM_NODES:
        return move_nodes(graph, singletons(n_nodes), resolution, passes, rng)[0]
    starts, block = visiting_order(n_nodes, rng)
    halves = np.array_split(starts, 2)
    n_stages = max(MIN_STAGES, graph.n_entries // ENTRIES_PER_CALL)
    stages = [np.array_split(half, n_stages) for half in halves]
    teams = workers.map(
        lambda _: _new_state(graph, singletons(n_nodes), n_nodes), (0, 1), graph.n_entries
    )

    penalty = resolution / graph.total

    def play(stage: int, team: int) -> float:
        # The other team is busy with other blocks than those of its last stage.
        state, other = teams[team], 1 - team
        _hear_moves(graph, state, teams[other].labels, stages[other][stage - 1], block)
        return _move(graph, state, penalty, stages[team][stage], block, n_nodes, 1)[0]

    first_gain = None
    for _ in range(passes):
        for team in (0, 1):
            _hand_over_slack(teams[1 - team].slack, teams[team].slack, halves[team], block)
        gain = sum(
            sum(workers.map(partial(play, stage), (0, 1), graph.n_entries))
            for stage in range(n_stages)
        )
        first_gain = first_gain or gain
        if gain <= SPENT * first_gain:
            break
    _hear_moves(graph, teams[0], teams[1].labels, stages[1][-1], block)
    return renumber(teams[0].labels)


def _new_state(graph: Graph, labels: Labels, room: int) -> _State:
    """Return the state in which every free node is due, with `room` for so many communities."""
    scratch = np.zeros(room), np.empty(room + 1, np.uint32)
    state = _State(labels, np.empty(labels.size), np.zeros(room), *scratch)
    _prepare(graph, state)
    return state


@kernel
def _hear_moves(graph: Graph, state: _State, labels: Labels, starts: Indices, block: int) -> None:
    """Bring the nodes of some blocks to the communities that they have in `labels`."""
    for turn in range(starts.size):
        for node in range(starts[turn] + 0, min(starts[turn] + block, labels.size)):
            if labels[node] != state.labels[node]:
                state.totals[state.labels[node]] -= graph.strength[node]
                state.totals[labels[node]] += graph.strength[node]
                state.labels[node] = labels[node]


@kernel
def _hand_over_slack(source: Floats, target: Floats, starts: Indices, block: int) -> None:
    """Add to `target` what the nodes of some blocks have lost in `source`, and clear that."""
    for turn in range(starts.size):
        for node in range(starts[turn] + 0, min(starts[turn] + block, source.size)):
            target[node] += min(source[node], 0.0)
            source[node] = 0.0


@kernel
def _prepare(graph: Graph, state: _State) -> None:
    """Fill the totals, and mark every node that is not pinned as due for a visit."""
    for node in range(state.labels.size):
        state.totals[state.labels[node]] += graph.strength[node]
        state.slack[node] = np.inf if graph.pinned[node] else -1.0


@kernel
def _screen(graph: Graph, state: _State, penalty: float, first: int, end: int) -> None:
    """Set the slack of nodes `first` to `end` as if all their outer edges led to one community."""
    indptr, indices, weights, labels = graph.indptr, graph.indices, graph.weights, state.labels
    for node in range(np.uint64(first), np.uint64(end)):
        own = labels[node]
        inside = 0.0
        for entry in range(indptr[node], indptr[node + np.uint64(1)]):
            inside += (weights[entry] if weights.size else 1.0) * (labels[indices[entry]] == own)
        strength = graph.strength[node]
        stay = inside - penalty * strength * (state.totals[own] - strength)
        if not graph.pinned[node]:
            state.slack[node] = stay - (strength - graph.loops[node] - inside)


@kernel
def _move(
    graph: Graph,
    state: _State,
    penalty: float,
    starts: Indices,
    block: int,
    count: int,
    passes: int,
) -> tuple[float, int]:
    """Move nodes in `state`; return the gain in units of weight, and the new `count` of labels."""
    indptr, indices, weights = graph.indptr, graph.indices, graph.weights
    labels, slack, totals, links, touched = state
    gained = 0.0
    for _ in range(passes):
        gained_before = gained
        for turn in range(starts.size):
            end = min(starts[turn] + block, labels.size)
            for node in range(np.uint64(starts[turn]), np.uint64(end)):
                if slack[node] >= 0:
                    continue
                row_first, row_end = indptr[node], indptr[node + np.uint64(1)]
                if labels.size >= PREFETCH_NODES:
                    for entry in range(row_first, row_end):
                        prefetch(links, labels[indices[entry]])
                        prefetch(totals, labels[indices[entry]])
                        prefetch(slack, indices[entry])
                        prefetch(labels, indices[min(entry + 32, indices.size - 1)])
                n_touched = np.uint64(0)
                for entry in range(row_first, row_end):
                    label = labels[indices[entry]]
                    touched[n_touched] = label
                    n_touched += np.uint64(links[label] == 0)
                    links[label] += weights[entry] if weights.size else 1.0

                own, strength = labels[node], graph.strength[node]
                cost = penalty * strength
                stay = links[own] - cost * (totals[own] - strength)
                links[own] = -np.inf
                # Being alone, under the first unused label, is worth 0.
                target, best = np.uint32(count), 0.0 if count < totals.size else -np.inf
                second = best
                for position in range(n_touched):
                    label = touched[position]
                    worth = links[label] - cost * totals[label]
                    links[label] = 0
                    better = worth > best
                    runner_up = best if better else worth
                    second = runner_up if runner_up > second else second
                    target = label if better else target
                    best = worth if better else best
                links[own] = 0
                if not best - stay > TOLERANCE * strength:
                    slack[node] = stay - best if stay > best else 0.0
                    continue

                gained += best - stay
                slack[node] = best - (stay if stay > second else second)
                count += target == count
                labels[node] = target
                totals[own] -= strength
                totals[target] += strength
                for entry in range(row_first, row_end):
                    label = labels[indices[entry]]
                    lost = (label != target) + (label == own)
                    slack[indices[entry]] -= lost * (weights[entry] if weights.size else 1.0)
        if gained == gained_before:
            break
    return gained, count
