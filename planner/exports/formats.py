"""One path as text for other programs: CSV, GeoJSON or a ROS `nav_msgs/Path`."""

import json
from collections.abc import Sequence

import numpy as np

from planner.exports import earth
from planner.exports.motion import between
from planner.exports.trajectory import Trajectory
from planner.results.file import path_to_dict
from planner.results.plan import Plan
from worlds.errors import InputError
from worlds.formats import geo
from worlds.world import Array, World


def choose_path(plan: Plan, number: int | None) -> int:
    """The index of path `number`, or of the recommended path."""
    if plan.recommended is None:
        raise InputError(f"holds no path: its status is {plan.status}. {plan.message}".strip())
    if number is not None and not 0 <= number < len(plan.paths):
        last = len(plan.paths) - 1
        choice = f"a --path from 0 to {last}" if last else "--path 0, its only one"
        raise InputError(f"has no path {number}. Give {choice}.")
    return plan.recommended if number is None else number


def to_csv(trajectory: Trajectory, world: World) -> str:
    """A row for each pose, with every digit: rounding could move a point into a wall."""
    x, y = trajectory.points.T
    columns = {"x": x, "y": y, **_columns(trajectory, "heading", "curvature", "distance")}
    if world.crs and earth.is_on_earth(world):
        columns["longitude"], columns["latitude"] = geo.to_lonlat(world.crs, trajectory.points).T
    columns |= _columns(trajectory, "time", "speed", "direction", "forward_speed", "sideways_speed")
    rows = [columns, *zip(*(column.tolist() for column in columns.values()), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def _columns(trajectory: Trajectory, *names: str) -> dict[str, np.ndarray]:
    """Those of these that the trajectory has."""
    return {name: column for name in names if (column := getattr(trajectory, name)) is not None}


def to_geojson(trajectory: Trajectory, plan: Plan, number: int) -> str:
    """A collection of one line, in longitude and latitude if the map has them."""
    world = plan.scenario.world
    points = trajectory.points if len(trajectory.points) > 1 else trajectory.points[[0, 0]]
    parts, coordinates = [(points, np.arange(len(points), dtype=float))], "map"
    if world.crs and earth.is_on_earth(world):
        parts, coordinates = earth.in_degrees(world.crs, points), "longitude, latitude"
    lists = [{"line": line.tolist(), **_at_positions(trajectory, places)} for line, places in parts]
    joined = lists[0] if len(parts) == 1 else {key: [of[key] for of in lists] for key in lists[0]}
    geometry = {
        "type": "LineString" if len(parts) == 1 else "MultiLineString",
        "coordinates": joined.pop("line"),
    }
    figures = path_to_dict(plan.paths[number])
    properties = {
        "name": plan.scenario.name,
        "path": number,
        "recommended": number == plan.recommended,
        "coordinates": coordinates,
        "unit": world.unit or None,
        **{name: value for name, value in figures.items() if not isinstance(value, list)},
        **joined,
    }
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    collection: dict[str, object] = {"type": "FeatureCollection", "features": [feature]}
    if world.crs and coordinates == "map":
        collection["crs"] = {"type": "name", "properties": {"name": world.crs}}
    return json.dumps(collection) + "\n"


def _at_positions(trajectory: Trajectory, places: Array) -> dict[str, list[float]]:
    """What a trajectory with speeds or headings has, at places between its poses."""
    pose = places.astype(np.intp).clip(max=len(trajectory.points) - 1)
    lists = {}
    if trajectory.time is not None and trajectory.speed is not None:
        lists["times"] = between(trajectory.time, places)
        lists["speeds"] = between(trajectory.speed, places)
    for name, column in _columns(trajectory, "forward_speed", "sideways_speed").items():
        lists[f"{name}s"] = between(column, places)
    if trajectory.direction is not None:
        lists["headings"] = trajectory.heading[pose]
        lists["directions"] = trajectory.direction[pose]
    return {name: values.tolist() for name, values in lists.items()}


def ros_poses(trajectory: Trajectory) -> list[list[float]]:
    """For each pose: x and y, then z and w of the quaternion of the way the robot faces."""
    half = trajectory.heading / 2
    return np.column_stack([trajectory.points, np.sin(half), np.cos(half)]).tolist()


def to_ros(trajectory: Trajectory, frame: str = "map", remarks: Sequence[str] = ()) -> str:
    """A ROS 2 `nav_msgs/Path` as YAML. Its zero stamps mean "the latest transform".

    The `remarks` become comments at the top, since the message has no field for them.
    """
    import yaml

    def header() -> dict[str, object]:  # made afresh, or YAML would write aliases
        return {"stamp": {"sec": 0, "nanosec": 0}, "frame_id": frame}

    poses = [
        {
            "header": header(),
            "pose": {
                "position": {"x": x, "y": y, "z": 0.0},
                "orientation": {"x": 0.0, "y": 0.0, "z": z, "w": w},
            },
        }
        for x, y, z, w in ros_poses(trajectory)
    ]
    comments = "".join(f"# {line}\n" for remark in remarks for line in remark.splitlines())
    return comments + yaml.dump(
        {"header": header(), "poses": poses},
        Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper),
        sort_keys=False,
        default_flow_style=None,
        width=120,
    )
