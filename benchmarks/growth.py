"""How time and memory grow with the size of the work, and what a time limit and workers give."""

import json
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from PIL import Image

from benchmarks.harness import ROOT, command, heading, job, medians, row
from benchmarks.peers import PLANNER


def _forest(folder: Path, vertices: int) -> str:
    """Random pentagons, one to a unit square, to be crossed from corner to corner."""
    side, rng = round((vertices / 5) ** 0.5), np.random.default_rng(1)
    centres = np.indices((side, side)).reshape(2, -1).T + rng.uniform(0.35, 0.65, (side**2, 2))
    angles = (np.arange(5) + rng.random((side**2, 5))) * 2 * np.pi / 5
    shapes = centres[:, None] + 0.3 * np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    scenario = {"bounds": [0, 0, side, side], "start": [0, 0], "goal": [side, side]}
    file = folder / f"forest{vertices}.json"
    file.write_text(json.dumps(scenario | {"obstacles": shapes.round(4).tolist()}))
    return str(file)


def _picture(folder: Path, pixels: int) -> dict:
    """The same 40 m floor of round pillars, at whatever resolution gives so many pixels."""
    side = round(pixels**0.5)
    across = ((np.arange(side, dtype=np.float32) + 0.5) * 40 / side % 8 - 4) ** 2
    file = folder / f"floor{pixels}.png"
    Image.fromarray(across[:, None] + across > 2.25).save(file)
    return {"file": str(file), "resolution": 40 / side, "start": [1, 2], "goal": [39, 37]}


def _series(name: str, sizes: Iterable[int], measure: Callable[[int], dict], repeats: int) -> None:
    before = None
    for size in sizes:
        now = medians(lambda _, size=size: measure(size), repeats)
        ratios = [
            f"{now[key] / before[key]:.1f}" if before else "" for key in ("seconds", "megabytes")
        ]
        row(
            name,
            f"{size:,}",
            f"{now['seconds']:.3g}",
            ratios[0],
            f"{now['megabytes']:.0f}",
            ratios[1],
        )
        before = now


def growth(repeats: int) -> None:
    heading("Grows", "Size", "Seconds", "x", "MB", "x")
    with tempfile.TemporaryDirectory() as name:
        folder, map2 = Path(name), str(ROOT / "scenarios/map2.json")
        series: dict[str, tuple[list[int], Callable[[int], dict]]] = {
            "vertices, shortest path": (
                [1000, 10_000, 100_000],
                lambda n: job(
                    "ours.shortest",
                    file=_forest(folder, n),
                    queries=[[[0, 0], [round((n / 5) ** 0.5)] * 2]],
                ),
            ),
            "vertices, smooth front": (
                [1000, 10_000, 100_000],
                lambda n: job("ours.solve", file=_forest(folder, n), options={}),
            ),
            "pixels, smooth front, radius 0.2": (
                [10**6, 10**7, 10**8],
                lambda n: job("ours.solve", options={}, radius=0.2, **_picture(folder, n)),
            ),
            "evaluations, map2": (
                [5000, 50_000, 500_000],
                lambda n: job("ours.solve", file=map2, options={"evaluations": n}),
            ),
            "population, NSGA-II, 50 generations": (
                [100, 1000, 10_000],
                lambda n: job("ours.zdt1", seed=1, population=n, evaluations=50 * n),
            ),
        }
        for label, (sizes, measure) in series.items():
            _series(label, sizes, measure, repeats)


def time_limits() -> None:
    heading("Scenario", "Time limit, s", "Planning took, s")
    for name, limit in (("map2", 0.5), ("maze", 0.5), ("warehouse", 1.0), ("warehouse", 3.0)):
        options = {"time_limit": limit, "evaluations": 10**9}
        done = job("ours.solve", file=str(ROOT / f"scenarios/{name}.json"), options=options)
        row(name, limit, f"{done['planning']:.2f}")


def workers(repeats: int) -> None:
    heading("Experiment", "One worker, s", "Two workers, s", "Speed-up")
    words = (*PLANNER, "bench", "--algorithms", "nsga2,spea2", "--problems", "zdt1,dtlz2")
    words += ("--runs", "20", "--evaluations", "50000", "--json", "--workers")
    # In turns, so that a slow spell of the machine falls on both.
    times = [[command(*words, count)["seconds"] for count in (1, 2)] for _ in range(repeats)]
    one, two = np.median(times, axis=0)
    row("80 runs of 50,000 evaluations", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}")
