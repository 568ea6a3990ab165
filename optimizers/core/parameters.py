"""Typed, range-checked settings of an algorithm, from Python values or command-line text."""

import difflib
import math
import types
import typing
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from functools import cache
from numbers import Real
from typing import Any, Literal

from typing_extensions import Self

from optimizers.core.limits import MAX_PAIRWISE_POPULATION, MAX_POPULATION
from optimizers.errors import SettingError

_TRUTH = {"true": True, "yes": True, "on": True, "1": True}
_TRUTH |= {"false": False, "no": False, "off": False, "0": False}


def parameter(
    default: Any,
    help: str,
    *,
    low: float | None = None,
    high: float | None = None,
    above: float | None = None,
) -> Any:
    """Declare a field with its meaning and range: low <= value <= high and value > above."""
    limits = {"low": low, "high": high, "above": above}
    return field(default=default, metadata={"help": help, **limits})


def size(default: int | None, help: str, *, low: int = 2, pairwise: bool = False) -> Any:
    """Declare a number of points; `pairwise` if a matrix over all pairs of them is held."""
    high = MAX_PAIRWISE_POPULATION if pairwise else MAX_POPULATION
    return field(default=default, metadata={"help": help, "low": low, "high": high, "size": True})


def unknown(kind: str, name: object, known: Iterable[str]) -> SettingError:
    """The error for a name that is not among `known`, with the nearest one suggested."""
    names = list(known)
    close = difflib.get_close_matches(str(name).lower(), names, n=1, cutoff=0.5)
    hint = f"did you mean {close[0]!r}? Known" if close else "known"
    return SettingError(f"unknown {kind} {name!r}; {hint}: {', '.join(names)}")


@dataclass(frozen=True)
class Parameters:
    """The settings every algorithm has. Subclasses add fields made by `parameter` or `size`.

    A field is an int, float, bool, Literal of strings or tuple[float, ...], optionally `| None`.
    """

    population: int = size(100, "points in the population")

    def __post_init__(self) -> None:
        cls: type = type(self)
        hints = _hints(cls)
        for item in fields(self):
            value = checked(item.name, getattr(self, item.name), hints[item.name], item.metadata)
            object.__setattr__(self, item.name, value)

    def largest_size(self) -> int:
        """The most points that any one setting asks for."""
        sizes = (getattr(self, item.name) for item in fields(self) if "size" in item.metadata)
        return max(filter(None, sizes), default=1)

    @classmethod
    def parse(cls, values: Mapping[str, Any]) -> Self:
        """Settings from names and values, which may be text."""
        known = [item.name for item in fields(cls)]
        named = {str(key).lower().replace("-", "_"): value for key, value in values.items()}
        for name in named:
            if name not in known:
                raise unknown("parameter", name, known)
        return cls(**named)


@dataclass(frozen=True)
class ScalarParameters(Parameters):
    """The settings of a single-objective algorithm; deriving from these marks it as one."""

    sweep: int = parameter(
        10, "scalarisations solved in turn when there are several objectives", low=1, high=1000
    )


@dataclass(frozen=True)
class GeneticParameters(Parameters):
    """The settings of simulated binary crossover and polynomial mutation."""

    crossover_rate: float = parameter(1.0, "chance that a pair is crossed", low=0, high=1)
    crossover_index: float = parameter(20.0, "larger keeps children nearer their parents", low=0)
    mutation_rate: float | None = parameter(
        None, "chance that a variable mutates; by default 1 / variables, at most 0.5", low=0, high=1
    )
    mutation_index: float = parameter(20.0, "larger makes mutations smaller", low=0)


@cache
def _hints(cls: type) -> dict[str, Any]:
    return typing.get_type_hints(cls)


def checked(name: str, value: Any, kind: Any, limits: Mapping[str, Any]) -> Any:
    """`value` converted to the type `kind` and within `limits`, else an error that names it."""
    origin, options = typing.get_origin(kind), typing.get_args(kind)
    text = str(value).strip().lower()
    if origin in (types.UnionType, typing.Union):
        return None if text in ("none", "auto") else checked(name, value, options[0], limits)
    if origin is Literal:
        choices = {str(option).lower(): option for option in options}
        if text not in choices:
            raise unknown(name, value, choices)
        return choices[text]
    if origin is tuple:
        parts = text.strip("[]()").split(",") if isinstance(value, str | Real) else value
        if not isinstance(parts, Iterable):
            raise SettingError(f"{name} must be a number or a list of numbers, not {value!r}")
        return tuple(checked(name, part, options[0], limits) for part in parts)
    if kind is bool:
        if text not in _TRUTH:
            raise SettingError(f"{name} must be true or false, not {value!r}")
        return _TRUTH[text]
    return _number(name, value, kind, limits)


def _number(name: str, value: Any, kind: type, limits: Mapping[str, Any]) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number) or (kind is int and not number.is_integer()):
        wanted = "a whole number" if kind is int else "a finite number"
        raise SettingError(f"{name} must be {wanted}, not {value!r}")
    low, high, above = limits.get("low"), limits.get("high"), limits.get("above")
    if low is not None and number < low:
        raise SettingError(f"{name} must be at least {low:,}, not {value}")
    if high is not None and number > high:
        raise SettingError(f"{name} must be at most {high:,}, not {value}")
    if above is not None and number <= above:
        raise SettingError(f"{name} must be above {above:,}, not {value}")
    return kind(value if isinstance(value, Real) else number)
