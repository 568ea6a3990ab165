"""Which path of a front to recommend."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from optimizers.errors import SettingError
from planner.objectives.registry import kind, names_of
from planner.planning.thinning import scaled
from planner.results.plan import Path, costs
from worlds.scenario import Scenario
from worlds.world import Array

Prefer = str | float | Mapping[str, float] | None
# "knee", "safest", a share between the first two objectives, or weights by name.
Preference = str | float | dict[str, float]
WORDS = {"shortest": "length", "smoothest": "smoothness", "fastest": "time"}
AS_SAFE = 0.02  # clearances within this share of the greatest are no different to a robot
LEAST_WORTH = 0.05  # the detour that an objective with no price of its own is always worth


def preference(value: Prefer, scenario: Scenario) -> Preference:
    """The caller's `prefer`, checked. None is the fastest path if there are speeds."""
    has_speeds = scenario.robot.max_speed is not None
    if value is None:
        return {"time": 1.0} if has_speeds else "knee"
    known = [*dict.fromkeys([*names_of(scenario), "length", "smoothness", *["time"] * has_speeds])]
    if isinstance(value, Mapping):
        return _weights(list(value.items()), known)
    text = str(value).strip()
    if "=" in text:
        return _weights([part.partition("=")[::2] for part in text.split(",")], known)
    if text not in known and text.lower() in ("knee", "safest"):
        return text.lower()
    if 0 <= _number(text) <= 1:
        return float(text)
    return _weights([(text if text in known else WORDS.get(text.lower(), text), 1.0)], known)


def recommend(paths: Sequence[Path], names: Sequence[str], prefer: Preference) -> int:
    """The index of the path. Among those that are equally good by `prefer`, it is the knee."""
    if isinstance(prefer, float):
        scores = scaled(costs(paths, names[:2])) @ (1 - prefer, prefer)
    elif isinstance(prefer, dict):
        scores = costs(paths, list(prefer)) @ list(prefer.values())
    elif prefer == "safest":
        clearance = -costs(paths, ["clearance"])[:, 0]
        scores = (clearance < (1 - AS_SAFE) * clearance.max()).astype(np.float64)
        names = [name for name in names if name != "clearance"]
    else:
        scores = np.zeros(len(paths))
    return int(np.where(scores <= scores.min(), _prices(paths, names), np.inf).argmin())


def _prices(paths: Sequence[Path], names: Sequence[str]) -> Array:
    """What each path costs in all, in shares of length. The knee costs least.

    An objective with a price of its own counts the same whatever else is on the front. Any other
    is worth, over its whole range, the front's whole range of lengths.
    """
    F, lengths = costs(paths, names), np.array([path.length for path in paths])
    worth, total = range_worth(lengths), np.zeros(len(paths))
    for name, values, share in zip(names, F.T, scaled(F).T, strict=True):
        price = kind(name).price(values, lengths, paths[0].bending is not None)
        total += worth * share if price is None else price
    return total


def range_worth(lengths: Array) -> float:
    """The share of length that an objective's whole range is worth, if it has no price."""
    return max(float(np.ptp(np.log(lengths + 1e-300))), LEAST_WORTH)


def _weights(pairs: Sequence[tuple[str, object]], known: list[str]) -> dict[str, float]:
    weights = {}
    for given, weight in pairs:
        name = str(given).strip()
        name = name if name in known else name.lower()
        if name == "time" and name not in known:
            raise SettingError("prefer: the fastest path needs speeds. Give --max-speed.")
        if name not in known:
            raise SettingError(
                f"prefer: {given!r} is not knee, shortest, smoothest, fastest, safest, a weight "
                f"from 0 (shortest) to 1 (smoothest), or an objective: {', '.join(known)}. "
                f"Weights by name are written {known[0]}=1,{known[1]}=3."
            )
        weights[name] = _number(weight)
        if not 0 <= weights[name] < math.inf:
            raise SettingError(f"prefer: {name}: {weight!r} is not a weight. Give 0 or more.")
    if not any(weights.values()):
        raise SettingError("prefer: every weight is 0. Give one above that.")
    return weights


def _number(value: object) -> float:
    try:
        return float(str(value))
    except ValueError:
        return math.nan
