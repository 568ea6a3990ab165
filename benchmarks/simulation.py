"""One robot in ir-sim, which crosses a hall and replans twice a second while boxes appear."""

import json
import math
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import irsim
import numpy as np
import shapely

import planner
from benchmarks.harness import clock
from planner.exports.motion import Motion, between
from worlds.formats.scenario_file import from_dict
from worlds.robots.steering import wrapped

WIDTH, HEIGHT = 20.0, 10.0  # metres
STEP, STEPS_A_PLAN, LONGEST = 0.05, 10, 90.0  # seconds, simulator steps, seconds
NOISE = np.array([0.02, 0.02, math.radians(1)])  # standard deviations of the pose it plans from
FLICKER = 0.05  # each edge of each box is seen up to this far off, anew for each plan
BOXES, KNOWN, SIGHT = 7, 3, (2.5, 6.0)  # the rest appear when the robot comes so near
TOLERANCES = {"goal_tolerance": 0.15, "goal_heading_tolerance_deg": 10}
RESERVE = 1.2  # the drive can accelerate and turn this much harder than the planner is told
WHEELBASE, TIMED_EVERY = 0.5, 8
_GAPS = {"margin": 0.1, "room": 0.2}
ROBOTS: dict[str, dict[str, Any]] = {
    "differential drive": _GAPS
    | {"radius": 0.3, "turn_in_place": True, "max_speed": 1.0, "max_acceleration": 0.5}
    | {"max_lateral_acceleration": 0.5, "max_turn_rate_deg": 60},
    "car": _GAPS
    | {"footprint": [[-0.15, -0.25], [0.65, -0.25], [0.65, 0.25], [-0.15, 0.25]]}
    | {"min_turn_radius": 1.0, "max_speed": 1.5, "max_acceleration": 1.0}
    | {"max_lateral_acceleration": 1.0},
}


@dataclass
class Replan:
    """`boxes` are the (n, 4) bounds as they were seen, NaN for those that had not appeared."""

    boxes: np.ndarray
    path: planner.Path | None


@dataclass
class Run:
    """What happened. `seconds` has pairs: a replan's time with `previous`, and without."""

    keys: dict[str, Any]
    boxes: np.ndarray
    ideal: planner.Path
    track: list[np.ndarray] = field(default_factory=list)
    replans: list[Replan] = field(default_factory=list)
    seconds: list[tuple[float, float]] = field(default_factory=list)
    has_collided: bool = False
    has_arrived: bool = False


def drive(robot: str, seed: int, remembers: bool = True) -> Run:
    """One seeded run. Unless it `remembers`, no plan is told of the one before."""
    rng = np.random.default_rng(seed)
    keys, boxes = _task(rng, ROBOTS[robot])
    sight = np.append(np.full(KNOWN, np.inf), rng.uniform(*SIGHT, BOXES - KNOWN))
    run = Run(keys, boxes, planner.solve(_scenario(keys, boxes), max_paths=1).best)
    simulator, is_seen = _simulator(keys, boxes), np.zeros(BOXES, dtype=bool)
    mine, other = (planner.Planner(_scenario(keys, boxes[:KNOWN])).prepare() for _ in range(2))
    path, began, is_lost, speed = None, 0.0, False, 0.0
    for step in range(int(LONGEST / STEP)):
        pose = simulator.robot.state[:3, 0].copy()
        before, speed = speed, float(simulator.robot.velocity[0, 0])
        run.track.append(pose)
        run.has_collided, run.has_arrived = simulator.robot.collision, _is_there(keys, pose, speed)
        if run.has_collided or run.has_arrived:
            break
        if step % STEPS_A_PLAN == 0:
            is_seen |= shapely.distance(shapely.box(*boxes.T), shapely.points(pose[:2])) <= sight
            seen = boxes + rng.uniform(-FLICKER, FLICKER, boxes.shape)
            x, y, heading = pose + rng.normal(0, NOISE)
            state = {"start": (x, y), "start_heading_deg": math.degrees(heading)}
            # The simulator's speed is the last step's mean, and so half a step old.
            now = keys | state | {"start_speed": max(1.5 * speed - 0.5 * before, 0.0)}
            mine, new, seconds = _replan(mine, now, seen[is_seen], path if remembers else None)
            if remembers and path and len(run.replans) % TIMED_EVERY == seed % TIMED_EVERY:
                other, _, without = _replan(other, now, seen[is_seen], None)
                run.seconds.append((seconds, without))
            run.replans.append(Replan(np.where(is_seen[:, None], seen, np.nan), new))
            if not (is_lost := new is None):
                path, began = new, step * STEP
        command = (0.0, 0.0)
        if path is not None:
            motion = Motion.of(path, mine.scenario.robot)
            command = _control(keys["robot"], motion, step * STEP - began, pose, speed, is_lost)
        simulator.step(np.array(command)[:, None])
    simulator.end(0)
    return run


