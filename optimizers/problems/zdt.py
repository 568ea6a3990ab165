"""The ZDT problems, their shifted forms, and the steep-fronted F1 to F6 made from them.

Zitzler, Deb and Thiele, Evolutionary Computation 8(2), 2000. F1 to F6 are from the INNIA
paper, Journal of Software 22(10), 2011.

In each, the first variable places a point along the front, and the others set its distance
g >= 1 from it. All but ZDT4 have their optimum on the bounds, where clipping alone finds it.
The shifted forms move it to a different place inside each variable's range.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from optimizers.core.problem import Problem
from optimizers.problems.fronts import Array, along

_ZDT6_LEAST = 0.2807753188153698  # the least value of ZDT6's first objective


def _linear(rest: Array) -> Array:
    return 1 + 9 * rest.mean(axis=1)


def _fourth_root(rest: Array) -> Array:
    return 1 + 9 * rest.mean(axis=1) ** 0.25


def _rastrigin(rest: Array) -> Array:
    return 1 + (rest**2 + 10 - 10 * np.cos(4 * np.pi * rest)).sum(axis=1)


def _power(q: float) -> Callable[[Array, Array], Array]:
    return lambda f1, g: g * (1 - (f1 / g) ** q)


def _norm(p: float) -> Callable[[Array, Array], Array]:
    return lambda f1, g: (g * (1 - (f1 / g) ** p)) ** (1 / p)


def _broken(f1: Array, g: Array) -> Array:
    return g * (1 - np.sqrt(f1 / g) - f1 / g * np.sin(10 * np.pi * f1))


def _biased(x: Array) -> Array:
    return 1 - np.exp(-4 * x) * np.sin(6 * np.pi * x) ** 6


@dataclass(frozen=True)
class _Form:
    variables: int
    distance: Callable[[Array], Array]
    second: Callable[[Array, Array], Array]
    steepness: int = 2  # the power of the step that makes the front's upright end smooth
    box: tuple[float, float] = (0, 1)  # of every variable but the first
    first: Callable[[Array], Array] = np.asarray
    least: float = 0.0


_FORMS = {
    "zdt1": _Form(30, _linear, _power(0.5)),
    "zdt2": _Form(30, _linear, _power(2), steepness=1),
    "zdt3": _Form(30, _linear, _broken),
    "zdt4": _Form(10, _rastrigin, _power(0.5), box=(-5, 5)),
    "zdt6": _Form(10, _fourth_root, _power(2), steepness=1, first=_biased, least=_ZDT6_LEAST),
    "f1": _Form(10, _rastrigin, _power(0.5), box=(-5, 5)),
    "f2": _Form(10, _rastrigin, _power(2), steepness=1, box=(-5, 5)),
    "f3": _Form(10, _rastrigin, _power(5), steepness=1, box=(-5, 5)),
    "f4": _Form(10, _rastrigin, _power(0.2), steepness=5, box=(-5, 5)),
    "f5": _Form(30, _fourth_root, _norm(1 / 2)),
    "f6": _Form(30, _fourth_root, _norm(1 / 3), steepness=3),
}


def shifts(count: int) -> Array:
    """Where a shifted form has its optimum, as a share of each later variable's range.

    Golden-ratio steps in [0.2, 0.8] keep it off the bounds, the centre and the diagonal.
    """
    return 0.2 + 0.6 * (np.arange(1, count + 1) * (5**0.5 - 1) / 2 % 1)


def build(name: str, variables: int | None = None) -> Problem:
    """The problem `name`, such as zdt1, zdt1-shifted or f5."""
    form = _FORMS[name.removesuffix("-shifted")]
    later = (variables or form.variables) - 1
    low, high = form.box
    shifted = name.endswith("-shifted")
    optimum = low + (high - low) * shifts(later)
    scale = high / np.maximum(optimum - low, high - optimum) if low == 0 else 1.0

    def function(X: Array) -> Array:
        rest = np.abs(X[:, 1:] - optimum) * scale if shifted else X[:, 1:]
        f1 = form.first(X[:, 0])
        return np.column_stack([f1, form.second(f1, form.distance(rest))])

    def curve(steps: Array) -> Array:
        f1 = form.least + (1 - form.least) * steps**form.steepness
        return np.column_stack([f1, form.second(f1, np.ones_like(f1))])

    lower, upper = [0] + [low] * later, [1] + [high] * later
    return Problem(function, lower, upper, n_objectives=2, name=name, front=along(curve))
