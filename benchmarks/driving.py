"""A plain follower drives exported trajectories in ir-sim: a table of docs/performance.md.

ir-sim is in the `bench` extra. It moves the robot, with noise on its commands,
and decides what is a collision. The follower knows only the exported CSV and the robot's pose.
"""

import contextlib
import io
import json
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import yaml

from benchmarks.harness import command, heading, row

STEP = 0.02  # seconds between commands
SETTLING = 1.0  # seconds that the simulation runs on after the last row
NOISE = [1e-3, 0, 0, 1e-3]  # ir-sim's variances over the square of a command: 3% of each
MARGIN = 0.1
ARRIVED = 0.1, np.radians(5)  # the farthest from the goal, in place and heading, that counts
ALONG_GAIN = 2.0  # per second


@dataclass(frozen=True)
class Vehicle:
    """What is simulated, and the flags that plan for it. Plans leave the follower some reserve.

    Attributes:
        most: The highest speed, and the highest turn rate or steering angle.
        quickest: How fast those two may change.
        reach: The distance over which the follower steers back to the path.
    """

    name: str
    cases: str
    footprint: list[list[float]]
    kinematics: dict[str, Any]
    most: tuple[float, float]
    quickest: tuple[float, float]
    reach: float
    flags: str


JACKAL = Vehicle(
    "Differential drive",
    "clutter/barn-*.json",
    [[-0.21, -0.165], [0.21, -0.165], [0.21, 0.165], [-0.21, 0.165]],
    {"name": "diff"},
    most=(1.2, 1.5),
    quickest=(1.5, 10.0),
    reach=0.3,
    flags="--max-speed 1 --max-acceleration 0.8 --max-lateral-acceleration 0.5 --max-turn-rate 50",
)
CAR = Vehicle(
    "Car that reverses",
    "parking/tpcap-*.json",
    [[-0.929, -0.971], [3.76, -0.971], [3.76, 0.971], [-0.929, 0.971]],
    {"name": "acker", "wheelbase": 2.8},
    most=(2.5, 0.75),
    quickest=(1.0, 10.0),
    reach=1.0,
    flags="--max-speed 2 --max-reverse-speed 1 --max-acceleration 0.6 --min-turn-radius 3.3",
)


class Outcome(NamedTuple):
    """How a drive went: the farthest from the row that was due, and from the goal at the end."""

    collided: bool
    strayed: float
    miss: float
    arrived: bool


def driving(maps: Path) -> None:
    """Each vehicle on each of its cases; with no margin too, to show that collisions are seen."""
    if find_spec("irsim") is None:
        print("\nSkipped driving: pip install ir-sim")
        return
    heading(
        *("Robot", "Margin (m)", "Planned", "With reverse", "Collisions", "Arrived"),
        *("Strayed (m)", "From the goal (m)"),
    )
    for vehicle in (JACKAL, CAR):
        files = sorted(maps.glob(vehicle.cases))
        drive_all(files, vehicle, MARGIN)
        drive_all(files, vehicle, 0.0)


def drive_all(files: list[Path], vehicle: Vehicle, margin: float) -> None:
    """Print one row of the table."""
    planned = {file: rows for file in files if len(rows := exported(file, vehicle, margin))}
    drives = [drive(file, vehicle, rows) for file, rows in planned.items()]
    whole = [each for each in drives if not each.collided]
    for file, each in zip(planned, drives, strict=True):
        if each.collided:
            print(f"{file.stem}: collided, with a margin of {margin}.", file=sys.stderr)
    row(
        *(vehicle.name, margin, f"{len(planned)} of {len(files)}"),
        sum((rows["direction"] < 0).any() for rows in planned.values()),
        len(drives) - len(whole),
        sum(each.arrived for each in whole),
        f"{max(each.strayed for each in whole):.3f}" if whole else "-",
        f"{max(each.miss for each in whole):.3f}" if whole else "-",
    )


def exported(file: Path, vehicle: Vehicle, margin: float) -> np.ndarray:
    """The rows of the recommended path's CSV; none if the planner finds no path."""
    planner = sys.executable, "-m", "planner"
    flags = *vehicle.flags.split(), "--footprint", json.dumps(vehicle.footprint), "--margin", margin
    with TemporaryDirectory() as folder:
        try:
            command(*planner, "solve", file, *flags, "--out", folder)
        except SystemExit as failure:
            print(f"{file.stem}: {str(failure).strip().splitlines()[-1]}", file=sys.stderr)
            return np.empty(0)
        text = command(*planner, "export", folder, "--time-step", STEP)["output"]
    return np.genfromtxt(io.StringIO(text), delimiter=",", names=True)


