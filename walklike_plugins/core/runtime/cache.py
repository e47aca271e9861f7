"""Keeps compiled kernels on disk, for as long as no file of the core changes."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

# The releases of Numba on which a kernel is known to load without the compiler's registries.
_LOADS_LIGHTLY = (0, 61) <= numba.version_info.short <= (0, 68)


def _digest(folder: Path) -> str | None:
    """Return a fingerprint of the source in `folder`, or None if it is not there to be read."""
    digest, paths = hashlib.sha256(), sorted(folder.rglob("*.py"))
    for path in paths:
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16] if paths else None


# Numba watches only a kernel's own file, but compiles in callees, constants and the order of fields
# from others. Read at import, so that it describes the code that is running.
_CORE_DIGEST = _digest(Path(__file__).parent.parent)


class _KernelCache(FunctionCache):
    """Numba's disk cache, except that a stale, damaged or unwritable file costs a compilation."""

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        super().__init__(function)
        # In the files' names, because Numba writes the index before the code: an index with a new
        # stamp alone could lead to old code.
        self._stem = f"{function.__module__.rpartition('.')[2]}.{function.__name__}-"
        self._suffix = f".{digest}."
        name = f"{self._impl.filename_base}.{digest}"
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = IndexDataCacheFile(self.cache_path, name, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # Numba's own way first imports every implementation that a compilation could need, which
        # is half of a process's wait for its first result.
        load = self._load_overload if _LOADS_LIGHTLY else super().load_overload
        try:
            compiled = load(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()
            return None
        # Two processes that save different signatures at once can pick the same file.
        return compiled if compiled and tuple(compiled.signature.args) == tuple(sig) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):  # Saving reads the index first, which may still be damaged.
            super().save_overload(sig, data)
            for path in Path(self.cache_path).glob(f"{self._stem}*.nb[ic]"):
                if self._suffix not in path.name:
                    path.unlink()


def cache_on_disk(dispatcher: Any) -> None:
    """Give a compiled function its cache. Without a folder to write to, each process compiles."""
    if _CORE_DIGEST is not None:
        with suppress(RuntimeError, OSError):
            dispatcher._cache = _KernelCache(dispatcher.py_func, _CORE_DIGEST)
