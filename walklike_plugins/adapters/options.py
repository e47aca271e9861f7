"""Turns the keywords of the public functions into `Options`, for every kind of graph."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, TypedDict

import numpy as np

from ..core.graph.graph import Labels
from ..core.graph.labels import UNLABELLED, count_of
from ..core.options import Options
from ..core.published.starts import KINDS, check_factors
from ..core.runtime.warn import warn
from ..core.walks.sweep import check_communities
from . import arguments
from .limits import check_limits
from .network import Network
from .nodes import Nodes, is_frame, is_pandas, keyed, positions_of
from .objectives import NULL_MODELS, OBJECTIVES
from .partitions import read_partition

#: The paper's walk length.
DEFAULT_STEPS = 8
#: Past this count the fast method skips WLA by default: its dense sweeps would dwarf the search.
MAX_SETTLED_COUNT = 128


def resolve(
    network: Network,
    k: object = None,
    *,
    k_name: str = "k",
    method: object = "fast",
    objective: object = "modularity",
    resolution: object = 1.0,
    steps: object = None,
    initial_membership: object = None,
    fixed: object = None,
    min_size: object = 1,
    max_size: object = None,
    rounds: object = None,
    trials: object = 1,
    seed: object,
    threads: object,
    progress: object = False,
) -> Options:
    """Check the keywords of the three main calls. `k_name` is the caller's word for the count."""
    method = arguments.one_of(method, "method", ("fast", "published"))
    objective = arguments.one_of(objective, "objective", OBJECTIVES)
    resolution = arguments.real_number(resolution, "resolution")
    min_size = arguments.whole_number(min_size, "min_size", 1)
    max_size = None if max_size is None else arguments.whole_number(max_size, "max_size", 1)
    rounds = None if rounds is None else arguments.whole_number(rounds, "rounds", 1)
    count = _read_count(network, k, k_name)

    published = method == "published" and "method='published'"
    chosen = objective != "modularity" and f"objective={objective!r}"
    likelihood = objective == "likelihood" and chosen
    counted = count is not None and f"{k_name}={count}"
    resolved = resolution != 1 and f"resolution={resolution}"
    sized = min_size > 1 and f"min_size={min_size}"
    limited = max_size is not None and f"max_size={max_size}"
    capped = rounds is not None and f"rounds={rounds}"
    for first, others in (
        (published, (chosen, resolved, fixed is not None and "fixed", sized, limited, capped)),
        (likelihood, (resolved,)),
        (counted, (likelihood, resolved, sized)),
    ):
        for second in others:
            if first and second:
                raise ValueError(
                    f"{first} cannot be combined with {second}. Leave one of them out."
                )

    start = _read_start(network, initial_membership, "initial_membership")
    anchors = None if fixed is None else _read_fixed(network, fixed, start)
    check_limits(len(network.nodes), anchors, count, k_name, min_size, max_size)

    if steps is None:
        # Where fixed nodes name every community, WLA would blur what their walks have found.
        named = anchors is not None and np.unique(anchors[anchors != UNLABELLED]).size == count
        settles = published or (count is not None and count <= MAX_SETTLED_COUNT and not named)
        steps = DEFAULT_STEPS if settles and objective not in NULL_MODELS else 0
    lengths = arguments.walk_lengths(steps)
    if count is not None and lengths:
        check_communities(count)
    if published and count is not None:
        _check_wla(network, count, "nmf", start)
    elif published and start is not None and lengths:
        from ..core.published.method import check_wlcf_start  # Only this method loads its kernels.

        check_wlcf_start(start[network.graph.strength > 0])
    return Options(
        method=method,
        count=count,
        objective=objective,
        resolution=network.core_resolution(resolution) if count is None else 1.0,
        steps=lengths,
        start=start,
        anchors=anchors,
        min_size=min_size,
        max_size=max_size,
        rounds=rounds,
        trials=arguments.whole_number(trials, "trials", 1),
        cut="random" if count is None else "nmf",
        **_running(seed, threads, progress),
    )


def resolve_wla(
    network: Network,
    k: object,
    init: object,
    *,
    steps: object,
    max_iter: object,
    seed: object,
    threads: object,
    progress: object,
) -> Options:
    """Check the keywords of `wla`."""
    count = _read_count(network, k, "k")
    if isinstance(init, str) or init is None:
        cut, start = arguments.one_of(init, "init", KINDS), None
    else:
        cut, start = "random", _read_start(network, init, "init")
    if count is None and start is not None:
        count = count_of(start[start != UNLABELLED])
    if count is None and network.nodes:
        raise ValueError(
            "wla needs the number of communities: pass k, or a partition as init. "
            "wlcf and find_communities find the number."
        )
    if count is not None:
        _check_wla(network, count, cut, start)
    return Options(
        method="published",
        count=count,
        cut=cut,
        start=start,
        steps=arguments.walk_lengths(steps),
        max_iter=arguments.whole_number(max_iter, "max_iter", 1),
        **_running(seed, threads, progress),
    )


