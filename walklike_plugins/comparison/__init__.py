"""Compares community detection methods on the same graphs. Only `compare` is public."""

from ._compare import compare

__all__ = ["compare"]
