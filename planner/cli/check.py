"""`planner check`: read, summarise and draw a map without planning."""

from pathlib import Path
from typing import Any

import click

from planner.cli import output, scenario_options
from planner.cli.sections import Sectioned
from planner.views.check_text import lines, state
from worlds.errors import InputError, within
from worlds.formats import loading, scenario_file
from worlds.scenario import named_stops
from worlds.snapping import snap_stops
from worlds.space.workspace import Workspace
from worlds.survey import survey


@click.command(cls=Sectioned, first=("--radius", "--footprint", "--start", "--goal", "--out"))
@click.argument("file", type=click.Path(path_type=Path))
@scenario_options.stops
@scenario_options.size
@scenario_options.steering
@scenario_options.terrain
@scenario_options.map_reading
@output.out
@output.as_json
def command(file: Path, out: Path | None, as_json: bool, **options: Any) -> None:
    """Read, summarise and draw a scenario or a map, without planning.

    Shows where a robot of this size fits, in connected parts with a point in each. A disc has a
    path between any two points of one part. Writes map.png, with any zones and masks. Exits with
    2 if a given point is blocked.

    \b
    Example:
      planner check scenarios/lab.yaml --radius 0.25
    """
    keys, world, terrain = loading.read(file, scenario_options.overrides(options))
    robot = scenario_file.build_robot(keys)
    workspace = Workspace(world, robot.clearance)
    with within(file):
        given = named_stops(keys.start, keys.via, keys.goal)
        stops = {name: scenario_file.stop(world, name, point) for name, point in given.items()}
        headings = scenario_file.named_headings(keys)
        if options["snap"] is not None:
            is_curve = keys.smoothness == "bending"
            stops = snap_stops(stops, headings, options["snap"], workspace, robot, is_curve)
    found = survey(keys.name.strip() or file.stem, workspace, robot, terrain, stops, headings)
    if as_json:
        output.print_json(found.to_dict())
    else:
        click.echo("\n".join(lines(found)))
    if folder := output.folder(out, found.name, as_json):
        from planner.views.check import save_picture

        output.refuse_overwrite(picture := folder / "map.png", file)
        save_picture(found, picture)
        click.echo(f"Wrote {picture}", err=as_json)
    for stop in found.stops:
        if stop.state != "free":
            raise InputError(
                f"{file}: the {stop.name} is {state(found, stop)}. Move it, or give --snap D."
            )
