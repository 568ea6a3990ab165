"""The forces and motion of artificial physics optimization (APO).

Numbers in brackets are equations of Wang Yan, "Research on Multi-Objective Artificial Physics
Optimization Algorithm and Its Application", PhD thesis, Lanzhou University of Technology, 2011.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from optimizers.core.parameters import Parameters, parameter, size
from optimizers.core.population import Array, Indices

_INERTIA_FALLS_UNTIL = 0.75  # share of the run (3.9)


@dataclass(frozen=True)
class PhysicsParameters(Parameters):
    """Each `_end` value is reached gradually as the budget is spent."""

    population: int = size(50, "particles", pairwise=True)
    gravity: float = parameter(10.0, "the constant G at the start", above=0)
    gravity_end: float | None = parameter(None, "G at the end; by default unchanged", above=0)
    inertia: float = parameter(0.9, "share of its velocity that a particle keeps", low=0, high=1)
    inertia_end: float = parameter(0.4, "inertia from 3/4 of the run on", low=0, high=1)
    max_speed: float = parameter(0.5, "longest move, as a share of a variable's range", above=0)
    max_speed_end: float | None = parameter(None, "at the end; by default unchanged", above=0)
    noise: Literal["uniform", "normal"] = parameter(
        "uniform", "the random factor on a force: uniform on (0, 1), or standard normal"
    )
    launch: Literal["rest", "random"] = parameter(
        "random", "the first velocities: none, or uniform within the speed limit"
    )


def first_velocity(
    rng: np.random.Generator, count: int, span: Array, params: PhysicsParameters
) -> Array:
    """(count, d) velocities for the first population."""
    shape = (count, len(span))
    if params.launch == "rest":
        return np.zeros(shape)
    return params.max_speed * span * rng.uniform(-1, 1, shape)


def attraction(cost: Array | Indices) -> Array:
    """(n, n) signs (2.7): +1 where j costs less than i and so attracts it, else -1.

    The row of the best particle is 0: it feels no force.
    """
    signs = 2.0 * (cost < cost[:, None]) - 1.0
    signs[cost.argmin()] = 0
    return signs


def acceleration(X: Array, mass: Array, signs: Array) -> Array:
    """Force over mass (n, d) at G = 1: row i is the sum over j of s_ij m_j (x_j - x_i) (2.8)."""
    pull = signs * mass
    offset = X - X[0]  # so that far from the origin the two terms do not cancel in rounding
    return pull @ offset - pull.sum(axis=1)[:, None] * offset


def next_velocity(
    rng: np.random.Generator,
    velocity: Array,
    acceleration: Array,
    span: Array,
    params: PhysicsParameters,
    fraction: float,
) -> Array:
    """v = w v + lambda G a within the speed limit (2.9), at this fraction of the run.

    w and G fall linearly (3.9, 3.10); the speed limit, which is a scale, falls geometrically.
    """
    fallen = min(1.0, fraction / _INERTIA_FALLS_UNTIL)
    inertia = params.inertia + (params.inertia_end - params.inertia) * fallen
    gravity = params.gravity + ((params.gravity_end or params.gravity) - params.gravity) * fraction
    slowing = min(1.0, (params.max_speed_end or params.max_speed) / params.max_speed)
    limit = span * (params.max_speed * slowing**fraction)
    draw = rng.random if params.noise == "uniform" else rng.standard_normal
    wanted = inertia * velocity + gravity * draw(velocity.shape) * acceleration
    return np.minimum(np.maximum(wanted, -limit), limit)