def resolve_wlcf(
    split: object,
    *,
    steps: object,
    max_iter: object,
    seed: object,
    threads: object,
    progress: object,
) -> Options:
    """Check the keywords of `wlcf`."""
    return Options(
        method="published",
        cut=arguments.one_of(split, "split", KINDS),
        steps=arguments.walk_lengths(steps),
        max_iter=arguments.whole_number(max_iter, "max_iter", 1),
        **_running(seed, threads, progress),
    )


class _Running(TypedDict):
    threads: int
    progress: bool
    rng: np.random.Generator


def _running(seed: object, threads: object, progress: object) -> _Running:
    """Check how to run. The seed comes last, so that a refused call draws nothing."""
    return _Running(
        threads=arguments.thread_count(threads),
        progress=arguments.flag(progress, "progress"),
        rng=arguments.generator(seed),
    )


def _check_wla(network: Network, count: int, cut: str, start: Labels | None) -> None:
    """Refuse what WLA has no memory for. Nodes without edges take none."""
    n_linked = int(np.count_nonzero(network.graph.strength))
    if start is None:
        check_communities(min(count, n_linked))
        check_factors(cut, n_linked, min(count, n_linked))
    else:
        check_communities(count - (len(network.nodes) - n_linked))


def _read_count(network: Network, k: object, name: str) -> int | None:
    return None if k is None else arguments.community_count(k, name, len(network.nodes))


def _read_start(network: Network, start: Any, name: str) -> Labels | None:
    """Read a partial partition; one that labels no node is no start."""
    if start is None:
        return None
    labels = read_partition(start, network.nodes, name, indexed=network.indexed, partial=True)
    return labels if (labels != UNLABELLED).any() else None


def _read_fixed(network: Network, fixed: Any, start: Labels | None) -> Labels | None:
    """Return the labels of the fixed nodes, with the others unlabelled; None if there are none."""
    nodes = network.nodes
    if isinstance(fixed, str | bytes) or not isinstance(fixed, Iterable) or is_frame(fixed):
        raise TypeError(
            "fixed must be a mask with one bool for each node, a set of nodes, or a dict from "
            f"nodes to labels, not {type(fixed).__name__}."
        )
    fixed = _fixed_by_name(keyed(fixed, nodes, "fixed"), nodes)
    if isinstance(fixed, Mapping):
        if not all(isinstance(value, bool | np.bool_) for value in fixed.values()):
            return _read_start(network, fixed, "fixed")
        fixed = {node for node, held in fixed.items() if held}

    items = list(fixed)
    if _is_mask(items) and not isinstance(fixed, Set):
        if len(items) != len(nodes):
            raise ValueError(
                f"fixed has {len(items)} values, but there are {len(nodes)} nodes. "
                "Give one bool for each node, or a set of nodes."
            )
        held = np.flatnonzero(items)
    else:
        held = positions_of(items, nodes, "fixed", network.indexed).astype(np.intp)
        if np.unique(held).size < held.size:
            raise ValueError(
                "fixed names a node twice. It takes a mask, a set of nodes or a dict from nodes to "
                "labels; a list of labels goes in initial_membership."
            )
    if not held.size:
        return None
    anchors = np.full(len(nodes), UNLABELLED)
    if start is not None:
        anchors[held] = start[held]
    if (unlabelled := held[anchors[held] == UNLABELLED]).size:
        raise ValueError(
            f"fixed holds node {nodes[int(unlabelled[0])]!r}, but initial_membership gives it no "
            "label. Label it there, or pass fixed as a dict from nodes to labels."
        )
    return anchors


def _fixed_by_name(fixed: Any, nodes: Nodes) -> Any:
    """Return the first rows of a Series of labels as a dict, if they cannot be a list of nodes."""
    if not is_pandas(fixed) or isinstance(nodes, range) or not 0 < len(fixed) < len(nodes):
        return fixed
    known, items = set(nodes), fixed.tolist()
    lists_nodes = fixed.is_unique and not known.isdisjoint(items) and not _is_mask(items)
    if lists_nodes or not known.issuperset(fixed.index):
        return fixed
    warn(
        "fixed is a Series with the default index, but its values are not distinct nodes, so the "
        "index is taken as the nodes. Pass a dict or a set of nodes to say which you mean."
    )
    return dict(fixed.items())


def _is_mask(items: list[Any]) -> bool:
    """Tell a mask from a list of nodes. As nodes, 0s and 1s could not repeat."""
    if all(isinstance(item, bool | np.bool_) for item in items):
        return bool(items)
    binary = all(isinstance(item, int | np.integer) and item in (0, 1) for item in items)
    return binary and len(set(items)) < len(items)
