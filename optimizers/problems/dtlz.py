"""DTLZ1 to DTLZ7, for any number of objectives m.

Deb, Thiele, Laumanns and Zitzler, "Scalable test problems for evolutionary multiobjective
optimization", 2005. The first m - 1 variables place a point on the front; the other k set its
distance g from it. Above three objectives DTLZ5 and DTLZ6 also have optimal points off their
curve; as is customary, the front given is the curve alone.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from optimizers.core.problem import Problem
from optimizers.errors import SettingError
from optimizers.problems.fronts import Array, even_steps, simplex


def _products(kept: Array, turned: Array) -> Array:
    """The shape that DTLZ1 to 6 share: running products of `kept`, each closed by `turned`."""
    ones = np.ones((len(kept), 1))
    return (np.cumprod(np.hstack([ones, kept]), axis=1) * np.hstack([turned, ones]))[:, ::-1]


def _sphere(position: Array, g: Array) -> Array:
    return (1 + g) * _products(np.cos(position * np.pi / 2), np.sin(position * np.pi / 2))


def _arc(position: Array, g: Array) -> Array:
    return _sphere(np.hstack([position[:, :1], (0.5 + g * position[:, 1:]) / (1 + g)]), g)


def _bowl(rest: Array) -> Array:
    return ((rest - 0.5) ** 2).sum(axis=1, keepdims=True)


def _rippled(rest: Array) -> Array:
    ripples = (1 - np.cos(20 * np.pi * (rest - 0.5))).sum(axis=1, keepdims=True)
    return 100 * (_bowl(rest) + ripples)


def _patches(position: Array, rest: Array) -> Array:
    g = 1 + 9 * rest.mean(axis=1)
    waves = (position * (1 + np.sin(3 * np.pi * position))).sum(axis=1)
    return np.column_stack([position, (1 + g) * (position.shape[1] + 1) - waves])


def _plane_front(objectives: int, count: int) -> Array:
    return simplex(objectives, count) / 2


def _sphere_front(objectives: int, count: int) -> Array:
    return _onto_sphere(simplex(objectives, count))


def _arc_front(objectives: int, count: int) -> Array:
    position = np.repeat(np.linspace(0, 1, count)[:, None], objectives - 1, axis=1)
    return _arc(position, np.zeros((count, 1)))


def _on_patches(position: Array) -> Array:
    return _patches(position, np.zeros((len(position), 1)))


# The last objective is a sum over the others, so a point is optimal exactly when each of its
# positions is optimal in the two-objective problem.
_optimal_positions = even_steps(lambda steps: _on_patches(steps[:, None]))


def _patches_front(objectives: int, count: int) -> Array:
    axes = objectives - 1
    side = int(count ** (1 / axes) + 1e-9)
    values = _optimal_positions(side if side >= 6 else 1000)
    if side >= 6:
        return _on_patches(np.stack(np.meshgrid(*[values] * axes), axis=-1).reshape(-1, axes))
    # So coarse a grid would hold little but the patches' corners.
    position = np.random.default_rng(0).choice(values, (max(count, 2), axes))
    position[0], position[1] = values[0], values[-1]
    return _on_patches(position)


def _onto_sphere(F: Array) -> Array:
    return F / np.linalg.norm(F, axis=1, keepdims=True)


def _onto_plane(F: Array) -> Array:
    levels = (np.cumsum(-np.sort(-F, axis=1), axis=1) - 0.5) / np.arange(1, F.shape[1] + 1)
    return np.maximum(F - levels.max(axis=1, keepdims=True), 0)


# The usual k, the objectives from the position and distance variables, and the front.
_FORMS: dict[str, tuple[int, Callable[[Array, Array], Array], Callable[[int, int], Array]]] = {
    "dtlz1": (5, lambda x, rest: (1 + _rippled(rest)) / 2 * _products(x, 1 - x), _plane_front),
    "dtlz2": (10, lambda x, rest: _sphere(x, _bowl(rest)), _sphere_front),
    "dtlz3": (10, lambda x, rest: _sphere(x, _rippled(rest)), _sphere_front),
    "dtlz4": (10, lambda x, rest: _sphere(x**100, _bowl(rest)), _sphere_front),
    "dtlz5": (10, lambda x, rest: _arc(x, _bowl(rest)), _arc_front),
    "dtlz6": (10, lambda x, rest: _arc(x, (rest**0.1).sum(axis=1, keepdims=True)), _arc_front),
    "dtlz7": (20, _patches, _patches_front),
}

# Each maps objective vectors to their nearest points of the front. As the reference of GD these
# give the exact distance, which no sample of a many-objective front can resolve.
PROJECTIONS = {"dtlz1": _onto_plane} | dict.fromkeys(["dtlz2", "dtlz3", "dtlz4"], _onto_sphere)


def build(name: str, objectives: int | None = None, variables: int | None = None) -> Problem:
    """The problem `name`, by default with three objectives and the usual k."""
    k, shape, front = _FORMS[name]
    m = objectives or 3
    variables = variables or m - 1 + k
    if variables < m:
        raise SettingError(
            f"{name} with {m} objectives needs at least {m} variables, not {variables}."
        )
    return Problem(
        lambda X: shape(X[:, : m - 1], X[:, m - 1 :]),
        np.zeros(variables),
        np.ones(variables),
        n_objectives=m,
        name=name,
        front=partial(front, m),
    )
