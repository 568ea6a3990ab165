"""Algorithms on path scenarios, fair by construction.

Every algorithm gets the same problem, budget and seeds. A first population is drawn from the
problem's sampler with the run's seed, so algorithms of one population size start from the same one.
"""

import contextlib
import hashlib
import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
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
from planner.experiments.algorithms import checked_settings, packages_of, share_out
from planner.experiments.compare_record import Comparison, PathRun, ScenarioCase
from planner.experiments.compare_run import exact_run, path_run, prepared
from planner.experiments.measures import PATH_MEASURES
from planner.experiments.summary import concluded
from planner.objectives.choice import Minimize, chosen, resolved
from planner.objectives.function import is_reference
from planner.objectives.registry import is_geometric
from planner.planning.settings import EXACT, Settings
from planner.results.plan import costs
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
    minimize: str | Sequence[str] | None = None,
) -> Comparison:
    """Run every algorithm on every scenario. `summary` of the result holds figures and verdicts.

    Args:
        evaluations: The budget of every run; 5,000 by default.
        params: `key` goes to each algorithm that has it, `name.key` to one.
        polish: Run the whole pipeline, rather than the optimizers alone.
        indicator: What the verdicts rest on.
        minimize: Objectives in place of the scenarios'. Workers load a function as FILE.py:NAME.
    """
    sent = _for_workers(minimize)
    given = [scenarios] if isinstance(scenarios, Scenario) else scenarios
    tasks = _levelled([chosen(scenario, minimize)[0] for scenario in given])
    if indicator not in PATH_MEASURES:
        raise unknown("indicator", indicator, PATH_MEASURES)
    if indicator == "gap" and not all(map(_has_exact_front, tasks)):
        raise SettingError("--indicator gap needs the exact front: add --smoothness turning.")
    searches = [
        Settings.of(tasks[0], name, own, seed, evaluations, None, not polish, "knee")
        for name, own in share_out(algorithms, params or {}).items()
    ]
    settings = checked_settings({one.algorithm: one.params for one in searches}, runs, seed, test)
    budget = searches[0].evaluations
    texts = {one.name: json.dumps(scenario_file.to_dict(one)) for one in tasks}
    # In reverse, which leaves the first one prepared.
    shortest = {
        one.name: _checked_shortest(one, texts[one.name], polish, minimize) for one in tasks[::-1]
    }
    jobs: dict[tuple[str, str, int], Job] = {}
    for task in tasks:
        shared = {"scenario": texts[task.name]}
        if _has_exact_front(task):
            jobs[task.name, EXACT, 0] = Job(exact_run, shared, f"{EXACT} on {task.name}")
        for number, name in product(settings.seeds, settings.algorithms):  # alike under any load
            own = {"algorithm": name, "params": settings.params[name], "seed": number}
            jobs[task.name, name, number] = Job(
                path_run,
                {**shared, **own, **sent, "evaluations": budget, "polish": polish},
                f"{name} on {task.name}, seed {number}",
            )
    outcome = (runner or Runner()).run(
        list(jobs.values()), ("optimizers", "worlds", "planner", *packages_of(settings.algorithms))
    )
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


def _for_workers(minimize: str | Sequence[str] | None) -> dict[str, Any]:
    """The arguments by which a worker finds the user's functions; none if there are none."""
    items = minimize.split(",") if isinstance(minimize, str) else list(minimize or ())
    if not all(isinstance(item, str) for item in items):
        raise SettingError("minimize: runs are made in other processes. Name each FILE.py:NAME.")
    resolved(items)
    digest = hashlib.sha256()
    for index, item in enumerate(items):
        if is_reference(item):
            file, _, name = item.strip().rpartition(":")
            path = Path(file).expanduser().resolve()
            items[index] = f"{path}:{name}"
            digest.update(path.read_bytes())
    return {"minimize": items, "code": digest.hexdigest()} if any(map(is_reference, items)) else {}


def _has_exact_front(scenario: Scenario) -> bool:
    return scenario.smoothness == "turning" and is_geometric(scenario)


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
        if is_geometric(scenario):
            if scenario.maximize_clearance:
                warn(
                    f"{where}: a comparison is on length and smoothness, and leaves clearance out."
                )
            scenario = replace(scenario, minimize=(), maximize_clearance=False)
        while name in levelled:
            copy += 1
            name = f"{scenario.name} ({copy})"
        levelled[name] = replace(scenario, name=name, optimizer={})
    return list(levelled.values())


def _checked_shortest(
    scenario: Scenario, text: str, polish: bool, minimize: Minimize | None
) -> float:
    """The length of the shortest path. A task that no run could solve is refused here, once."""
    planner, _ = prepared(text)
    where = scenario.source or scenario.name
    try:
        # Polishing can find a curve where the optimizer has no route to work on.
        with contextlib.suppress(*[NotFoundError] * polish):
            planner.encode(minimize)
        return planner.shortest().shortest_length or 0.0
    except InputError as error:
        raise InputError(f"{where}: {str(error).removeprefix(f'{scenario.name}: ')}") from None
    except PlanningError as error:
        raise type(error)(replace(error.plan, message=f"{where}: {error}")) from None


def _scored(case: ScenarioCase, records: list[dict[str, Any]]) -> list[PathRun]:
    """The runs on one scenario, measured on one scale."""
    runs = [PathRun(**record, indicators={}, convergence=[]) for record in records]
    pooled = [path for run in runs for path in run.paths] + case.exact
    volume = _hypervolume(case, costs(pooled, case.names))
    best = volume(costs(case.exact, case.names))
    for run, record in zip(runs, records, strict=True):
        F, lengths = costs(run.paths, case.names), [path.length for path in run.paths]
        found = {"paths": float(len(F)), "success": float(len(F) > 0), "hypervolume": volume(F)}
        if case.exact:
            found["gap"] = round(1 - found["hypervolume"] / best, _DECIMALS)
        if run.paths:
            rough = [p.roughness if p.mean_turn is None else p.mean_turn for p in run.paths]
            found |= {"length": float(np.mean(lengths)), "smoothness": float(np.mean(rough))}
            totals = [p.turning if p.mean_turn is None else p.roughness for p in run.paths]
            found["turning"] = float(np.mean(totals))
            found["excess"] = round(min(lengths) / case.shortest_length - 1, _DECIMALS)
        run.indicators = dict(found)
        run.convergence = [volume(stage) for stage in record["stages"]]
    return runs


def _hypervolume(case: ScenarioCase, pooled: Array) -> Callable[[ArrayLike], float]:
    """The dominated share of a box from the best of `pooled` to a tenth beyond its worst."""

    if not len(pooled):
        return lambda _: 0.0
    sizes = np.abs(pooled).max(axis=0) + 1e-300

    def unitless(points: ArrayLike) -> Array:
        F = np.reshape(points, (-1, len(sizes)))
        columns = []
        for name, values, size in zip(case.names, F.T, sizes, strict=True):
            if name == "smoothness" and case.scenario.smoothness == "bending":
                columns.append(np.log1p(values * case.shortest_length))  # it spans magnitudes
            else:
                columns.append(
                    values / {"length": case.shortest_length, "smoothness": 1}.get(name, size)
                )
        return np.column_stack(columns)

    low = unitless(pooled).min(axis=0)
    extent = 1.1 * np.maximum(np.ptp(unitless(pooled), axis=0), _LEAST_RANGE)
    corner = np.ones(len(low))
    return lambda F: round(
        hypervolume(np.maximum(unitless(F) - low, 0) / extent, corner), _DECIMALS
    )
