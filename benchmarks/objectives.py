"""`python -m benchmarks.objectives PART`: the figures for costs, proximity and hidden functions."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import click
import moocore
import numpy as np
import shapely

import optimizers
import planner
from benchmarks.fields import WEIGHTS, Hills, optima, random_hills, random_map
from benchmarks.harness import ROOT, command, heading, row
from planner.planning.settings import Settings
from planner.planning.weights import least_regret
from planner.results.plan import objectives
from worlds.scenario import Scenario
from worlds.world import Array

EVALUATIONS = 20_000
ALGORITHMS = ("eapo", "nsga2", "spea2", "crmoapo", "isea", "innia", "wfa4mc", "ibea")
QUERIES = {  # across each map, at radius 0.2
    "depot": ("25.2,4.3", "6.5,9.8"),
    "warehouse": ("7.5,-10.9", "-0.5,24.2"),
    "willow-2010-02-18-0.10": ("27.52,3.25", "47.48,45.09"),
    "stata_basement": ("-20.6,33.7", "56.4,-0.7"),
}
maps = click.option("--maps", default=10, show_default=True, help="Random maps.")
first = click.option("--first", default=100, show_default=True, help="The first map's seed.")


@click.group()
def main() -> None:
    """Print a Markdown table."""


@main.command()
@maps
@first
def zones(maps: int, first: int) -> None:
    """Zones: the front's best path for each weight, over fast marching's optimum."""
    excess = []
    for number, rng in enumerate(_generators(maps, first)):
        scenario = random_map(rng, int(rng.integers(5, 12)), radius=0.4 * (number % 2))
        excess.append(_excess(_front(scenario, ["length", "cost"]), optima(scenario)))
        if max(excess[-1]) > 0.02:
            print(f"Map {first + number} misses by {max(excess[-1]):.1%}.")
    _start_excess_table()
    _excess_row("Zones", excess)


@main.command()
@maps
@first
@click.option("--peers", is_flag=True, help="Also at one generation, and by pymoo.")
def hidden(maps: int, first: int, peers: bool) -> None:
    """A hidden function, likewise. Every third map has the obstacles of the shipped map1."""
    names = ("Hidden, 20,000 evaluations", "Hidden, one generation", "pymoo, 20,000 evaluations")
    excess, volumes = [], []
    map1 = planner.load(ROOT / "scenarios/map1.json", smoothness="bending", max_detour=3)
    for number, rng in enumerate(_generators(maps, first)):
        scenario = random_map(rng) if number % 3 else replace(map1, optimizer={})
        hills = random_hills(rng)
        fronts = [_front(scenario, ["length", hills], evaluations=EVALUATIONS)]
        if peers:
            fronts += [_front(scenario, ["length", hills], evaluations=50), _pymoo(scenario, hills)]
        best = optima(scenario, hills)
        excess.append([_excess(front, best) for front in fronts])
        volumes.append(_volumes(fronts) / _volumes(fronts)[0])
    _start_excess_table("Hypervolume")
    for k, name in enumerate(names[: len(fronts)]):
        shares = np.array(volumes)[:, k]
        _excess_row(name, [e[k] for e in excess], f"{np.median(shares):.0%} ({shares.max():.0%})")


@main.command()
@maps
@first
@click.option("--evaluations", default=5000, show_default=True)
def algorithms(maps: int, first: int, evaluations: int) -> None:
    """Each optimizer alone: its mean hypervolume as a share of the best on each map."""
    heading("Objectives", *ALGORITHMS)
    for count in (2, 3, 4, 6):
        shares = []
        for rng in _generators(maps, first):
            scenario = random_map(rng)
            fields = [_batched(random_hills(rng)) for _ in range(count - 1)]
            volumes = _volumes([_alone(scenario, fields, name, evaluations) for name in ALGORITHMS])
            shares.append(volumes / volumes.max())
        row(count, *(f"{share:.0%}" for share in np.mean(shares, axis=0)))


@main.command()
@maps
@first
def budgets(maps: int, first: int) -> None:
    """The whole pipeline's mean hypervolume by budget, as a share of the best on each map."""
    sizes = (200, 1000, 5000, 20_000)
    heading("Objectives", *(f"{size:,}" for size in sizes))
    for label in ("length, cost", "length and one hidden", "length and three hidden"):
        shares = []
        for rng in _generators(maps, first):
            scenario = random_map(rng, zones=8)
            count = 3 if "three" in label else "hidden" in label
            others = [_batched(random_hills(rng)) for _ in range(count)] or ["cost"]
            volumes = _volumes(
                [_front(scenario, ["length", *others], evaluations=n) for n in sizes]
            )
            shares.append(volumes / volumes.max())
        row(label, *(f"{share:.1%}" for share in np.mean(shares, axis=0)))


