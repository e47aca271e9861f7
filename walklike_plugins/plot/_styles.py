"""The colour and marker of each method, which it keeps in every figure."""

import threading
import zlib
from itertools import count

from ._colours import palette

_MARKERS = "osD^vP<X>p*h"
# The methods that `compare` knows by name. Those that are most often drawn together come first.
_KNOWN = (
    *("fast", "leiden", "likelihood", "published", "multilevel", "leidenalg"),
    *("leading_eigenvector", "label_propagation", "wla", "nmf", "infomap", "spectral"),
    *("networkx_louvain", "networkx_greedy", "networkx_label_propagation", "networkx_fluid"),
)
# Other names are spread over this many further colours. More would look too much alike.
_OTHERS = 24

_slots = {name: slot for slot, name in enumerate(_KNOWN)}
_lock = threading.Lock()


def method_style(name: str) -> dict[str, str]:
    """Return a colour that no other method has, and a marker, which is hollow for an unknown name.

    An unknown name's style follows from its letters. Should another name have taken that one, it
    gets the next free one, and keeps it for as long as the program runs.
    """
    with _lock:
        if name not in _slots:
            wanted = len(_KNOWN) + zlib.crc32(name.encode()) % _OTHERS
            _slots[name] = next(slot for slot in count(wanted) if slot not in _slots.values())
    slot = _slots[name]
    colour, marker = palette(slot + 1)[slot], _MARKERS[slot % len(_MARKERS)]
    face = colour if name in _KNOWN else "white"
    return {"color": colour, "marker": marker, "markerfacecolor": face}
