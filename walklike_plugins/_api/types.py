"""Aliases for the public signatures. Only type checkers import this: it needs NumPy."""

import random
from collections.abc import Iterable, Mapping, Sequence
from types import ModuleType
from typing import Any, Literal, TypeAlias

import numpy as np

from .._partition import Partition

Int: TypeAlias = int | np.integer[Any]
Seed: TypeAlias = (
    Int | np.random.Generator | np.random.RandomState | random.Random | ModuleType | None
)
Steps: TypeAlias = Int | Sequence[Int]
Method: TypeAlias = Literal["fast", "published"]
ObjectiveName: TypeAlias = Literal[
    "modularity", "likelihood", "directed", "bipartite", "signed", "cpm"
]
NodeWeights: TypeAlias = str | Mapping[Any, Any] | Iterable[Any]
Cut: TypeAlias = Literal["random", "nmf", "nndsvd"]
PartitionLike: TypeAlias = Partition | Mapping[Any, Any] | Iterable[Any]