def drive(file: Path, vehicle: Vehicle, rows: np.ndarray) -> Outcome:
    """Follow the rows by the clock."""
    origin = np.array([rows["x"][0], rows["y"][0]])  # some cases lie too far out to simulate
    clock = np.arange(0, rows["time"][-1] + SETTLING, STEP)
    columns = rows["x"] - origin[0], rows["y"] - origin[1], np.unwrap(rows["heading"])
    due = np.column_stack([np.interp(clock, rows["time"], column) for column in columns])
    speeds = np.interp(clock + STEP / 2, rows["time"], rows["speed"] * rows["direction"])
    world = simulation(json.loads(file.read_text("utf-8")), origin, vehicle, due[0])
    strayed = 0.0
    for pose, speed, turn in zip(due, speeds, np.diff(due[:, 2]) / STEP, strict=False):
        error = offset(world.robot.state[:3, 0], pose)
        strayed = max(strayed, float(np.hypot(*error[:2])))
        world.step(np.reshape(follow(vehicle, error, speed, turn), (2, 1)))
        if world.robot.collision:
            break
    error = offset(world.robot.state[:3, 0], due[-1])
    miss = float(np.hypot(*error[:2]))
    arrived = miss <= ARRIVED[0] and abs(error[2]) <= ARRIVED[1]
    return Outcome(bool(world.robot.collision), strayed, miss, arrived)


def offset(robot: np.ndarray, pose: np.ndarray) -> np.ndarray:
    """How far a pose is ahead of the robot, to its left, and turned from it."""
    place = complex(*(pose - robot)[:2]) * np.exp(-1j * robot[2])
    return np.array([place.real, place.imag, np.angle(np.exp(1j * (pose - robot)[2]))])


def follow(vehicle: Vehicle, error: np.ndarray, speed: float, turn: float) -> tuple[float, float]:
    """The planned speed and turn rate, each corrected in proportion to the error."""
    ahead, left, turned = error
    turn += speed * left / vehicle.reach**2 + 2 * abs(speed) * np.sin(turned) / vehicle.reach
    forward = speed * np.cos(turned) + ALONG_GAIN * ahead
    if "wheelbase" not in vehicle.kinematics:
        return forward, turn + ALONG_GAIN * turned
    return forward, np.arctan(vehicle.kinematics["wheelbase"] * turn / speed) if speed else 0.0


def simulation(
    case: dict[str, Any], origin: np.ndarray, vehicle: Vehicle, start: np.ndarray
) -> Any:
    """An ir-sim world with the case's obstacles, and the vehicle at the start."""
    with contextlib.redirect_stdout(io.StringIO()):  # it reports on matplotlib's backends
        import irsim

    def obstacle(shape: Any) -> dict[str, Any]:
        if isinstance(shape, dict):
            centre = (shape["circle"] - origin).tolist()
            return {"shape": {"name": "circle", "radius": shape["radius"]}, "state": [*centre, 0]}
        corners = (shape - origin).tolist()
        return {"shape": {"name": "polygon", "vertices": corners}, "state": [0, 0, 0]}

    robot = {
        "kinematics": vehicle.kinematics | {"noise": True, "alpha": NOISE},
        "shape": {"name": "polygon", "vertices": vehicle.footprint},
        "state": start.tolist() + [0.0] * ("wheelbase" in vehicle.kinematics),
        "vel_max": list(vehicle.most),
        "vel_min": [-most for most in vehicle.most],
        "acce": list(vehicle.quickest),
    }
    settings = {
        "world": {"step_time": STEP, "collision_mode": "stop"},
        "robot": [robot],
        "obstacle": [obstacle(shape) for shape in case["obstacles"]],
    }
    with TemporaryDirectory() as folder:
        (file := Path(folder) / "world.yaml").write_text(yaml.safe_dump(settings), "utf-8")
        return irsim.make(str(file), disable_all_plot=True, log_level="ERROR", seed=1)
