"""Algorithms on path scenarios, fair by construction.

Every algorithm gets the same problem, budget and seeds. A first population is drawn from the
problem's sampler with the run's seed, so algorithms of one population size start from the same one.
"""

import contextlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from optimizers.core.parameters import unknown
from optimizers.errors import SettingError
from optimizers.experiments.job import Job
from optimizers.experiments.runner import Runner
from optimizers.experiments.statistics import Procedure
from optimizers.indicators import hypervolume
from planner.errors import NotFoundError, PlanningError
from planner.experiments.algorithms import checked_settings, share_out
from planner.experiments.compare_record import Comparison, PathRun, ScenarioCase
from planner.experiments.compare_run import exact_run, path_run, prepared
from planner.experiments.measures import PATH_MEASURES
from planner.experiments.summary import concluded
from planner.planning.settings import EXACT, Settings
from planner.results.plan import objectives
from worlds.errors import InputError, warn
from worlds.formats import scenario_file
from worlds.scenario import Scenario
from worlds.world import Array

_LEAST_RANGE = 0.01  # fronts closer together than this are not stretched to fill the box
_DECIMALS = 6  # of a share: closer figures are rounding noise, which a rank test would rank


def compare(
    scenarios: Scenario | Sequence[Scenario],
    algorithms: Sequence[str] = ("crmoapo", "nsga2"),
    *,
    runs: int = 20,
    seed: int = 1,
    evaluations: int | None = None,
    params: Mapping[str, Any] | None = None,
    polish: bool = False,
    indicator: str = "hypervolume",
    test: Procedure = "rank",
    runner: Runner | None = None,
) -> Comparison:
    """Run every algorithm on every scenario. `summary` of the result holds figures and verdicts.

    Args:
        evaluations: The budget of every run; 5,000 by default.
        params: `key` goes to each algorithm that has it, `name.key` to one.
        polish: Run the whole pipeline, rather than the optimizers alone.
        indicator: What the verdicts rest on.
    """
    tasks = _levelled([scenarios] if isinstance(scenarios, Scenario) else scenarios)
    if indicator not in PATH_MEASURES:
        raise unknown("indicator", indicator, PATH_MEASURES)
    if indicator == "gap" and any(task.smoothness != "turning" for task in tasks):
        raise SettingError("--indicator gap needs the exact front: add --smoothness turning.")
    searches = [
        Settings.of(tasks[0], name, own, seed, evaluations, None, not polish, "knee")
        for name, own in share_out(algorithms, params or {}).items()
    ]
    settings = checked_settings({one.algorithm: one.params for one in searches}, runs, seed, test)
    budget = searches[0].evaluations
    texts = {one.name: json.dumps(scenario_file.to_dict(one)) for one in tasks}
    # In reverse, which leaves the first one prepared.
    shortest = {one.name: _checked_shortest(one, texts[one.name], polish) for one in tasks[::-1]}
    jobs: dict[tuple[str, str, int], Job] = {}
    for task in tasks:
        shared = {"scenario": texts[task.name]}
        if task.smoothness == "turning":
            jobs[task.name, EXACT, 0] = Job(exact_run, shared, f"{EXACT} on {task.name}")
        for number, name in product(settings.seeds, settings.algorithms):  # alike under any load
            own = {"algorithm": name, "params": settings.params[name], "seed": number}
            jobs[task.name, name, number] = Job(
                path_run,
                {**shared, **own, "evaluations": budget, "polish": polish},
                f"{name} on {task.name}, seed {number}",
            )
    outcome = (runner or Runner()).run(list(jobs.values()), ("optimizers", "worlds", "planner"))
    records = dict(zip(jobs, outcome.records, strict=True))
    cases, finished = [], []
    for task in tasks:
        case = ScenarioCase(
            name=task.name,
            evaluations=budget,
            indicator=indicator,
            shortest_length=shortest[task.name],
            exact=(records.get((task.name, EXACT, 0)) or {}).get("paths", []),
            scenario=task,
        )
        ended = [
            {**record, "scenario": task.name, "algorithm": name, "seed": number}
            for name, number in product(settings.algorithms, settings.seeds)
            if (record := records[task.name, name, number])
        ]
        cases.append(case)
        finished += _scored(case, ended)
    study = Comparison(settings=settings, polish=polish, scenarios=cases, runs=finished)
    return concluded(study, outcome)


