"""Algorithms on benchmark problems."""

import contextlib
import os
import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import moocore
import numpy as np

from optimizers import Problem
from optimizers.core.budget import DEFAULT_EVALUATIONS
from optimizers.core.limits import check_cells
from optimizers.core.parameters import checked, unknown
from optimizers.errors import SettingError
from optimizers.experiments.job import Job
from optimizers.experiments.runner import Runner
from optimizers.experiments.statistics import Procedure
from optimizers.problems.front_file import read_front
from optimizers.problems.registry import find
from optimizers.problems.user import ProblemFile, names_file
from planner.experiments.algorithms import checked_settings, packages_of, share_out
from planner.experiments.bench_record import Benchmark, BenchRun, ProblemCase
from planner.experiments.bench_run import Source, bench_run, prepared
from planner.experiments.measures import BENCH_MEASURES, FRONT_MEASURES, SCALAR_MEASURES
from planner.experiments.study import marks
from planner.experiments.summary import concluded

_DRAWN_POINTS = 600


def bench(
    problems: Sequence[str],
    algorithms: Sequence[str] = ("nsga2",),
    *,
    objectives: int | None = None,
    variables: int | None = None,
    evaluations: int | None = None,
    runs: int = 10,
    seed: int = 1,
    params: Mapping[str, Any] | None = None,
    indicator: str | None = None,
    tolerance: float = 1e-3,
    test: Procedure = "rank",
    runner: Runner | None = None,
    references: Sequence[str | os.PathLike[str]] = (),
) -> Benchmark:
    """Run every algorithm on every problem, with the same budget and seeds.

    Args:
        problems: Built-in names, `pymoo:NAME`, or `file.py:name`.
        objectives, variables: For those problems whose size can be chosen.
        params: `key` goes to each algorithm that has it, `name.key` to one.
        indicator: What verdicts rest on, for the problems that have it. By default IGD; the
            hypervolume if the true front is unknown; the best value for one objective.
        tolerance: How near a single objective's optimum counts as success.
        references: For each problem, a file of points to measure against in place of its front.
    """
    settings = checked_settings(share_out(algorithms, params or {}), runs, seed, test)
    budget = checked("evaluations", evaluations, int | None, {"low": 1}) or DEFAULT_EVALUATIONS
    tolerance = checked("tolerance", tolerance, float, {"low": 0})
    if indicator is not None and indicator not in BENCH_MEASURES:
        raise unknown("indicator", indicator, BENCH_MEASURES)
    with contextlib.redirect_stdout(sys.stderr):  # a user's file may print
        sources = _sources(problems, {"objectives": objectives, "variables": variables})
        sources = _with_references(sources, references) if references else sources
    if indicator and not any(_offers(prepared(one).problem, indicator) for one in sources):
        raise SettingError(
            f"--indicator: no problem here has {indicator}; see `planner list indicators`."
        )
    for source in sources:
        for own in settings.params.values():
            check_cells(own["population"] or 1, prepared(source).problem.n_variables)
    jobs = {
        (source, name, number): Job(
            bench_run,
            {"source": source, "algorithm": name, "params": settings.params[name], "seed": number}
            | {"evaluations": budget, "tolerance": tolerance},
            f"{name} on {source.name}, seed {number}",
        )
        for source, number, name in product(sources, settings.seeds, settings.algorithms)
    }
    borrowed = packages_of([*settings.algorithms, *(source.name for source in sources)])
    outcome = (runner or Runner()).run(list(jobs.values()), ("optimizers", "planner", *borrowed))
    records = dict(zip(jobs, outcome.records, strict=True))
    cases: list[ProblemCase] = []
    finished: list[BenchRun] = []
    for source in sources:
        ended = [
            {**record, "problem": source.name, "algorithm": name, "seed": number}
            for name, number in product(settings.algorithms, settings.seeds)
            if (record := records[source, name, number])
        ]
        cases.append(_measured(source, ended, budget, indicator))
        finished += map(BenchRun.model_validate, ended)
    study = Benchmark(settings=settings, tolerance=tolerance, problems=cases, runs=finished)
    for case, source in zip(study.problems, sources, strict=True):
        for name in settings.algorithms:
            run = study.median_run(case, name)
            if run and (record := records[source, name, run.seed]):
                case.traces[name] = record["trace"]
    return concluded(study, outcome)


