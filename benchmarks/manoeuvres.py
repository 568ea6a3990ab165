"""Parking and clutter: the first verified path and the whole front, beside OMPL in C++."""

import json
import math
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import planner
from benchmarks.harness import heading, row

PEER = Path(__file__).parent / "jobs" / "rrt_connect.cpp"
PEER_LIMIT = 10.0  # CPU seconds for each run


def parking(maps: Path, repeats: int) -> None:
    """Needs g++ and Debian's libompl-dev. All times are CPU seconds."""
    files = sorted((maps / "parking").glob("*.json"))
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder) / "rrt_connect"
        headers = [
            f"-I{path}" for name in ("ompl*", "eigen3") for path in Path("/usr/include").glob(name)
        ]
        subprocess.run(
            ["g++", "-O3", "-std=c++17", *headers, PEER, "-o", program, "-lompl"], check=True
        )
        heading(
            "Case",
            "First path, s",
            "Length",
            "Front, s",
            "Shortest",
            "OMPL found",
            "First, s",
            "Simplified, s",
            "Length",
            "Shortest",
        )
        for file in files:
            runs = [_peer(program, file, seed) for seed in range(1, repeats + 1)]
            first, simplified, lengths = zip(*runs, strict=True)
            found = f"{sum(map(math.isfinite, first))} of {repeats}"
            peer = (
                f"{median(first):.3f}",
                f"{median(simplified):.3f}",
                f"{median(lengths):.2f}",
                f"{min(lengths):.2f}",
            )
            row(file.stem, *_ours(file), found, *(cell.replace("inf", "none") for cell in peer))


def clutter(maps: Path) -> None:
    heading("World", "First path, s", "Length", "Front, s", "Shortest")
    for file in sorted((maps / "clutter").glob("*.json")):
        row(file.stem, *_ours(file))


def _ours(file: Path) -> list[str]:
    """From the scenario as read, with the kernels loaded. Nothing is random, so one run does."""
    scenario, cells = planner.load(file), []
    planner.solve(scenario, max_paths=1)
    for max_paths in (1, None):
        began = time.process_time()
        plan = planner.solve(scenario, max_paths=max_paths)
        cells += [f"{time.process_time() - began:.2f}", f"{plan.paths[0].length:.2f}"]
    return cells


def _peer(program: Path, file: Path, seed: int) -> list[float]:
    """Seconds to the first path and to the simplified one, and its length; infinite for none."""
    case = json.loads(file.read_text(encoding="utf-8"))
    origin = np.array(case["start"])  # two cases lie billions of metres out
    numbers = [seed, PEER_LIMIT, case["robot"]["min_turn_radius"]]
    numbers += (np.reshape(case["bounds"], (2, 2)) - origin).ravel().tolist()
    for end in ("start", "goal"):
        numbers += [
            *(case[end] - origin),
            math.remainder(math.radians(case[f"{end}_heading_deg"]), math.tau),
        ]
    for polygon in (
        np.array(case["robot"]["footprint"]),
        *(each - origin for each in case["obstacles"]),
    ):
        numbers += [len(polygon), *polygon.ravel()]
    done = subprocess.run(
        [program], input=" ".join(map(str, numbers)), capture_output=True, text=True, check=True
    )
    return [float(word) for word in done.stdout.split()]
