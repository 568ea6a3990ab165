"""How well the planner does on real maps, and what each of its steps brings."""

from pathlib import Path
from statistics import median

import moocore
import numpy as np

import planner
from benchmarks.harness import ROOT, heading, job, row
from worlds.polyline import measure

# By the kind of map: the robot's radius and its turning radius, in the map's unit.
ROBOTS = {".yaml": (0.2, 0.3), ".map": (0.25, 0.4), ".geojson": (0.3, 0.5)}


def real_maps(maps: Path, count: int) -> None:
    heading("Map", "Solved and sound", "Median s", "Slowest s", "MB")
    failures = []
    for file in sorted(path for path in maps.rglob("*") if path.suffix in ROBOTS):
        radius, turn = ROBOTS[file.suffix]
        done = job(
            "queries.random_queries",
            file=str(file),
            count=count,
            radius=radius,
            min_turn_radius=turn,
        )
        solved = f"{count - len(done['failures'])} of {count}"
        row(
            file.stem,
            solved,
            f"{done['median']:.2f}",
            f"{done['slowest']:.1f}",
            f"{done['megabytes']:.0f}",
        )
        failures += [f"{file.name}: {failure}" for failure in done["failures"]]
    print("\n".join(["", *failures]))


def shares(repeats: int) -> None:
    """The hypervolume after each step, as a share of the finished front's."""
    heading(
        "Scenario",
        "Algorithm",
        "Raw: first population",
        "Raw: last",
        "Routes",
        "+ optimizer",
        "+ shaping",
    )
    for name in ("map1", "map2", "warehouse", "maze"):
        file = ROOT / f"scenarios/{name}.json"
        prepared = planner.Planner(planner.load(file, smoothness="bending", encoding="route"))
        final = _costs(prepared.solve())
        reference = (1.5 * final[0, 0], final[0, 1])
        whole = moocore.hypervolume(np.log(final), np.log(reference))
        encoded = prepared.encode()
        unmoved = np.zeros((64, encoded.problem.n_variables))
        unmoved[:, 0] = np.linspace(-1, 1, 64)  # every route's base curve
        shapes = map(measure, encoded.decode(unmoved))
        routes = np.array([(shape.length, shape.bending) for shape in shapes])

        def share(
            fronts: list[np.ndarray], reference: tuple = reference, whole: float = whole
        ) -> float:
            return median(moocore.hypervolume(np.log(F), np.log(reference)) for F in fronts) / whole

        for algorithm in ("crmoapo", "nsga2"):
            first, last = (
                [
                    _costs(prepared.solve(algorithm, raw=True, evaluations=n, seed=s + 1))
                    for s in range(repeats)
                ]
                for n in (50, 5000)
            )
            base, both = share([routes]), share([np.vstack([routes, F]) for F in last])
            figures = (share(first), share(last), base, both - base, 1 - both)
            row(name, algorithm, *(f"{figure:.0%}" for figure in figures))


def _costs(plan: planner.Plan) -> np.ndarray:
    return np.array([(path.length, path.roughness) for path in plan.paths])