def _task(rng: np.random.Generator, robot: dict[str, Any]) -> tuple[dict[str, Any], np.ndarray]:
    """The first box stands squarely on the straight way, so that neither side is the better."""
    start, goal = (1.5, rng.uniform(3.5, 6.5)), (WIDTH - 1.5, rng.uniform(3.5, 6.5))
    x = rng.uniform(5.0, WIDTH - 5.5, BOXES)
    y = np.interp(x, *zip(start, goal, strict=True)) + np.append(0, rng.normal(0, 1.5, BOXES - 1))
    centres, halves = np.column_stack([x, y]), rng.uniform(0.25, 0.6, (BOXES, 2))
    first, last = rng.uniform(-30, 30, 2)
    keys = {"start": start, "goal": goal, "start_heading_deg": first, "goal_heading_deg": last}
    return keys | TOLERANCES | {"robot": robot}, np.hstack([centres - halves, centres + halves])


def _scenario(keys: dict[str, Any], boxes: np.ndarray) -> planner.Scenario:
    hall = [[0, 0], [WIDTH, 0], [WIDTH, HEIGHT], [0, HEIGHT]]
    return from_dict(keys | {"boundary": hall, "obstacles": _corners(boxes)})


def _corners(boxes: np.ndarray) -> list[Any]:
    return boxes[:, [[0, 1], [2, 1], [2, 3], [0, 3]]].tolist()


def _replan(
    last: planner.Planner, keys: dict[str, Any], boxes: np.ndarray, previous: planner.Path | None
) -> tuple[planner.Planner, planner.Path | None, float]:
    """The planner, its path, and the seconds for both: the changed map's preparation counts."""
    scenario, began = _scenario(keys, boxes), clock()
    current = last.with_scenario(scenario)
    try:
        path = current.solve(max_paths=1, previous=previous, snap=_GAPS["margin"]).best
    except (planner.PlanningError, planner.InputError):
        path = None
    return current, path, clock() - began


def _is_there(keys: dict[str, Any], pose: np.ndarray, speed: float) -> bool:
    turn = abs(wrapped(pose[2] - math.radians(keys["goal_heading_deg"])))
    return (
        abs(speed) < 0.02
        and math.dist(pose[:2], keys["goal"]) <= keys["goal_tolerance"]
        and math.degrees(turn) <= keys["goal_heading_tolerance_deg"]
    )


def _control(
    robot: dict[str, Any], motion: Motion, time: float, pose: np.ndarray, now: float, brakes: bool
) -> tuple[float, float]:
    """Speed and turn rate, or a car's steering angle, by Kanayama's law for tracking."""
    places = motion.places_at(np.array([time, time + STEP]))
    points = between(motion.poses.points, places)
    headings = between(np.unwrap(motion.poses.facing), places)
    speed, rate = math.dist(*points) / STEP, (headings[1] - headings[0]) / STEP
    error = complex(*(points[0] - pose[:2])) * np.exp(-1j * pose[2])
    turn = wrapped(headings[0] - pose[2])
    command = max(speed * math.cos(turn) + error.real * (speed > 0), 0.0)
    if brakes:  # with no new plan, it stops along the last one
        command = max(now - RESERVE * robot["max_acceleration"] * STEP, 0.0)
    curvature = (rate / speed if speed > 1e-3 else 0.0) + 2 * error.imag + 3 * math.sin(turn)
    if "min_turn_radius" in robot:
        return command, math.atan(WHEELBASE * curvature)
    return command, command * curvature if speed > 1e-3 else rate + 3 * turn


def _simulator(keys: dict[str, Any], boxes: np.ndarray) -> Any:
    """It has every box from the first, at its true size, and the hall's walls."""
    robot = keys["robot"]
    state = [*keys["start"], math.radians(keys["start_heading_deg"])]
    if "min_turn_radius" in robot:
        most = math.atan(RESERVE * WHEELBASE / robot["min_turn_radius"])
        shape = {"name": "rectangle", "length": 0.8, "width": 0.5, "wheelbase": WHEELBASE}
        own = {"kinematics": {"name": "acker"}, "shape": shape, "state": [*state, 0]}
    else:
        most = RESERVE * math.radians(robot["max_turn_rate_deg"])
        shape = {"name": "circle", "radius": robot["radius"]}
        own = {"kinematics": {"name": "diff"}, "shape": shape, "state": state}
    own |= {"vel_min": [0, -most], "vel_max": [robot["max_speed"], most]}
    own |= {"acce": [RESERVE * robot["max_acceleration"], 4.0], "goal": [-9, -9, 0]}
    w, h = WIDTH, HEIGHT
    walls = np.array([[-1, -1, w + 1, 0], [-1, h, w + 1, h + 1], [-1, 0, 0, h], [w, 0, w + 1, h]])
    world = {
        "world": {"width": w, "height": h, "step_time": STEP, "collision_mode": "stop"},
        "robot": [own],
        "obstacle": [
            {"shape": {"name": "polygon", "vertices": corners}, "state": [0, 0, 0]}
            for corners in _corners(np.vstack([boxes, walls]))
        ],
    }
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "world.yaml")
        file.write_text(json.dumps(world))
        return irsim.make(str(file), headless=True, log_level="CRITICAL")
