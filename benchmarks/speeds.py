"""Travel times on race tracks, and Nav2's masks: tables of docs/performance.md.

Each plan is one `planner solve`. Its result is judged with none of the planner's code.
"""

import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import shapely
import yaml
from PIL import Image

from benchmarks.harness import command, heading, row

RACING = {"max_speed": 8.0, "max_acceleration": 4.0, "max_lateral_acceleration": 10.0}
NAV2_QUERIES = {
    "depot": [("2,2", "29,4"), ("2,13", "23.3,9.5")],
    "warehouse": [("0,-12", "0,6"), ("12,-22", "-12,20")],
}
PIXEL_SAMPLES = 50  # on each segment


def solved(*words: object, **flags: object) -> tuple[dict[str, Any], float]:
    """The result of one `planner solve`, and the seconds that the command took."""
    options = [f"--{name.replace('_', '-')}={value}" for name, value in flags.items()]
    with TemporaryDirectory() as folder:
        done = command(sys.executable, "-m", "planner", "solve", *words, *options, "--out", folder)
        return json.loads((Path(folder) / "result.json").read_text("utf-8")), done["seconds"]


def lap_time(points: np.ndarray, robot: dict[str, float]) -> float:
    """From rest to rest, by a plain pass forward and one backward over the points."""
    steps = np.diff(points, axis=0)
    sizes, turns = np.hypot(*steps.T), np.diff(np.unwrap(np.arctan2(steps[:, 1], steps[:, 0])))
    radii = (sizes[1:] + sizes[:-1]) / 2 / (abs(turns) + 1e-12)
    corners = np.sqrt(robot["max_lateral_acceleration"] * radii)
    speeds = np.pad(np.minimum(corners, robot["max_speed"]), 1)
    gains = 2 * robot["max_acceleration"] * sizes
    for i in range(len(sizes)):
        speeds[i + 1] = min(speeds[i + 1], np.sqrt(speeds[i] ** 2 + gains[i]))
    for i in reversed(range(len(sizes))):
        speeds[i] = min(speeds[i], np.sqrt(speeds[i + 1] ** 2 + gains[i]))
    return float((2 * sizes / (speeds[1:] + speeds[:-1])).sum())


def tracks(maps: Path) -> None:
    """Our fastest lap beside the published racing line, between the same two points."""
    heading("Track", "Racing line (s)", "Ours (s)", "By plain passes", "Shortest", "Command (s)")
    for name in ("Austin", "Monza"):
        file = maps / "tracks" / f"{name.lower()}.json"
        result, seconds = solved(file, minimize="length,time", **RACING)
        line = np.loadtxt(maps / "tracks" / f"{name}_raceline.csv", delimiter=";")[:, 1:3]
        last = np.hypot(*(line - result["scenario"]["goal"]).T).argmin()
        best = result["paths"][result["recommended"]]
        times = (
            lap_time(line[: last + 1], RACING),
            best["time"],
            lap_time(np.array(best["points"]), RACING),
            result["paths"][0]["time"],
        )
        row(name, *(f"{time:.2f}" for time in times), f"{seconds:.1f}")


class Pixels:
    """A mask that is not turned, read as Nav2's map server reads it."""

    def __init__(self, file: Path) -> None:
        keys = yaml.safe_load(file.read_text("utf-8"))
        dark = 1 - np.asarray(Image.open(file.parent / keys["image"]).convert("L"))[::-1] / 255
        low, high = keys["free_thresh"], keys["occupied_thresh"]
        scaled = np.rint(100 * (dark - low) / (high - low)).clip(0, 100)
        self.values = scaled if keys["mode"] == "scale" else 100 * (dark >= high)
        self.origin, self.size = np.array(keys["origin"][:2]), keys["resolution"]

    def at(self, points: np.ndarray) -> np.ndarray:
        cells = np.floor((points - self.origin) / self.size).astype(int)
        return self.values[cells[..., 1], cells[..., 0]]

    def full_cells(self) -> shapely.STRtree:
        corners = self.origin + self.size * np.argwhere(self.values == 100)[:, ::-1]
        return shapely.STRtree(shapely.box(*corners.T, *(corners + self.size).T))


def share_of_limit(path: dict[str, Any], mask: Pixels, max_speed: float) -> float:
    """The most that the path uses of a pixel's speed limit, where it meets one."""
    points, squares = np.array(path["points"]), np.square(path["speeds"])
    values = mask.at(np.linspace(points[:-1], points[1:], PIXEL_SAMPLES))
    speeds = np.sqrt(np.linspace(squares[:-1], squares[1:], PIXEL_SAMPLES))
    limited = (values > 0) & (values < 100)
    return float((speeds[limited] / (max_speed * (1 - values[limited] / 100))).max(initial=0))


def nav2_masks(maps: Path) -> None:
    """Every path of each front, against the pixels of the keepout and speed masks."""
    heading(
        *("Map", "Query", "Paths", "Shortest (s)", "Fastest (s)"),
        *("Least gap to keepout (m)", "Most of a limit", "Command (s)"),
    )
    folder = maps / "ros"
    for name, queries in NAV2_QUERIES.items():
        masks = {f"{kind}_map": folder / f"{name}_{kind}.yaml" for kind in ("keepout", "speed")}
        keepout, limits = Pixels(masks["keepout_map"]).full_cells(), Pixels(masks["speed_map"])
        for start, goal in queries:
            result, seconds = solved(
                folder / f"{name}.yaml",
                nav2_params=folder / "nav2_params.yaml",
                minimize="length,time",
                start=start,
                goal=goal,
                **masks,
            )
            paths, top = result["paths"], result["scenario"]["robot"]["max_speed"]
            lines = [shapely.LineString(path["points"]) for path in paths]
            row(
                *(name, f"{start} to {goal}", len(paths), f"{paths[0]['time']:.1f}"),
                f"{min(path['time'] for path in paths):.1f}",
                f"{keepout.query_nearest(lines, return_distance=True)[1].min():.3f}",
                f"{max(share_of_limit(path, limits, top) for path in paths):.1%}",
                f"{seconds:.1f}",
            )
