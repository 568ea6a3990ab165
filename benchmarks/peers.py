"""Us beside pymoo, pygmo, extremitypathfinder and OMPL, in one run."""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path
from statistics import median
from typing import Any

import moocore
import numpy as np
import shapely

import worlds
from benchmarks.harness import ROOT, command, heading, job, medians, row
from worlds.formats.queries import Query, read_queries
from worlds.space.obstacles import Obstacles
from worlds.space.workspace import Workspace

PLANNER = sys.executable, "-m", "planner"
PATH_SEEDS, LATER_QUERIES, BITSTAR_SECONDS = 41, 40, 20.0


def start_table() -> None:
    heading("Work", "Peer", "Peer's s", "Our s", "Ratio", "Quality: peer, ours", "MB: peer, ours")


def compare(
    work: str, name: str, peer: dict, ours: dict, quality: str = "", key: str = "seconds"
) -> None:
    times = f"{peer[key]:.3g}", f"{ours[key]:.3g}", f"{peer[key] / ours[key]:.3g}"
    row(work, name, *times, quality, f"{peer['megabytes']:.0f}, {ours['megabytes']:.0f}")


def zdt1(repeats: int) -> None:
    ours = medians(lambda seed: job("ours.zdt1", seed=seed), repeats)
    for name in ("pymoo", "pygmo"):
        peer = medians(lambda seed, name=name: job(f"optimizers.{name}_zdt1", seed=seed), repeats)
        compare(
            "NSGA-II, ZDT1, 100 x 250",
            name,
            peer,
            ours,
            f"IGD {peer['igd']:.4f}, {ours['igd']:.4f}",
        )


def raw_paths() -> None:
    for name in ("map1", "map2"):
        file = str(ROOT / f"scenarios/{name}.json")
        peer = job("optimizers.pymoo_paths", file=file, seeds=PATH_SEEDS)
        ours, apo = (
            job("ours.raw", file=file, algorithm=a, seeds=PATH_SEEDS) for a in ("nsga2", "crmoapo")
        )
        worst = 1.1 * np.vstack(peer["fronts"] + ours["fronts"] + apo["fronts"]).max(axis=0)
        theirs, our, apos = (
            median(moocore.hypervolume(front, worst) for front in side["fronts"])
            for side in (peer, ours, apo)
        )
        quality = f"hypervolume {theirs:.0f}, {our:.0f}; {peer['colliding']} collide"
        compare(f"NSGA-II raw, {name}, 50 x 100", "pymoo", peer, ours, quality)
        compare(
            f"CRMOAPO raw, {name}", "our NSGA-II", ours, apo, f"hypervolume {our:.0f}, {apos:.0f}"
        )


def _queries(file: Path, scen: Path) -> list[list]:
    """Between cell centres, longest first."""
    found = [q for q in read_queries(scen, worlds.load_world(file)) if isinstance(q, Query)]
    return [[q.start, q.goal] for q in sorted(found, key=lambda q: -(q.expected or 0))]


def _path_quality(file: Path, peer: dict, ours: dict) -> str:
    obstacles = Obstacles(worlds.load_world(file))
    pairs = [
        (np.array(a), np.array(b)) for a, b in zip(peer["paths"], ours["paths"], strict=True) if a
    ]
    if not pairs:
        return "peer found no path"
    excess = max(shapely.LineString(a).length / shapely.LineString(b).length for a, b in pairs) - 1
    colliding = sum(not obstacles.admits(a, 0) for a, _ in pairs)
    return f"peer up to {excess:.2%} longer; {colliding} of {len(pairs)} collide"


def _peer_python() -> Path:
    folder = ROOT / ".venv-numpy1"
    python = folder / "bin/python"
    if not python.exists():
        venv.create(folder, with_pip=True)
    wanted = ["extremitypathfinder[numba]", "numpy<2"]
    subprocess.run([python, "-m", "pip", "install", "--quiet", *wanted], check=True)
    return python


def berlin(maps: Path, repeats: int) -> None:
    file = maps / "movingai/Berlin_1_256.map"
    queries = _queries(file, file.with_name("Berlin_1_256-even-10.scen"))
    queries = queries[:: len(queries) // LATER_QUERIES]
    # The peer is handed the polygons, cleaned of touching points; we read the file.
    part = shapely.orient_polygons(Workspace(worlds.load_world(file), 0).parts[0])
    boundary, *holes = (list(ring.coords)[:-1] for ring in shapely.get_rings(part))
    peer = job(
        "extremity.shortest", _peer_python(), boundary=boundary, holes=holes, queries=queries
    )
    ours = medians(lambda _: job("ours.shortest", file=str(file), queries=queries), repeats)
    name, quality = "extremitypathfinder", _path_quality(file, peer, ours)
    compare("Berlin_1_256, first shortest path", name, peer, ours, quality)
    compare("Berlin_1_256, later queries", name, peer, ours, key="later")
    start, goal = ("{},{}".format(*point) for point in queries[0])
    words = (*PLANNER, "solve", file, "--start", start, "--goal", goal, "--json")
    compare(
        "Berlin_1_256, whole `solve --json`",
        name,
        peer,
        medians(lambda _: command(*words), repeats),
        "one polyline, a smooth front",
    )


def _bitstar(folder: Path) -> Path:
    """Compile it against the system's OMPL: Debian's libompl-dev."""
    program, source = folder / "bitstar", ROOT / "benchmarks/jobs/bitstar.cpp"
    includes = subprocess.check_output(["pkg-config", "--cflags-only-I", "ompl"], text=True).split()
    subprocess.run(["g++", "-O2", *includes, source, "-lompl", "-o", program], check=True)
    return program


def longest_queries(maps: Path, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        program = _bitstar(Path(folder))
        for name in ("AcrosstheCape", "maze512-32-9"):
            _longest_query(program, maps / f"movingai/{name}.map", repeats)


def _longest_query(program: Path, file: Path, repeats: int) -> None:
    start, goal = query = _queries(file, file.with_suffix(".map.scen"))[0]
    ours = medians(lambda _: job("ours.shortest", file=str(file), queries=[query]), repeats)
    good_enough = 1.01 * shapely.LineString(ours["paths"][0]).length

    def search(seed: int) -> dict[str, Any]:
        done = command(program, file, *start, *goal, good_enough, BITSTAR_SECONDS, seed)
        return done | json.loads(done["output"])

    peer = medians(search, min(repeats, 3))
    name = f"BIT* in C++, to 1% or {BITSTAR_SECONDS:g} s"
    compare(f"{file.stem}, longest query", name, peer, ours, _path_quality(file, peer, ours))


def start_up(repeats: int) -> None:
    with tempfile.TemporaryDirectory() as out:
        for work, module, words in (
            ("`planner --help`", "click", ["--help"]),
            (
                "`solve` of map1 with its picture",
                "matplotlib.pyplot",
                ["solve", ROOT / "scenarios/map1.json", "--out", out],
            ),
        ):
            peer = medians(
                lambda _, m=module: command(sys.executable, "-c", f"import {m}"), repeats
            )
            ours = medians(lambda _, words=words: command(*PLANNER, *words), repeats)
            compare(work, f"import {module}", peer, ours)
