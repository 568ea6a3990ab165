"""An objective of the user's own, for radio.json.

planner solve scenarios/radio.json --minimize length,scenarios/radio.py:dropout
"""

import numpy as np

MASTS = np.array([[6, 32], [22, 56], [48, 52], [66, 8], [94, 26]])
RANGE = 17.0  # metres at which half of the packets are lost


def dropout(points):
    """Metres driven without a link, along a path of (k, 2) points."""
    middles = (points[1:] + points[:-1]) / 2
    distance = np.linalg.norm(middles[:, None] - MASTS, axis=2).min(axis=1)
    lost = 1 / (1 + np.exp((RANGE - distance) / 2))
    return lost @ np.linalg.norm(np.diff(points, axis=0), axis=1)
