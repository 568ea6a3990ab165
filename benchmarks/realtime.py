"""Whether a moving robot can replan: time on prepared maps, on race tracks, and by length."""

import json
import sys
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory
from typing import Any

import moocore
import numpy as np

from benchmarks.harness import command, heading, job, medians, row
from worlds.polyline import measure

MAPS = ("depot", "warehouse", "willow-2010-02-18-0.10", "stata_basement")
RADIUS = 0.2
NEARLY = np.array([0.02, 0.2])  # the shares of length and bending by which one path may differ
WAYS: dict[str, dict[str, Any]] = {"one": {"max_paths": 1}, "front": {}}

ROOM = 1.0  # round the ends of the queries below, so that each of these robots can turn there
FOOTPRINT = [[-0.25, -0.2], [0.25, -0.2], [0.25, 0.2], [-0.25, 0.2]]
DISC = {"radius": RADIUS}
LIMITS = {"max_speed": 1.0, "max_acceleration": 0.5, "max_lateral_acceleration": 0.5}
# The scenario's keys, and whether the ends have headings.
KINDS: dict[str, tuple[dict[str, Any], bool]] = {
    "`length,proximity`": (DISC | {"minimize": ["length", "proximity"]}, False),
    "`length,time`": (DISC | LIMITS | {"minimize": ["length", "time"]}, False),
    "Turning radius 0.4, headings": (DISC | {"min_turn_radius": 0.4}, True),
    "The same, reversing": (DISC | {"min_turn_radius": 0.4, "reverse": True}, True),
    "Footprint, turning on the spot": ({"footprint": FOOTPRINT, "turn_in_place": True}, True),
}


def latency(maps: Path, count: int, against: Path | None) -> None:
    """One path and the whole front, in wavefronts; the front's quality beside another version's."""
    heading(
        *("Map", "Wavefront, ms", "One path, ms", "99th", "x", "Near the front's"),
        *("Front, ms", "99th", "x", *("Before, x", "Hypervolume: mean, least") * bool(against)),
    )
    ratios = []
    for name in MAPS:
        given: dict[str, Any] = {"file": str(maps / f"ros/{name}.yaml"), "radius": RADIUS}
        given["queries"] = job("latency.turning_queries", **given, room=0, count=count + 1)[
            "queries"
        ]
        done = job("latency.timed", **given, keys=DISC, ways=WAYS)
        wavefront = np.median(done["wavefront"])
        near = sum(map(_is_near, done["one"], done["front"]))
        one, front = (_times([done], way) for way in WAYS)
        cells = [name, f"{1e3 * wavefront:.0f}", *one, f"{near} of {count}", *front]
        ratios.append([_median(done[way]) / wavefront for way in WAYS])
        if against:
            old = job("latency.timed", tree=against, **given, keys=DISC, ways={"front": {}})
            shares = list(map(_hypervolume_share, done["front"], old["front"]))
            ratios[-1].append(_median(old["front"]) / np.median(old["wavefront"]))
            cells += [f"{ratios[-1][-1]:.2f}", f"{np.mean(shares):.2%}, {min(shares):.1%}"]
        row(*cells)
    means = [f"{geometric_mean(column):.2f}" for column in np.transpose(ratios)]
    row("Geometric mean", "", "", "", means[0], "", "", "", *means[1:], *[""] * bool(against))


def kinds(maps: Path, count: int) -> None:
    """The other objectives and robots: geometric means over the maps."""
    heading(
        *("Task", "Solved", "One path, ms", "99th", "x", "Near the front's"),
        *("Front, ms", "99th", "x"),
    )
    asked: list[dict[str, Any]] = []
    for name in MAPS:
        given: dict[str, Any] = {"file": str(maps / f"ros/{name}.yaml"), "radius": RADIUS}
        found = job("latency.turning_queries", **given, room=ROOM, count=count + 1)
        asked.append(given | {"queries": found["queries"], "ways": WAYS})
    for name, (keys, has_headings) in KINDS.items():
        runs = [job("latency.timed", **on, keys=keys, has_headings=has_headings) for on in asked]
        pairs = [pair for done in runs for pair in zip(done["one"], done["front"], strict=True)]
        solved = sum(bool(one["front"] and whole["front"]) for one, whole in pairs)
        near = sum(_is_near(*pair) for pair in pairs)
        one, front = (_times(runs, way) for way in WAYS)
        row(name, f"{solved} of {len(pairs)}", *one, f"{near} of {len(pairs)}", *front)


def laps(maps: Path, repeats: int) -> None:
    """A lap as a whole command, beside `check` on the same file and the published racing line."""
    heading("Track", "`check`, s", "`solve`, s", "x", "MB", "Least bending", "Racing line's")
    for name in ("Austin", "Monza"):
        file = maps / f"tracks/{name.lower()}.json"
        with TemporaryDirectory() as out:
            check, solve = (
                medians(lambda _, words=words: command(sys.executable, *words), repeats)
                for words in (
                    ("-m", "planner", verb, file, "--out", out) for verb in ("check", "solve")
                )
            )
            result = json.loads((Path(out) / "result.json").read_text("utf-8"))
        line = np.loadtxt(maps / f"tracks/{name}_raceline.csv", delimiter=";")[:, 1:3]
        last = np.hypot(*(line - result["scenario"]["goal"]).T).argmin()
        bending = (
            min(path["bending"] for path in result["paths"]),
            measure(line[: last + 1]).bending,
        )
        seconds = check["seconds"], solve["seconds"], solve["seconds"] / check["seconds"]
        figures = *(f"{value:.1f}" for value in seconds), f"{solve['megabytes']:.0f}"
        row(name, *figures, *(f"{value:.3f}" for value in bending))


def by_length(repeats: int) -> None:
    heading("Length, m", "With preparing, ms", "x", "Front, ms", "x", "One path, ms", "x")
    before = None
    for gates in (4, 49, 499):
        done = job("latency.slalom", gates=gates, repeats=repeats)
        now = np.array(done["seconds"])
        growth = [""] * len(now) if before is None else [f"{x:.1f}" for x in now / before]
        pairs = zip((f"{1e3 * seconds:.0f}" for seconds in now), growth, strict=True)
        row(f"{done['length']:.0f}", *(cell for pair in pairs for cell in pair))
        before = now


def _median(plans: list[dict]) -> float:
    return float(np.median([plan["seconds"] for plan in plans]))


def _times(runs: list[dict], way: str) -> tuple[str, str, str]:
    """The median and the 99th percentile in milliseconds, and the median in wavefronts.

    Each is the geometric mean over the runs.
    """
    figures = [
        [
            *np.percentile([plan["seconds"] for plan in done[way]], [50, 99]),
            median(done["wavefront"]),
        ]
        for done in runs
    ]
    middle, slowest, wavefront = map(geometric_mean, np.transpose(figures))
    return f"{1e3 * middle:.0f}", f"{1e3 * slowest:.0f}", f"{middle / wavefront:.2f}"


def _is_near(one: dict, whole: dict) -> bool:
    if not one["front"] or not whole["front"]:
        return False
    shares = np.divide(one["front"][0], whole["front"][whole["best"]])
    return bool((abs(shares - 1) <= NEARLY).all())


def _hypervolume_share(ours: dict, theirs: dict) -> float:
    """Over logarithms, up to 1.5 times the other front's least length and 1.1 its most bending."""
    limit = np.log(np.multiply(theirs["front"][0], (1.5, 1.1)))
    new, old = (moocore.hypervolume(np.log(plan["front"]), limit) for plan in (ours, theirs))
    return float(new / old)
