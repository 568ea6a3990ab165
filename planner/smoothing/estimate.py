"""How much a route's smoothest curve bends, judged from the taut route alone."""

import numpy as np

from planner.smoothing.continuation import turns_to_headings
from worlds.polyline import turns_and_sizes
from worlds.world import Array

PLACES = 40  # corners within the same fortieth of a route are one


def beam_bending(points: Array, headings: tuple[float | None, float | None]) -> float:
    """The bending of a thin beam that a (k, 2) route's corners push aside, in the linear theory.

    Its curvature is linear between the corners that it touches, and zero at an end that has no
    heading. A corner that would have to pull is let go. Walls outside a bend are ignored.
    """
    turns, sizes = turns_and_sizes(points)
    if (length := float(sizes.sum())) == 0:
        return 0.0
    along, weights = sizes.cumsum()[:-1] / length, np.abs(turns) + 1e-12
    along = along.clip(0.5 / PLACES, 1 - 0.5 / PLACES)
    group = np.unique((PLACES * along).astype(int), return_inverse=True)[1]
    middles = np.bincount(group, weights * along) / np.bincount(group, weights)
    places = np.concatenate([[0], middles, [1]])
    first, last = turns_to_headings(headings, points)
    turns = np.concatenate([[first], np.bincount(group, turns), [-last]])
    free_start, free_goal = (int(heading is None) for heading in headings)
    touched = np.arange(len(places))
    while True:
        marks = places[touched]
        gaps, own = marks[1:] - marks[:-1], slice(free_start, len(marks) - free_goal)
        # Each turn is shared between the two marks beside it, as a lever shares a load.
        before, share = np.divmod(np.interp(places, marks, np.arange(len(marks))), 1)
        loads = np.bincount(before.astype(int), turns * (1 - share), len(marks) + 1)
        loads += np.bincount(before.astype(int) + 1, turns * share, len(marks) + 1)
        beside = np.diag(gaps / 6, 1)
        gram = np.diag(np.convolve(gaps, [1 / 3, 1 / 3])) + beside + beside.T
        curvature = np.zeros(len(marks))
        curvature[own] = np.linalg.solve(gram[own, own], loads[own])
        slopes = (curvature[1:] - curvature[:-1]) / gaps
        pushes = (slopes[:-1] - slopes[1:]) * np.sign(turns[touched[1:-1]])
        if pushes.min(initial=0) >= 0:
            return max(float(curvature @ loads[:-1]), 0.0) / length
        touched = touched[np.arange(len(touched)) != 1 + pushes.argmin()]
