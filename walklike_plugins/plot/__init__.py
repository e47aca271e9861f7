"""Figures of communities, hierarchies and `compare` tables. They need the `compare` extra.

Each function draws on `ax`, or on a new figure, and returns the Axes.

`communities` reads who belongs where (`_membership`), finds places (`_layout`, with `_insides`,
`_forces` and `_discs`) and `_colours`, and draws `_marks` and `_captions`. `_tables` draws each
method in its own style (`_styles`), with `_names` beside the points. `_tree` draws a hierarchy.
"""

from ._communities import communities
from ._tables import score_against_mixing, time_against_quality
from ._tree import hierarchy

__all__ = ["communities", "hierarchy", "score_against_mixing", "time_against_quality"]
