"""`planner export`: one path of a result, for a robot or a map viewer."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from planner.cli import output

if TYPE_CHECKING:
    from worlds.world import Point, World

_FORMATS = {".csv": "csv", ".geojson": "geojson", ".json": "geojson", ".yaml": "ros", ".yml": "ros"}


def _lonlat(_: click.Context, __: click.Parameter, given: str | None) -> "Point | None":
    if given is None:
        return None
    try:
        longitude, latitude = map(float, given.split(","))
    except ValueError:
        raise click.BadParameter("give a longitude and a latitude, such as 13.4,52.5") from None
    return longitude, latitude


@click.command()
@click.argument("result", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "form",
    type=click.Choice(["csv", "geojson", "ros"], case_sensitive=False),
    help="ros is a nav_msgs/Path in YAML.  [default: by the suffix of --out, else csv]",
)
@output.path_number
@click.option(
    "--spacing",
    type=click.FloatRange(min=0, min_open=True),
    metavar="D",
    help="Put points at most D apart.  [default: the path's own points]",
)
@click.option(
    "--time-step",
    type=click.FloatRange(min=0, min_open=True),
    metavar="S",
    help="Put a point every S seconds instead. The path needs speeds.",
)
@click.option(
    "--origin",
    callback=_lonlat,
    metavar="LON,LAT",
    help="For a map on Earth: make a ROS path's x and y metres east and north of this place.",
)
@click.option("--frame", metavar="NAME", help="The frame_id of a ROS path.  [default: map]")
@output.out_file("The file to write.  [default: standard output]")
def command(
    result: Path,
    form: str | None,
    number: int | None,
    spacing: float | None,
    time_step: float | None,
    origin: "Point | None",
    frame: str | None,
    out: Path | None,
) -> None:
    """Write one path of RESULT as CSV, GeoJSON or a ROS path.

    The points are checked again, as written, against the obstacles and the robot's limits.

    \b
    Example:
      planner export runs/map1/result.json --spacing 0.5 --out path.csv
      planner export runs/map1/result.json --path 0 --format ros --out path.yaml
      planner export runs/workshop --time-step 0.1 --out trajectory.csv
    """
    from optimizers.files import write_text
    from planner.exports import earth, formats
    from planner.exports.trajectory import make_trajectory
    from planner.results.file import load_result
    from planner.views.wording import counted
    from worlds.errors import warn, within

    form = form or _FORMATS.get(out.suffix.lower() if out else "", "csv")
    for flag, given in (("--frame", frame), ("--origin", origin)):
        if given is not None and form != "ros":
            raise click.BadParameter("is only for a ROS path; add --format ros", param_hint=flag)
    if spacing is not None and time_step is not None:
        raise click.UsageError("give --spacing or --time-step, not both.")
    result = output.stored_file(result)
    plan = load_result(result)
    output.refuse_overwrite(out, result)
    world = plan.scenario.world
    with within(result):
        number = formats.choose_path(plan, number)
        trajectory = make_trajectory(plan.scenario, plan.paths[number], spacing, time_step)
        if origin is not None:
            trajectory = earth.from_origin(trajectory, world, origin)
    if world.crs and form != "ros" and not earth.is_on_earth(world):
        warn(
            "longitude and latitude need pyproj, so the path is only in the map's coordinates. "
            "Run: pip install 'pareto-planner[geo]'"
        )
    if form == "csv":
        text = formats.to_csv(trajectory, world)
    elif form == "geojson":
        text = formats.to_geojson(trajectory, plan, number)
        if not world.crs:
            warn("the map has no place on Earth, so the GeoJSON is in its own coordinates.")
    else:
        text = formats.to_ros(trajectory, frame or "map", _told_of_frame(world, origin))
    if trajectory.note:
        click.echo(trajectory.note, err=True)
    if out is None:
        click.echo(text, nl=False)
    else:
        write_text(out, text)
        points = counted(len(trajectory.points), "point")
        click.echo(f"Wrote {out}: path {number}, {points}, verified.")


def _told_of_frame(world: "World", origin: "Point | None") -> list[str]:
    """Say what a ROS path cannot: its origin, and any unit but the metre. Returns what was said."""
    from planner.exports.earth import frame_of
    from worlds.errors import warn

    remarks = []
    if frame := frame_of(world, origin):
        remarks.append(frame)
        cure = " To measure from your robot's datum, give --origin LON,LAT."
        click.echo(frame if origin else frame + cure, err=True)
    if origin is None and world.unit != "m" and (world.unit or world.crs):
        unit = world.unit or "that system's unit"
        remarks.append(f"ROS reads metres, but this map and its path are in {unit}.")
        warn(remarks[-1])
    return remarks
