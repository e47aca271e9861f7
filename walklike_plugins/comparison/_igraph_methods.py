"""igraph's own methods, and a way to run one where the caller's generator is out of its reach.

This file is also the script of that other process. It imports only igraph, to start quickly.
"""

from __future__ import annotations

import pickle
import random
import subprocess
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import igraph


def weight(graph: igraph.Graph) -> str | None:
    """Return the name of the graph's weights, if it has any."""
    return "weight" if graph.is_weighted() else None


METHODS: dict[str, Callable[[Any, Any, int], Any]] = {
    "multilevel": lambda g, k, seed: g.community_multilevel(weight(g)),
    "leading_eigenvector": lambda g, k, seed: g.community_leading_eigenvector(k, weights=weight(g)),
    "label_propagation": lambda g, k, seed: g.community_label_propagation(weights=weight(g)),
    "leiden": lambda g, k, seed: g.community_leiden("modularity", weight(g)),
    "infomap": lambda g, k, seed: g.community_infomap(weight(g), trials=1),
}


def run_apart(name: str, graph: igraph.Graph, k: int | None, seed: int) -> tuple[list[int], float]:
    """Run a method in a new interpreter, and return its labels and seconds."""
    request = pickle.dumps(sys.path) + pickle.dumps((name, graph, k, seed))
    # -P keeps this folder's modules from shadowing others.
    done = subprocess.run([sys.executable, "-P", __file__], input=request, capture_output=True)
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(reason or f"igraph's process ended with code {done.returncode}")
    seconds, *labels = done.stdout.splitlines()[-1].split()
    return [int(label) for label in labels], float(seconds)


def _serve() -> None:
    sys.path[:] = pickle.load(sys.stdin.buffer)
    sys.modules["matplotlib"] = None  # type: ignore[assignment]  # igraph would import all of it.
    name, graph, k, seed = pickle.load(sys.stdin.buffer)
    METHODS[name](graph.Famous("Zachary"), None, seed)  # So that loading its code is not timed.
    random.seed(seed)
    start = time.perf_counter()
    clustering = METHODS[name](graph, k, seed)
    print(time.perf_counter() - start, *clustering.membership)


if __name__ == "__main__":
    _serve()
