"""The progress bar: the stage, its count and total, and the best score in it."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager


class Progress:
    """One bar for one call. Stages nest, and the outermost is the one that is counted."""

    def __init__(self) -> None:
        from tqdm.auto import tqdm

        # Every update may redraw, since steps of inner stages do not count.
        self._bar = tqdm(desc="walk likelihood", unit="", miniters=0)
        self._lock = threading.Lock()
        self._stage, self._held = "", False
        self._best: float | None = None

    @contextmanager
    def stage(self, name: str, total: int | None) -> Iterator[None]:
        """Count the steps called `name`, of `total` at most, unless an outer stage is under way."""
        with self._lock:
            outermost, self._held = not self._held, True
            if outermost:
                self._begin(name, total)
        try:
            yield
        finally:
            if outermost:
                self._held = False
        if outermost:
            self._bar.total = self._bar.n  # A stage that ends early is complete all the same.
            self._bar.refresh()

    def advance(self, name: str, score: float | None) -> None:
        """Count a step of the current stage, or show that an inner one is at work."""
        with self._lock:
            if name != self._stage and not self._held:
                self._begin(name, None)
            counted = name == self._stage
            if counted and score is not None and (self._best is None or score > self._best):
                self._best = score
            if counted and self._bar.total == self._bar.n:
                self._bar.total = None
            notes = [] if self._best is None else [f"best score {self._best:.4f}"]
            self._bar.set_postfix_str(", ".join(notes if counted else [*notes, name]), False)
            self._bar.update(int(counted))

    def close(self) -> None:
        """Leave the bar as it stands."""
        self._bar.close()

    def _begin(self, name: str, total: int | None) -> None:
        self._stage, self._best, self._bar.total = name, None, total
        self._bar.set_description_str(f"walk likelihood, {name}", False)
        self._bar.set_postfix_str("", False)
        self._bar.reset(total)
