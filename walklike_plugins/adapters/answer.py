"""Calls the core and answers with a `Partition`."""

import numpy as np

from .._partition import Partition
from ..core.detect import detect
from ..core.options import Options
from ..core.runtime.warn import warn
from .network import Network


def find_partition(network: Network, options: Options) -> Partition:
    """Find the communities, and warn of a result that is not what the caller would expect."""
    labels, modularity, converged = detect(network.graph, options)
    found = Partition(labels.astype(np.int64), network.nodes, modularity, converged)
    if options.count is not None and found.n_communities < options.count:
        warn(
            f"WLA ended with {found.n_communities} of the {options.count} communities asked for: "
            "the others emptied. find_communities with method='fast' keeps the count."
        )
    return found
