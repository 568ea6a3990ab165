"""Plans whose recommended path is longer and rougher than a straight one, 10 long."""

from dataclasses import replace

import numpy as np

from tests.planner import plans
from worlds.scenario import Robot


def _paths():
    along = np.linspace(0, 1, 60)
    bumps = (3 + height * np.sin(np.pi * along) for height in (0, 1))
    return [plans.path_along(np.column_stack([10 * along, y]), curved=True) for y in bumps]


def reversing():
    straight, bent = _paths()
    backward = replace(straight, headings=np.full(60, np.pi), directions=np.full(59, -1), cusps=0)
    forward = replace(bent, headings=bent.poses.facing, directions=np.full(59, 1), cusps=0)
    return plans.plan_of([backward, forward], 1, robot=Robot(0.3, reverse=True))


def slower():
    straight, bent = _paths()
    return plans.plan_of([replace(straight, time=13.0), replace(bent, time=11.0)], 1)


def cramped():
    return plans.plan_of(_paths(), 1, robot=Robot(0.3, room=1.5))
