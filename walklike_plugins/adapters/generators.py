"""Seeds the process-wide generators that peers draw from."""

import os
import random
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import igraph
import numpy as np

_lock = threading.RLock()


def _new_lock() -> None:
    """Replace the lock in a forked child, where the thread that held it does not exist."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_new_lock)


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """Seed the generators of igraph, Python and NumPy for one block, one thread at a time.

    Python's and NumPy's get their state back. igraph cannot say which generator it had, so it gets
    its default, Python's.
    """
    legacy = np.random.mtrand._rand
    with _lock:
        python_state, numpy_state = random.getstate(), legacy.get_state(legacy=False)
        random.seed(seed)
        legacy.seed(seed)
        igraph.set_random_number_generator(random.Random(seed))
        try:
            yield
        finally:
            igraph.set_random_number_generator(random)
            random.setstate(python_state)
            legacy.set_state(numpy_state)
