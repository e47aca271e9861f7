"""Calls the core and answers with a `Partition`."""

import warnings

import numpy as np

from .._partition import Partition
from ..core.detect import detect
from ..core.options import Options
from .network import Network


def run(network: Network, options: Options) -> Partition:
    """Find the communities. Only public functions call this, so a warning names their caller."""
    labels, modularity, converged = detect(network.graph, options)
    found = Partition(labels.astype(np.int64), network.nodes, modularity, converged)
    if options.count is not None and found.n_communities < options.count:
        warnings.warn(
            f"WLA ended with {found.n_communities} of the {options.count} communities asked for: "
            "the others emptied. find_communities with method='fast' keeps the count.",
            stacklevel=3,
        )
    return found
