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
    """Seed Python's and NumPy's global generators for one block, one thread at a time.

    igraph's is never replaced, because igraph cannot say which one to put back.
    """
    legacy = np.random.mtrand
    with _lock:
        python_state, numpy_state = random.getstate(), legacy.get_state(legacy=False)
        bits = legacy.get_bit_generator()
        try:
            random.seed(seed)
            legacy.set_bit_generator(np.random.MT19937())  # The only kind that can be reseeded.
            legacy.seed(seed)
            yield
        finally:
            random.setstate(python_state)
            legacy.set_bit_generator(bits)
            legacy.set_state(numpy_state)  # With the normal deviate that it held in reserve.


def igraph_follows_random() -> bool:
    """Return whether igraph draws from `random`, as it does until it is given another generator."""
    with seeded(0):
        before = random.getstate()
        igraph.Graph(1).layout_random()
        return random.getstate() != before
