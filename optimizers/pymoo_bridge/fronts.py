"""The true fronts of pymoo's problems, the same every time and with no use of the network."""

import inspect
from collections.abc import Callable
from functools import cache, partial
from typing import Any
from unittest.mock import patch

import moocore
import numpy as np

from optimizers.core.population import Array
from optimizers.problems.fronts import along, simplex

_PROBE = 100  # points asked for to learn whether there is a front


class _NeedsDownload(Exception):
    """pymoo keeps this front on its web site."""


def known_front(problem: Any) -> Callable[[int], Array] | None:
    """`front(n)` for a pymoo problem, or None if pymoo has none or would have to download it."""
    kind = type(problem)
    if kind.__module__ == "pymoo.problems.many.wfg":
        return _wfg_front(kind.__name__, problem.n_obj)
    front = cache(partial(_computed, problem))
    try:
        return front if len(front(_PROBE)) else None
    except _NeedsDownload:
        return None


def _computed(problem: Any, count: int) -> Array:
    from pymoo.util.remote import Remote

    takes = inspect.signature(problem._calc_pareto_front).parameters
    sizes: dict[str, Any] = {key: count for key in ("n_pareto_points", "n_points") if key in takes}
    if "ref_dirs" in takes and problem.n_obj > 1:
        sizes = {"ref_dirs": simplex(problem.n_obj, count)}
    with (
        patch.object(Remote, "get_instance", side_effect=_NeedsDownload),
        np.errstate(all="ignore"),
    ):
        points = problem.pareto_front(**sizes, use_cache=False, set_cache=False)
    if points is None:
        return np.empty((0, problem.n_obj))
    points = np.asarray(points, dtype=float)
    return moocore.filter_dominated(points) if problem.n_obj > 1 else points


def _wfg_front(name: str, objectives: int) -> Callable[[int], Array] | None:
    """From the shapes of Huband, Hingston, Barone and While (2006); pymoo's is an unseeded sample.

    WFG1 to WFG3 have one here for two objectives only.
    """
    scales = 2.0 * np.arange(1, objectives + 1)

    def ellipsoid(count: int) -> Array:
        directions = simplex(objectives, count)
        return scales * directions / np.linalg.norm(directions, axis=1, keepdims=True)

    def curve(x: Array) -> Array:
        angle = np.pi / 2 * x
        shapes = {
            "WFG1": (1 - np.cos(angle), 1 - x + np.sin(10 * np.pi * x) / (10 * np.pi)),
            "WFG2": (1 - np.cos(angle), 1 - x * np.cos(5 * np.pi * x) ** 2),
            "WFG3": (x, 1 - x),
        }
        return scales * np.column_stack(shapes.get(name, (np.sin(angle), np.cos(angle))))

    if objectives == 2:
        return along(curve)
    return None if name in ("WFG1", "WFG2", "WFG3") else ellipsoid
