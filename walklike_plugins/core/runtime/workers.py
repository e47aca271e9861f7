"""The threads and the progress bar of one call."""

import threading
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Result = TypeVar("Result")

# Below this many array entries a task ends sooner than a second thread wakes.
MIN_SHARED_WORK = 100_000


class Workers:
    """Runs independent tasks on threads that live as long as the `with` block.

    No pool outlives a call, so forks and concurrent callers share nothing. A task's result must
    not depend on which thread runs it, or when.
    """

    def __init__(self, threads: int = 1, progress: bool = False) -> None:
        self.threads = threads
        self._pool: ThreadPoolExecutor | None = None
        self._closed = False
        self._lock = threading.Lock()
        self._bar: Any = None
        if progress:
            from tqdm.auto import tqdm

            self._bar = tqdm(desc="walk likelihood", unit=" steps")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed = True
        if self._pool is not None:
            self._pool.shutdown(cancel_futures=True)
        if self._bar is not None:
            self._bar.close()

    def map(self, task: Callable[[Item], Result], items: Iterable[Item], work: int) -> list[Result]:
        """Return `task` of each item, in order; `work` is about how many entries they all read."""
        if self.threads == 1 or work < MIN_SHARED_WORK:
            return [task(item) for item in items]
        waiting = deque(enumerate(items))
        results: list[Any] = [None] * len(waiting)

        def drain() -> None:
            while True:
                self.check()
                try:
                    position, item = waiting.popleft()
                except IndexError:
                    return
                results[position] = task(item)

        if self._pool is None:
            self._pool = ThreadPoolExecutor(self.threads - 1)
        helpers = []
        with suppress(RuntimeError):  # The system has no thread to give: go on with fewer.
            for _ in range(min(self.threads, len(results)) - 1):
                helpers.append(self._pool.submit(drain))
        drain()
        for helper in helpers:
            # Never wait for a helper that has not started: in a nested call it may never start.
            if not helper.cancel():
                helper.result()
        return results

    def spans(self, offsets: NDArray[np.integer[Any]]) -> list[tuple[int, int]]:
        """Cut rows that begin at `offsets` into ranges of equal work, a few for each thread."""
        n_rows, work = offsets.size - 1, int(offsets[-1])
        if self.threads == 1 or work < MIN_SHARED_WORK:
            return [(0, n_rows)]
        parts = min(2 * self.threads, 1 + work // MIN_SHARED_WORK)
        marks = np.array([work * part // parts for part in range(1, parts)], offsets.dtype)
        return list(pairwise([0, *offsets.searchsorted(marks).tolist(), n_rows]))

    def check(self) -> None:
        """End a helper's task if the call has ended, as it does on Ctrl-C."""
        if self._closed:
            raise CancelledError

    def advance(self, stage: str) -> None:
        """Count one step of `stage` on the progress bar."""
        self.check()
        if self._bar is not None:
            with self._lock:
                self._bar.set_postfix_str(stage, refresh=False)
                self._bar.update()
