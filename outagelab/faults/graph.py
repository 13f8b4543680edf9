"""The zones of a network and the edges between them, in the form that the kernels read."""

from typing import NamedTuple

import numpy as np

# An edge counts as open under a rule when its key is at most the level asked for.
SWITCHING = 0  # the key is the device's switching time
PROTECTION = 1  # 0 for a protective device
RECLOSING = 2  # the same, but SAVES_FUSES for a device that does, and infinite for those fuses
SEPARATION = 3  # 0 for the joints around a part that can drop out without a short circuit
RULE_COUNT = 4

SAVES_FUSES = -1.0

BEFORE_SWITCHING = -1.0
"""The level at which no device has been operated yet."""

AFTER_SWITCHING = 1e12
"""The level at which every device has."""

LOOP, TIE, ISLAND = 0, 1, 2
NO_ZONE = -1

ZONE = np.dtype(
    [
        ("parent", np.int32),
        ("end", np.int32),  # the zones behind this one are those up to here
        ("jump", np.int32),  # an ancestor, for searches in logarithmic time
        ("root", np.int32),
        ("first_terminal", np.int32),
        ("first_load", np.int32),
        ("live", np.bool_),  # has a grid source when nothing has failed
    ],
    align=True,
)

TERMINAL = np.dtype(
    [
        ("zone", np.int32),
        ("far", np.int32),  # NO_ZONE for an island's generator
        ("edge", np.int32),
        ("kind", np.int8),
        ("sure", np.bool_),  # always works and carries any load
        ("ready_hours", np.float64),
    ],
    align=True,
)


class Graph(NamedTuple):
    """Edge `z` joins zone `z` to its parent. Later edges are links: loops, ties and islands.

    `zones` has one extra row, which closes the last ranges. `terminals` are the ends of the
    links, sorted by zone. `key` and `jump_key` have a row for each rule.
    """

    zones: np.ndarray
    terminals: np.ndarray
    key: np.ndarray
    jump_key: np.ndarray
    probability: np.ndarray
    reset_hours: np.ndarray  # after a temporary fault; negative where it recloses by itself
