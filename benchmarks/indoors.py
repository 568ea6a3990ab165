"""Seeded tasks in small buildings, for every kind of robot and objective.

Only the public API is used, so that any release can be given the same tasks.
"""

import math
from typing import Any

import numpy as np
import shapely

from worlds.world import Array

Keys = dict[str, Any]
Rng = np.random.Generator

CART = [[-0.4, -0.28], [0.4, -0.28], [0.4, 0.28], [-0.4, 0.28]]
CAR = [[-0.2, -0.28], [0.75, -0.28], [0.75, 0.28], [-0.2, 0.28]]
ROBOTS: dict[str, Keys] = {
    "point": {},
    "disc": {"radius": 0.25},
    "polyline": {"radius": 0.25, "smoothness": "turning"},
    "steered disc": {"radius": 0.25, "min_turn_radius": 0.6},
    "spinning disc": {"radius": 0.25, "turn_in_place": True},
    "differential": {"footprint": CART, "turn_in_place": True},
    "reversing differential": {"footprint": CART, "turn_in_place": True, "reverse": True},
    "car": {"footprint": CAR, "min_turn_radius": 0.7},
    "reversing car": {"footprint": CAR, "min_turn_radius": 0.9, "reverse": True},
}
HOLONOMIC: dict[str, Keys] = {
    "holonomic disc": {"radius": 0.25, "holonomic": True},
    "holonomic": {"footprint": CART, "holonomic": True},
}
AIMS = ("smoothness", "cost", "smoothness", "time", "proximity", "smoothness", "glare", "clearance")
SPEEDS = {"max_speed": 1.2, "max_acceleration": 0.8, "max_turn_rate_deg": 70}


def task(seed: int) -> Keys:
    """The keys of `worlds.make_scenario`, with `minimize` as `solve` takes it.

    Consecutive seeds run through every pair of a robot and a second objective.
    """
    rng = np.random.default_rng(seed)
    robot, aim = list(ROBOTS)[seed % len(ROBOTS)], AIMS[seed % len(AIMS)]
    keys = building(rng) | ROBOTS[robot]
    if aim == "time" or rng.random() < 0.15:
        keys |= SPEEDS | ({"max_reverse_speed": 0.5} if "reverse" in keys else {})
        keys["zones"] = zones(rng, keys["bounds"], "max_speed", (0.3, 0.5), rng.integers(3))
    if aim == "cost":
        costly = zones(rng, keys["bounds"], "cost", (0.5, 1, 3), rng.integers(2, 5))
        keys["zones"] = keys.get("zones", []) + costly
    steers = bool({"min_turn_radius", "turn_in_place"} & {*keys})
    keys |= stops(rng, keys, vias=int(rng.random() < 0.15), headings=0.8 * steers)
    keys["minimize"] = ["length", glare if aim == "glare" else aim]
    return keys | {"name": f"{robot}, {aim}", "max_paths": 1 if rng.random() < 0.35 else 20}


def building(rng: Rng) -> Keys:
    """A walled floor with rooms, racks, dead ends or scattered boxes."""
    width, height = int(rng.integers(12, 21)), int(rng.integers(9, 15))
    layout = (_rooms, _racks, _dead_ends, _boxes)[rng.integers(4)]
    shapes = layout(rng, width, height) + _boxes(rng, width, height)[: rng.integers(3)]
    return {
        "bounds": [0, 0, width, height],
        "boundary": rectangle(0, 0, width, height),
        "obstacles": shapes,
    }


def warehouse(rng: Rng) -> Keys:
    """Racks whose aisles are one-way, or else have two lanes and keep to the right."""
    width, aisles = int(rng.integers(14, 23)), int(rng.integers(3, 6))
    left, right, overhang = (
        rng.uniform(2.4, 3.2),
        width - rng.uniform(2.4, 3.2),
        rng.uniform(0, 0.5),
    )
    low, racks, lanes = 0.0, [], []
    for number in range(aisles):
        has_two = rng.random() < 0.35
        high = low + (rng.uniform(2.4, 3.2) if has_two else rng.uniform(1.4, 2.2))
        ways = [0, 180] if has_two else [180 * (number % 2)]
        borders = np.linspace(low, high, len(ways) + 1)
        # A cross aisle parts some of the racks.
        gap = rng.uniform(left + 2, right - 4) + np.array([0, 2])
        for way, bottom, top in zip(ways, borders[:-1], borders[1:], strict=True):
            shape = rectangle(left - overhang, bottom, right + overhang, top)
            lanes.append({"polygon": shape, "direction_deg": way})
        spans = [(left, gap[0]), (gap[1], right)] if rng.random() < 0.4 else [(left, right)]
        racks += [rectangle(a, high, b, high + 0.7) for a, b in spans if number < aisles - 1]
        low = high + 0.7
    height = round(high, 1)
    return {
        "bounds": [0, 0, width, height],
        "boundary": rectangle(0, 0, width, height),
        "obstacles": racks,
        "zones": lanes,
    }