def _sources(names: Sequence[str], sizes: dict[str, int | None]) -> list[Source]:
    """Each problem once, built now so that a fault in it stops the experiment before it starts."""
    if isinstance(names, str) or not names:
        raise SettingError('Give the problems as a list, such as ["zdt1", "dtlz2"].')
    free = {name: tuple(sizes) if names_file(name) else find(name)[1].sizes for name in names}
    # A size that no problem can take goes to all of them, which refuse it unless it is theirs.
    fixed = [key for key in sizes if not any(key in own for own in free.values())]
    sources = []
    for name, own in free.items():
        given = [size if key in (*own, *fixed) else None for key, size in sizes.items()]
        file = ProblemFile.read(name) if names_file(name) else None
        source = Source(name if file else find(name)[0], given[0], given[1], file)
        prepared(source)
        sources.append(source)
    return list(dict.fromkeys(sources))


def _with_references(
    sources: list[Source], files: Sequence[str | os.PathLike[str]]
) -> list[Source]:
    if isinstance(files, str) or len(files) != len(sources):
        raise SettingError(
            f"--reference: give one file for each problem, in the same order: {len(sources)} here."
        )
    referred = []
    for source, file in zip(sources, files, strict=True):
        problem, points = prepared(source).problem, read_front(file)
        width = problem.n_objectives or _objectives(problem, points.shape[1])
        if width == 1:
            raise SettingError(f"--reference: {source.name} has one objective, and so no front.")
        if points.shape[1] != width:
            raise SettingError(
                f"{file}: {source.name} needs {width} columns, one for each objective, not "
                f"{points.shape[1]}. Leave out any column of labels or variables."
            )
        referred.append(replace(source, reference=tuple(map(tuple, points.tolist()))))
    return referred


def _objectives(problem: Problem, otherwise: int) -> int:
    """How many a problem gives for one point. If it fails, its runs will say how."""
    try:
        return problem.evaluate(problem.sample(np.random.default_rng(0), 1))[0].shape[1]
    except Exception:
        return otherwise


def _offers(problem: Problem, indicator: str) -> bool:
    """False where the number of objectives is known and rules the indicator out."""
    others = FRONT_MEASURES if problem.n_objectives == 1 else SCALAR_MEASURES
    return problem.n_objectives is None or indicator not in others


def _measured(
    source: Source, records: list[dict[str, Any]], budget: int, indicator: str | None
) -> ProblemCase:
    """Describe the problem, and complete its records where they need all the runs pooled."""
    yardstick = prepared(source)
    problem = yardstick.problem
    width = records[0]["objectives"] if records else problem.n_objectives or 1
    known = problem.optimum is not None if width == 1 else yardstick.has_front
    points = [point for record in records for point in record["front"]]
    if width > 1 and not known and points:
        yardstick = replace(
            yardstick, points=np.unique(moocore.filter_dominated(np.array(points)), axis=0)
        )
        for record in records:
            record |= yardstick.measure(record["front"], record["stages"])
    for record in records:
        record.setdefault("convergence", [None] * len(marks(budget)))
        sizes = {"points": len(record["front"]), "feasible": bool(record["front"])}
        record["indicators"] = record.get("indicators", {}) | sizes
    if indicator != "seconds" and not any(indicator in record["indicators"] for record in records):
        indicator = "best" if width == 1 else "igd" if known else "hypervolume"
    drawn = width > 1 and (known or bool(points))
    return ProblemCase(
        name=source.name,
        evaluations=budget,
        indicator=str(indicator),
        objectives=width,
        variables=problem.n_variables,
        reference="file" if source.reference else "true" if known else "pooled",
        front=yardstick.front(_DRAWN_POINTS).tolist() if drawn else [],
        optimum=problem.optimum,
    )
