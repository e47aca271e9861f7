"""Colours that are easy to tell apart, and which community gets which."""

from typing import Any

import numpy as np

#: Okabe and Ito's colours, then Paul Tol's: both sets are made for colour-blind readers.
PALETTE = (
    *("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"),
    *("#332288", "#999933", "#882255", "#CDBB1D", "#117733", "#AA4499"),
)
#: For nodes that have no community, or no tie.
GREY = "#A6A6A6"
# Further colours come from a grid with this many steps of red, green and blue.
_STEPS = 18
# They are neither so pale that they vanish on white, nor so dark or loud that they stand out.
_LIGHTNESS, _CHROMA = (0.45, 0.76), (0.06, 0.16)


def palette(count: int) -> list[str]:
    """Return `count` colours: `PALETTE`, and then always the one least like all before it."""
    colours = list(PALETTE[:count])
    if count > len(PALETTE):
        grid = np.indices((_STEPS,) * 3).reshape(3, -1).T * (255 // (_STEPS - 1))
        looks = _oklab(grid)
        lightness, chroma = looks[:, 0], np.hypot(looks[:, 1], looks[:, 2])
        calm = (lightness == lightness.clip(*_LIGHTNESS)) & (chroma == chroma.clip(*_CHROMA))
        grid, looks = grid[calm], looks[calm]
        taken = _oklab(np.array([list(bytes.fromhex(colour[1:])) for colour in (*PALETTE, GREY)]))
        distance = np.linalg.norm(looks[:, None] - taken, axis=2).min(axis=1)
        for _ in range(min(count - len(PALETTE), len(grid))):
            best = distance.argmax()
            colours.append("#" + bytes(grid[best].tolist()).hex().upper())
            distance = np.minimum(distance, np.linalg.norm(looks - looks[best], axis=1))
    return [colours[index % len(colours)] for index in range(count)]


def community_colours(touching: Any, order: Any, distinct: int) -> list[str]:
    """Give the communities in `order` colours that their neighbours in `touching` do not have.

    The first `distinct` all differ. Communities that are not in `order` are grey.
    """
    slots = np.full(touching.shape[0], -1)
    common = max(distinct, len(PALETTE))
    for turn, community in enumerate(order):
        neighbours = touching.indices[touching.indptr[community] : touching.indptr[community + 1]]
        taken = set(slots[neighbours].tolist())
        # Go round the common colours, and past them only if all are taken.
        slot = next((x % common for x in range(turn, turn + common) if x % common not in taken), -1)
        slots[community] = slot if slot >= 0 else min(set(range(common, len(taken) + 1)) - taken)
    colours = [*palette(slots.max(initial=-1) + 1), GREY]
    return [colours[slot] for slot in slots]


def _oklab(rgb: Any) -> Any:
    """Convert rows of sRGB bytes to Ottosson's Oklab, where distance is the difference seen."""
    to_cones = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.6300]]
    to_lab = [[0.2105, 0.7936, -0.0041], [1.9780, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]
    return np.cbrt((rgb / 255) ** 2.2 @ np.transpose(to_cones)) @ np.transpose(to_lab)
