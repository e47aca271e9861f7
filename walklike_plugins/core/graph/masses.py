"""Sums the masses of groups of nodes."""

import numpy as np

from ..runtime.jit import kernel
from .graph import Floats, Indices, Masses
from .tally import UNUSED, new_tally, tally


def sum_masses(masses: Masses | None, members: Indices, offsets: Indices) -> Masses | None:
    """Return the masses of groups, of which group g is `members[offsets[g] : offsets[g + 1]]`."""
    if masses is None:
        return None
    room = min(masses.kinds.size, (offsets.size - 1) * masses.factors.size) + 1
    indptr, kinds, values = np.zeros_like(offsets), np.empty(room, np.uint32), np.empty(room)
    _sum_rows(masses, members, offsets, new_tally(masses.factors.size), indptr, kinds, values)
    return masses._replace(indptr=indptr, kinds=kinds[: indptr[-1]], values=values[: indptr[-1]])


@kernel
def _sum_rows(
    masses: Masses,
    members: Indices,
    offsets: Indices,
    sums: Floats,
    indptr: Indices,
    kinds: Indices,
    values: Floats,
) -> None:
    """Fill the last three arrays with a row for each group; `sums` (kinds,) is a tally."""
    size = np.uint64(0)
    for group in range(offsets.size - 1):
        for position in range(offsets[group], offsets[group + 1]):
            node = members[position]
            for entry in range(masses.indptr[node], masses.indptr[node + 1]):
                size = tally(sums, kinds, size, masses.kinds[entry], masses.values[entry])
        for entry in range(np.uint64(indptr[group]), size):
            values[entry], sums[kinds[entry]] = sums[kinds[entry]], UNUSED
        indptr[group + 1] = size
