"""`planner export`: one path of a result, for a robot or a map viewer."""

from pathlib import Path

import click

from planner.cli import output

_FORMATS = {".csv": "csv", ".geojson": "geojson", ".json": "geojson", ".yaml": "ros", ".yml": "ros"}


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
@click.option("--frame", metavar="NAME", help="The frame_id of a ROS path.  [default: map]")
@output.out_file("The file to write.  [default: standard output]")
def command(
    result: Path,
    form: str | None,
    number: int | None,
    spacing: float | None,
    frame: str | None,
    out: Path | None,
) -> None:
    """Write one path of RESULT as CSV, GeoJSON or a ROS path.

    The points are checked again, as written, against the obstacles and the robot's limits.

    \b
    Example:
      planner export runs/map1/result.json --spacing 0.5 --out path.csv
      planner export runs/map1/result.json --path 0 --format ros --out path.yaml
    """
    from optimizers.files import write_text
    from planner.exports import formats
    from planner.exports.trajectory import make_trajectory
    from planner.results.file import load_result
    from worlds.errors import warn, within

    form = form or _FORMATS.get(out.suffix.lower() if out else "", "csv")
    if frame is not None and form != "ros":
        raise click.BadParameter(
            "only a ROS path has a frame; add --format ros", param_hint="--frame"
        )
    result = output.stored_file(result)
    plan = load_result(result)
    output.refuse_overwrite(out, result)
    world = plan.scenario.world
    with within(result):
        number = formats.choose_path(plan, number)
        trajectory = make_trajectory(plan.scenario, plan.paths[number], spacing)
    if form == "csv":
        text = formats.to_csv(trajectory, world)
    elif form == "geojson":
        text = formats.to_geojson(trajectory, plan, number)
        if not world.crs:
            warn("the map has no place on Earth, so the GeoJSON is in its own coordinates.")
    else:
        text = formats.to_ros(trajectory, frame or "map")
        if world.unit not in ("", "m"):
            warn(f"ROS reads metres, but this map and its path are in {world.unit}.")
    if trajectory.note:
        click.echo(trajectory.note, err=True)
    if out is None:
        click.echo(text, nl=False)
    else:
        write_text(out, text)
        click.echo(f"Wrote {out}: path {number}, {len(trajectory.points):,} points, verified.")
