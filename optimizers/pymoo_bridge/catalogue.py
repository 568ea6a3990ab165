"""The pymoo algorithms that have a name here, and the class for one given as an object."""

from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

from optimizers.core.parameters import Parameters, size
from optimizers.errors import SettingError
from optimizers.problems.fronts import simplex
from optimizers.pymoo_bridge.algorithm import PymooAlgorithm


class Entry(NamedTuple):
    """`sized_by` names the arguments of pymoo's class that follow from our `population`."""

    path: str
    summary: str
    sized_by: tuple[Literal["pop_size", "ref_dirs"], ...] = ("pop_size",)


PYMOO_ALGORITHMS = {
    "pymoo:nsga2": Entry("moo.nsga2.NSGA2", "pymoo's own NSGA-II"),
    "pymoo:nsga3": Entry(
        "moo.nsga3.NSGA3", "niches along reference directions", ("pop_size", "ref_dirs")
    ),
    "pymoo:unsga3": Entry(
        "moo.unsga3.UNSGA3", "NSGA-III with a tournament", ("pop_size", "ref_dirs")
    ),
    "pymoo:sms-emoa": Entry("moo.sms.SMSEMOA", "drops the least hypervolume contribution"),
    "pymoo:moead": Entry("moo.moead.MOEAD", "a scalar subproblem for each point", ("ref_dirs",)),
    "pymoo:gde3": Entry("moo.gde3.GDE3", "generalised differential evolution"),
    "pymoo:spea2": Entry("moo.spea2.SPEA2", "pymoo's own SPEA2"),
    "pymoo:age-moea": Entry("moo.age.AGEMOEA", "estimates the front's geometry"),
    "pymoo:ctaea": Entry("moo.ctaea.CTAEA", "two archives, for constraints", ("ref_dirs",)),
    "pymoo:ga": Entry("soo.nonconvex.ga.GA", "genetic algorithm; one objective only"),
    "pymoo:de": Entry("soo.nonconvex.de.DE", "differential evolution; one objective only"),
}

_DESCRIPTION = """pymoo's {}, with its default operators.

Blank and Deb, "pymoo: multi-objective optimization in Python", IEEE Access 8, 2020. For other
settings, pass pymoo's algorithm object to `optimizers.minimize`.

Departures: the first population is the one that our algorithms get. Constraints reach pymoo as
their total violation."""
_LATTICE = " The directions are the largest simplex lattice within the population."
_PENALISED = " It takes no constraints, so an infeasible point is told as worse than any other."


@dataclass(frozen=True)
class PymooParameters(Parameters):
    population: int = size(100, "points in the population", low=4, pairwise=True)


@cache
def named(name: str) -> type[PymooAlgorithm]:
    """The class for a key of `PYMOO_ALGORITHMS`."""
    entry = PYMOO_ALGORITHMS[name]
    module, _, class_name = entry.path.rpartition(".")

    class Named(PymooAlgorithm):
        Parameters = PymooParameters
        takes_constraints = _takes_constraints(class_name)

        def build(self, objectives: int) -> Any:
            count = self.params.population
            if module.startswith("soo") and objectives > 1:
                raise SettingError(
                    f"{name} takes one objective, and {self.problem.name} has {objectives}; "
                    "pick another algorithm"
                )
            sizes: dict[str, Any] = {"pop_size": count}
            if "ref_dirs" in entry.sized_by:
                if not 2 <= objectives <= count:
                    raise SettingError(
                        f"{name} needs from 2 objectives to as many as its population, {count}, "
                        f"and {self.problem.name} has {objectives}; pick another algorithm"
                    )
                sizes["ref_dirs"] = simplex(objectives, count)
            method = getattr(import_module(f"pymoo.algorithms.{module}"), class_name)
            return method(**{key: sizes[key] for key in entry.sized_by})

    Named.__name__ = name
    Named.__doc__ = (
        _DESCRIPTION.format(class_name)
        + _LATTICE * ("ref_dirs" in entry.sized_by)
        + _PENALISED * (not Named.takes_constraints)
    )
    return Named


def given(algorithm: Any) -> type[PymooAlgorithm]:
    """The class for a pymoo algorithm object, which is copied for each run and never changed."""
    name = f"pymoo's {type(algorithm).__name__}"
    if algorithm.problem is not None:
        raise SettingError(f"{name} has been set up or run already; pass a new one")

    @dataclass(frozen=True)
    class OwnParameters(Parameters):
        population: int = size(getattr(algorithm, "pop_size", None) or 100, "its pop_size", low=1)

        @classmethod
        def parse(cls, values: Any) -> Any:
            if values:
                raise SettingError("an object carries its own settings; leave out params")
            return cls()

    class Given(PymooAlgorithm):
        Parameters = OwnParameters
        takes_constraints = all(_takes_constraints(c.__name__) for c in type(algorithm).__mro__)
        samples_itself = True

        def build(self, objectives: int) -> Any:
            return algorithm

    Given.__name__ = name
    return Given


def _takes_constraints(class_name: str) -> bool:
    return class_name != "MOEAD"