@main.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def proximity(folder: Path) -> None:
    """Length and proximity as a command, on the four large ROS maps in FOLDER."""
    heading("Map", "Seconds", "MB")
    for name, (start, goal) in QUERIES.items():
        flags = [
            f"--start={start}",
            f"--goal={goal}",
            "--radius=0.2",
            "--minimize=length,proximity",
        ]
        done = command(
            sys.executable, "-m", "planner", "solve", folder / f"{name}.yaml", *flags, "--json"
        )
        row(name, f"{done['seconds']:.1f}", f"{done['megabytes']:.0f}")


def _generators(count: int, first: int) -> Iterator[np.random.Generator]:
    return (np.random.default_rng(seed) for seed in range(first, first + count))


def _front(scenario: Scenario, minimize: list, **arguments: int) -> Array:
    plan = planner.solve(scenario, minimize=minimize, **arguments)
    return objectives(plan.paths, plan.objectives)


def _alone(scenario: Scenario, fields: list, name: str, evaluations: int) -> Array:
    """With the planner's parameters, and thinned as a front is."""
    problem = planner.Planner(scenario).encode(["length", *fields]).problem
    params = Settings.of(scenario, name, None, 1, evaluations, None, True, None).params
    result = optimizers.minimize(problem, name, evaluations=evaluations, params=params)
    F = result.F[result.CV == 0]
    return F[least_regret(F, scenario.max_paths, F.argmin(axis=0).tolist())]


def _batched(hills: Hills) -> object:
    def exposure(batch: Array) -> Array:
        sizes = np.linalg.norm(np.diff(batch, axis=1), axis=2)
        return (hills.at((batch[:, 1:] + batch[:, :-1]) / 2) * sizes).sum(axis=1)

    return exposure


def _pymoo(scenario: Scenario, hills: Hills) -> Array:
    """NSGA-II on eight free waypoints, with the length inside obstacles as a constraint."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize
    from pymoo.problems.functional import FunctionalProblem

    solid = scenario.world.solid.buffer(scenario.robot.radius)

    def line(x: Array) -> Array:
        return np.vstack([scenario.start, x.reshape(-1, 2), scenario.goal])

    goals = [lambda x: shapely.linestrings(line(x)).length, lambda x: hills(line(x))]
    inside = [lambda x: (shapely.linestrings(line(x)) & solid).length]
    problem = FunctionalProblem(16, goals, constr_ieq=inside, xl=0, xu=50)
    F = minimize(problem, NSGA2(), ("n_eval", EVALUATIONS), seed=1).F
    return np.empty((0, 2)) if F is None else F


def _volumes(fronts: list[Array]) -> Array:
    """In the box from the best of all to a tenth beyond the worst of the best."""
    pooled = moocore.filter_dominated(np.vstack(fronts))
    corner = pooled.max(axis=0) + 0.1 * np.ptp(pooled, axis=0) + 1e-9
    return np.array([moocore.hypervolume(F, ref=corner) if len(F) else 0.0 for F in fronts])


def _excess(F: Array, best: list[float]) -> list[float]:
    return [(F @ [1, w]).min(initial=np.inf) / b - 1 for w, b in zip(WEIGHTS, best, strict=True)]


def _start_excess_table(*more: str) -> None:
    heading("Median (worst) excess", *(f"w = {weight}" for weight in WEIGHTS), *more)


def _excess_row(name: str, excess: list[list[float]], *more: str) -> None:
    row(name, *(f"{np.median(own):.1%} ({own.max():.1%})" for own in np.transpose(excess)), *more)


if __name__ == "__main__":
    main()
