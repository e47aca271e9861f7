"""Checks edge weights, wherever they come from."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.graph.graph import Floats


def clean_weights(
    values: Sequence[Any] | NDArray[Any], name_edge: Callable[[int], object], keyword: str
) -> Floats:
    """Return `values` as finite floats of 0 or more, or name the first bad one in an error.

    `name_edge` gives the ends of the edge at a position, and `keyword` is the caller's argument.
    """
    if isinstance(values, np.ndarray):
        plain = values.dtype.kind in "biuf"
    else:
        plain = set(map(type, values)) <= {float, int, bool, np.float64, np.int64}

    def read(position: int, value: Any) -> float:
        error: type[Exception] = ValueError
        try:
            if isinstance(value, complex | np.complexfloating | np.timedelta64) or np.ndim(value):
                raise TypeError
            if 0 <= (weight := float(value)) < math.inf:
                return weight
        except TypeError:
            error = TypeError
        except (ValueError, OverflowError):
            pass
        shown = value.item() if isinstance(value, np.generic) else value
        raise error(
            f"edge {name_edge(position)!r} has weight {shown!r}; weights must be finite numbers, "
            f"0 or more. Correct it, or pass {keyword}=None to ignore the weights."
        )

    if plain:
        try:
            with np.errstate(over="ignore"):
                weights = np.require(values, np.float64, ["C", "W", "A", "E"])
        except OverflowError:  # An int beyond the floats: the slow way names it.
            pass
        else:
            if not (weights.min(initial=0) >= 0 and weights.max(initial=0) < math.inf):
                position = int(np.argmin((weights >= 0) & (weights < math.inf)))
                read(position, values[position])
            return weights
    return np.array([read(*item) for item in enumerate(values)], np.float64)
