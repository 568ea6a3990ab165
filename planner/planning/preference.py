"""Reading `prefer`, which says which path to recommend."""

import math
from collections.abc import Mapping, Sequence

from optimizers.errors import SettingError
from planner.objectives.registry import names_of
from worlds.scenario import Scenario

Prefer = str | float | Mapping[str, float] | None
# "price", "knee", "safest", a share between the first two objectives, or weights by name.
Preference = str | float | dict[str, float]
WORDS = {"shortest": "length", "smoothest": "smoothness", "fastest": "time"}


def preference(value: Prefer, scenario: Scenario) -> Preference:
    """The caller's `prefer`, checked. None is the path of least price."""
    has_speeds = scenario.robot.max_speed is not None
    if value is None:
        return "price" if has_speeds else "knee"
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