def _levelled(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """The scenarios under distinct names, without what would favour one algorithm."""
    if not scenarios:
        raise SettingError("Give one or more scenarios to compare on.")
    levelled: dict[str, Scenario] = {}
    for scenario in scenarios:
        where, name, copy = scenario.source or scenario.name, scenario.name, 1
        if ignored := sorted(set(scenario.optimizer) - {"name"}):
            warn(
                f"{where}: optimizer: a comparison ignores {', '.join(ignored)}, so that all "
                "algorithms run alike. Use --param and --evaluations."
            )
        if scenario.maximize_clearance:
            warn(f"{where}: a comparison is on length and smoothness, and leaves clearance out.")
        while name in levelled:
            copy += 1
            name = f"{scenario.name} ({copy})"
        levelled[name] = replace(scenario, name=name, optimizer={}, maximize_clearance=False)
    return list(levelled.values())


def _checked_shortest(scenario: Scenario, text: str, polish: bool) -> float:
    """The true shortest length. A task that no run could solve is refused here, once."""
    planner, _ = prepared(text)
    where = scenario.source or scenario.name
    try:
        # Polishing can find a curve where the optimizer has no route to work on.
        with contextlib.suppress(*[NotFoundError] * polish):
            planner.encode()
        return planner.shortest().shortest_length or 0.0
    except InputError as error:
        raise InputError(f"{where}: {str(error).removeprefix(f'{scenario.name}: ')}") from None
    except PlanningError as error:
        raise type(error)(replace(error.plan, message=f"{where}: {error}")) from None


def _scored(case: ScenarioCase, records: list[dict[str, Any]]) -> list[PathRun]:
    """The runs on one scenario, measured on one scale."""
    runs = [PathRun(**record, indicators={}, convergence=[]) for record in records]
    volume = _hypervolume(case, objectives([p for run in runs for p in run.paths] + case.exact))
    best = volume(objectives(case.exact))
    for run, record in zip(runs, records, strict=True):
        F = objectives(run.paths)
        found = {"paths": float(len(F)), "success": float(len(F) > 0), "hypervolume": volume(F)}
        if case.exact:
            found["gap"] = round(1 - found["hypervolume"] / best, _DECIMALS)
        if run.paths:
            rough = [p.roughness if p.mean_turn is None else p.mean_turn for p in run.paths]
            found |= {"length": float(F[:, 0].mean()), "smoothness": float(np.mean(rough))}
            found["excess"] = round(float(F[:, 0].min()) / case.shortest_length - 1, _DECIMALS)
        run.indicators = dict(found)
        run.convergence = [volume(stage) for stage in record["stages"]]
    return runs


def _hypervolume(case: ScenarioCase, pooled: Array) -> Callable[[ArrayLike], float]:
    """The dominated share of a box from the best of `pooled` to a tenth beyond its worst."""

    def unitless(points: ArrayLike) -> Array:
        length, roughness = np.reshape(points, (-1, 2)).T
        if case.scenario.smoothness == "bending":  # it spans orders of magnitude
            roughness = np.log1p(roughness * case.shortest_length)
        return np.column_stack([length / case.shortest_length, roughness])

    if not len(pooled):
        return lambda _: 0.0
    low = unitless(pooled).min(axis=0)
    extent = 1.1 * np.maximum(np.ptp(unitless(pooled), axis=0), _LEAST_RANGE)
    return lambda F: round(
        hypervolume(np.maximum(unitless(F) - low, 0) / extent, [1, 1]), _DECIMALS
    )
