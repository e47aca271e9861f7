"""The paper's networks, and LFR benchmark graphs.

`load` reads the cache (`_cache`), which it fills from the publishers (`_sources`, `_download`).
`lfr` plans degrees and communities (`_lfr`) and joins the nodes at random (`_wiring`).
"""

from ._lfr import lfr
from ._load import load

__all__ = ["lfr", "load"]
