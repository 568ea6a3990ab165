"""What a curve is optimized for: a number to lower, and its quadratic model near the curve."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from scipy.sparse import coo_matrix

from planner.price import Price
from planner.smoothing.spline import Spline
from worlds.world import Array

STRIDE = 0.03  # the longest sideways step, as a share of the curve's length
SLACK = 0.02  # the share of its length that reshaping a curve can be expected to save


class Rows(NamedTuple):
    """Limits `weights @ offsets[span + WINDOW] <= room`; shapes (m,), (m, 4) and (m,)."""

    span: np.ndarray
    weights: Array
    room: Array


class Extra(NamedTuple):
    """Variables y of a merit's own, which are zero at present and of the order of one.

    They add `gradient @ y + hessian @ y**2 / 2` to the model, lie between `low` and `high`, and
    add `coupling @ y` to the left side of `rows`. The first four are (e,), and `coupling` (m, e).
    """

    gradient: Array
    hessian: Array
    low: Array
    high: Array
    rows: Rows
    coupling: coo_matrix


class Model(NamedTuple):
    """A merit's change under `spline.moved(offsets)`, to second order.

    Each span adds `gradient @ x + x @ hessian @ x / 2` for the offsets x of its own four control
    points, `offsets[knots.windows]`. The whole Hessian is therefore banded.

    Attributes:
        gradient: (spans, 4).
        hessian: (spans, 4, 4), each symmetric and positive semi-definite.
        extra: For a merit that is itself the least over some variables.
    """

    gradient: Array
    hessian: Array
    extra: Extra | None = None

    def times(self, weight: float) -> "Model":
        extra = self.extra if weight else None
        if extra is not None:
            extra = extra._replace(gradient=weight * extra.gradient, hessian=weight * extra.hessian)
        return Model(weight * self.gradient, weight * self.hessian, extra)

    def plus(self, other: "Model") -> "Model":
        assert not (self.extra and other.extra), "only one term may have variables of its own"
        gradient, hessian = self.gradient + other.gradient, self.hessian + other.hessian
        return Model(gradient, hessian, self.extra or other.extra)

    def change(self, windows: Array) -> float:
        """The change that it foresees for (spans, 4) offsets."""
        curved = np.einsum("si,sij,sj", windows, self.hessian, windows)
        return float(np.vdot(self.gradient, windows) + curved / 2)


class Merit(ABC):
    """A positive number for each curve, in any unit. Only `__call__` and `model` are required."""

    @abstractmethod
    def __call__(self, spline: Spline) -> float:
        """Less is better."""

    @abstractmethod
    def model(self, spline: Spline) -> Model:
        """A step is kept only if the merit really falls, so a rough Hessian only costs steps."""

    def stride(self, spline: Spline) -> float:
        """How far a control point may move in one step."""
        return STRIDE * spline.length

    def stake(self, spline: Spline) -> float:
        """The part of the merit that optimizing can affect; gains are judged against it."""
        return SLACK * self(spline)

    def of_radian(self, spline: Spline, radius: float) -> float:
        """The merit of one radian of an arc, which sets the price of turning too tightly."""
        return radius * self(spline) / spline.length


class DearMerit(Merit):
    """One whose `value` is worth remembering, since a step asks for each curve's several times."""

    @abstractmethod
    def value(self, spline: Spline) -> float: ...

    def __call__(self, spline: Spline) -> float:
        if spline not in self._known:
            self._known[spline] = self.value(spline)
        return self._known[spline]

    @cached_property
    def _known(self) -> WeakKeyDictionary[Spline, float]:
        return WeakKeyDictionary()


@dataclass(frozen=True)
class LengthAndBending(Merit):
    """per_length * length + weight * bending.

    Where length counts once, corners round off over a length of about sqrt(2 * weight).
    """

    weight: float
    per_length: float = 1.0

    def __call__(self, spline: Spline) -> float:
        return self.per_length * spline.length + self.weight * spline.bending

    def model(self, spline: Spline) -> Model:
        _, gradients, hessians = spline.expansion
        return Model(
            *(self.per_length * both[0] + self.weight * both[1] for both in (gradients, hessians))
        )

    def stride(self, spline: Spline) -> float:
        return STRIDE * spline.length + self.weight**0.5

    def stake(self, spline: Spline) -> float:
        return self.weight * spline.bending + SLACK * self.per_length * spline.length

    def of_radian(self, spline: Spline, radius: float) -> float:
        return self.per_length * radius + self.weight / radius


class WeightedSum(Merit):
    """Several merits, each given as (weight, merit)."""

    def __init__(self, *terms: tuple[float, Merit]) -> None:
        self.terms = terms

    def __call__(self, spline: Spline) -> float:
        return sum(weight * merit(spline) for weight, merit in self.terms)

    def model(self, spline: Spline) -> Model:
        first, *rest = (merit.model(spline).times(weight) for weight, merit in self.terms)
        return reduce(Model.plus, rest, first)

    def stride(self, spline: Spline) -> float:
        return max(merit.stride(spline) for _, merit in self.terms)

    def stake(self, spline: Spline) -> float:
        return sum(weight * merit.stake(spline) for weight, merit in self.terms)

    def of_radian(self, spline: Spline, radius: float) -> float:
        return sum(weight * merit.of_radian(spline, radius) for weight, merit in self.terms)


@dataclass(frozen=True)
class WithRoughness(Merit):
    """The merit of a price's additive part, times that price's factor for roughness."""

    additive: Merit
    price: Price

    def __call__(self, spline: Spline) -> float:
        return self.additive(spline) * self.price.roughness_factor(spline.length, spline.bending)

    def model(self, spline: Spline) -> Model:
        return self._tangent(spline).model(spline)

    def stride(self, spline: Spline) -> float:
        return self._tangent(spline).stride(spline)

    def stake(self, spline: Spline) -> float:
        return self._tangent(spline).stake(spline)

    def of_radian(self, spline: Spline, radius: float) -> float:
        return self._tangent(spline).of_radian(spline, radius)

    def _tangent(self, spline: Spline) -> Merit:
        """The weighted sum that has the same slopes at this curve."""
        length, bending = spline.length, spline.bending
        by_bending = self.additive(spline) * self.price.roughness_slope(length, bending)
        rest = LengthAndBending(by_bending, by_bending * bending / length)
        factor = self.price.roughness_factor(length, bending)
        return WeightedSum((factor, self.additive), (factor, rest))