def zones(rng: Rng, bounds: list[float], key: str, values: tuple[float, ...], count: int) -> list:
    """Rectangles near the middle of the floor, each with one of the values under `key`."""
    middles = rng.uniform(0.2, 0.8, (count, 2)) * bounds[2:]
    halves = rng.uniform(1, 2.5, (count, 2))
    return [
        {"polygon": rectangle(*(middle - half), *(middle + half)), key: float(rng.choice(values))}
        for middle, half in zip(middles, halves, strict=True)
    ]


def stops(rng: Rng, keys: Keys, vias: int = 0, headings: float = 0.0, gap: float = 0.85) -> Keys:
    """A start, a goal and via points, each `gap` from the walls; `headings` is their chance."""
    walls = [shapely.Polygon(each) for each in keys["obstacles"]]
    solid = shapely.union_all([*walls, shapely.LinearRing(keys["boundary"])])
    places = rng.uniform(keys["bounds"][:2], keys["bounds"][2:], (2000, 2)).round(2)
    places = places[shapely.distance(solid, shapely.points(places)) > gap].tolist()
    start = places.pop()
    goal = next((place for place in places if math.dist(place, start) > 5), places[0])
    found: Keys = {"start": start, "goal": goal, "via": places[len(places) - vias :]}
    for end in ("start", "goal"):
        if rng.random() < headings:
            found[f"{end}_heading_deg"] = 15 * int(rng.integers(-12, 12))
    return found


def glare(points: Array) -> float:
    """A function that the planner cannot see into: the light that two lamps shed on a path."""
    middles, sizes = (points[1:] + points[:-1]) / 2, np.hypot(*np.diff(points, axis=0).T)
    squares = ((middles[:, None] - [(5, 4), (10, 7)]) ** 2).sum(axis=2)
    return float(sizes @ np.exp(-squares / 6).sum(axis=1))


def rectangle(left: float, bottom: float, right: float, top: float) -> list[list[float]]:
    corners = [(left, bottom), (right, bottom), (right, top), (left, top)]
    return np.round(corners, 2).tolist()


def _rooms(rng: Rng, width: int, height: int) -> list:
    """A cross of walls, with a door in each arm."""
    x, y = rng.uniform(0.35, 0.65, 2) * (width, height)
    walls = []
    for low, high, is_upright in ((0, y, 1), (y, height, 1), (0, x, 0), (x, width, 0)):
        door = rng.uniform(1.0, 1.9)
        left = rng.uniform(low + 0.4, high - 0.4 - door)
        for a, b in ((low, left), (left + door, high)):
            box = (x - 0.1, a, x + 0.1, b) if is_upright else (a, y - 0.1, b, y + 0.1)
            walls.append(rectangle(*box))
    return walls


def _racks(rng: Rng, width: int, height: int) -> list:
    left, right, aisle = rng.uniform(2, 3.2), width - rng.uniform(2, 3.2), rng.uniform(1.3, 2.6)
    rows = np.arange(rng.uniform(1.8, 2.6), height - 2.4, aisle + 0.7)
    return [rectangle(left, y, right, y + 0.7) for y in rows]


def _dead_ends(rng: Rng, width: int, height: int) -> list:
    """Racks that run up to one wall."""
    depth, aisle = rng.uniform(0.4, 0.65) * width, rng.uniform(1.8, 2.8)
    return [rectangle(0, y, depth, y + 0.5) for y in np.arange(aisle, height - 1.8, aisle + 0.5)]


def _boxes(rng: Rng, width: int, height: int) -> list:
    corners = rng.uniform(1, (width - 2, height - 2), (rng.integers(5, 11), 2))
    return [rectangle(*corner, *(corner + rng.uniform(0.3, 1.6, 2))) for corner in corners]
