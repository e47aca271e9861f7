"""Checks edge weights, wherever they come from."""

import math
import struct
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..core.graph.graph import Floats

Values = Sequence[Any] | NDArray[Any]
_REAL_TYPES = {bool, int, float, *(np.dtype(code).type for code in "?bhilqBHILQefd")}


def clean_weights(values: Values, name_edge: Callable[[int], object], keyword: str) -> Floats:
    """Return `values` as finite floats of 0 or more, or name the first bad one in an error.

    `name_edge` gives the ends of the edge at a position, and `keyword` is the caller's argument.
    """
    values = as_numbers(values)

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

    if not isinstance(values, np.ndarray) or values.dtype.kind not in "biuf":
        return np.array([read(*item) for item in enumerate(values)], np.float64)
    with np.errstate(over="ignore"):
        weights = np.require(values, np.float64, ["C", "W", "A", "E"])
    if not (weights.min(initial=0) >= 0 and weights.max(initial=0) < math.inf):
        position = int(np.argmin((weights >= 0) & (weights < math.inf)))
        read(position, values[position])
    return weights


def as_numbers(values: Values) -> Values:
    """Return a list of plain real numbers as an array, and anything else as it is."""
    if isinstance(values, np.ndarray):
        return values
    with suppress(TypeError, ValueError, OverflowError, struct.error), np.errstate(all="ignore"):
        # A sum of Python's own numbers is quick, and its type tells whether any is of another kind.
        native = len(values) and type(values[0]) in (int, float)
        kinds = {type(sum(values))} if native else set(map(type, values))
        if kinds <= _REAL_TYPES:
            code = "q" if kinds == {int} else "d"
            # Three times as fast as NumPy's own conversion.
            return np.frombuffer(struct.Struct(f"{len(values)}{code}").pack(*values), code)
    return values
