"""Benchmark problems by name."""

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from numbers import Integral

from optimizers.core.problem import Problem
from optimizers.errors import SettingError
from optimizers.problems import classic, dtlz, single, zdt
from optimizers.problems.user import ProblemFile, names_file
from optimizers.pymoo_bridge.names import is_pymoo_name

MOST = {"objectives": 30, "variables": 100_000}


@dataclass(frozen=True)
class Benchmark:
    """A built-in problem. `sizes` names what a user may choose: objectives, variables."""

    build: Callable[..., Problem]
    summary: str
    sizes: tuple[str, ...] = ()


_ZDT = {
    "zdt1": "convex front",
    "zdt2": "concave front",
    "zdt3": "front in five pieces",
    "zdt4": "convex front behind many local ones",
    "zdt6": "concave front, unevenly reached",
}
_STEEP = {
    "f1": "zdt4 under another name",
    "f2": "zdt4 with a concave front",
    "f3": "zdt4 with a sharply concave front",
    "f4": "zdt4 with a sharply convex front",
    "f5": "convex front with long, level ends",
    "f6": "f5 with longer, more level ends",
}
_DTLZ = {
    "dtlz1": "plane behind many local fronts",
    "dtlz2": "sphere",
    "dtlz3": "sphere behind many local fronts",
    "dtlz4": "sphere, unevenly reached",
    "dtlz5": "curve on the sphere",
    "dtlz6": "curve on the sphere, hard to near",
    "dtlz7": "front in 2^(m-1) patches",
}
_SHIFTED = {f"{name}-shifted": f"{name} with its optimum moved inside" for name in _ZDT}
_VARIABLES = ("variables",)

PROBLEMS = {
    "schaffer1": Benchmark(classic.schaffer1, "two parabolas"),
    "schaffer2": Benchmark(classic.schaffer2, "front in two pieces"),
    **{
        name: Benchmark(zdt.build, summary, _VARIABLES)
        for name, summary in (_ZDT | _SHIFTED | _STEEP).items()
    },
    **{name: Benchmark(dtlz.build, summary, tuple(MOST)) for name, summary in _DTLZ.items()},
    "bnh": Benchmark(classic.bnh, "two constraints, convex front"),
    "srn": Benchmark(classic.srn, "two constraints shape the front"),
    "constr": Benchmark(classic.constr, "front partly on a constraint"),
    "colville": Benchmark(single.colville, "two coupled, curved valleys"),
    "rosenbrock": Benchmark(single.rosenbrock, "one narrow, curved valley", _VARIABLES),
    "shubert": Benchmark(single.shubert, "18 global minima, many local ones"),
    "sincos": Benchmark(single.sincos, "a shallow cone under deep waves"),
    "xsin": Benchmark(single.xsin, "the sum of x sin(1/x)", _VARIABLES),
}


def find(name: str) -> tuple[str, Benchmark]:
    """The proper name and the entry of a built-in problem, or of one of pymoo's."""
    if is_pymoo_name(name):
        from optimizers.pymoo_bridge.problems import free_sizes, named_problem

        key = name.strip().lower()
        key = key if "bbob" in key or "^" in key else key.replace("-", "_")
        return key, Benchmark(named_problem, "from pymoo", free_sizes(key))
    key = name.strip().lower().replace("_", "-")
    if key not in PROBLEMS:
        close = get_close_matches(key, PROBLEMS, n=3)
        hint = f" Did you mean {' or '.join(close)}?" if close else ""
        raise SettingError(
            f"There is no problem {name!r}.{hint} `planner list problems` shows them all; "
            "give your own as file.py:name."
        )
    return key, PROBLEMS[key]


def get_problem(name: str, objectives: int | None = None, variables: int | None = None) -> Problem:
    """A built-in problem such as "zdt1", pymoo's as "pymoo:wfg4", or a user's as "file.py:name".

    `objectives` and `variables` default to the problem's usual size. Asking for a size that it
    cannot have is an error.
    """
    asked = {"objectives": objectives, "variables": variables}
    sizes = {key: size for key, size in asked.items() if size is not None}
    if names_file(name):
        problem = ProblemFile.read(name).build(**sizes)
    else:
        name, benchmark = find(name)
        chosen = {key: size for key, size in sizes.items() if key in benchmark.sizes}
        for key, size in chosen.items():
            least = 1 if name == "xsin" else 2
            if not isinstance(size, Integral) or not least <= int(size) <= MOST[key]:
                raise SettingError(f"{name} takes {least} to {MOST[key]:,} {key}, not {size}.")
        problem = benchmark.build(name, **chosen)
    for key, own in (("objectives", problem.n_objectives), ("variables", problem.n_variables)):
        if own is not None and sizes.get(key, own) != own:
            raise SettingError(f"{name} always has {own} {key}, not {sizes[key]}; leave it out.")
    return problem
