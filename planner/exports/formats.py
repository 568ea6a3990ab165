"""One path as text for other programs: CSV, GeoJSON or a ROS `nav_msgs/Path`."""

import json

import numpy as np

from planner.exports.trajectory import Trajectory
from planner.results.file import path_to_dict
from planner.results.plan import Plan
from worlds.errors import InputError
from worlds.formats import geo
from worlds.world import World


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
    names = ["x", "y", "heading", "curvature", "distance"]
    table = [trajectory.points, trajectory.heading, trajectory.curvature, trajectory.distance]
    if world.crs:
        names += ["longitude", "latitude"]
        table.append(geo.to_lonlat(world.crs, trajectory.points))
    rows = [names, *np.column_stack(table).tolist()]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def to_geojson(trajectory: Trajectory, plan: Plan, number: int) -> str:
    """A collection of one LineString, in longitude and latitude if the map has them."""
    world = plan.scenario.world
    figures = path_to_dict(plan.paths[number])
    del figures["points"]
    properties = {
        "name": plan.scenario.name,
        "path": number,
        "recommended": number == plan.recommended,
        "coordinates": "longitude, latitude" if world.crs else "map",
        "unit": world.unit or None,
        **figures,
    }
    points = geo.to_lonlat(world.crs, trajectory.points) if world.crs else trajectory.points
    line = {"type": "LineString", "coordinates": points.tolist()}
    feature = {"type": "Feature", "properties": properties, "geometry": line}
    return json.dumps({"type": "FeatureCollection", "features": [feature]}) + "\n"


def to_ros(trajectory: Trajectory, frame: str = "map") -> str:
    """A ROS 2 `nav_msgs/Path` as YAML. Its zero stamps mean "the latest transform"."""
    import yaml

    def header() -> dict[str, object]:  # made afresh, or YAML would write aliases
        return {"stamp": {"sec": 0, "nanosec": 0}, "frame_id": frame}

    half = trajectory.heading / 2
    poses = [
        {
            "header": header(),
            "pose": {
                "position": {"x": x, "y": y, "z": 0.0},
                "orientation": {"x": 0.0, "y": 0.0, "z": z, "w": w},
            },
        }
        for x, y, z, w in np.column_stack([trajectory.points, np.sin(half), np.cos(half)]).tolist()
    ]
    return yaml.dump(
        {"header": header(), "poses": poses},
        Dumper=getattr(yaml, "CSafeDumper", yaml.SafeDumper),
        sort_keys=False,
        default_flow_style=None,
        width=120,
    )
