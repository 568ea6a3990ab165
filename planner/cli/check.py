"""`planner check`: read, summarise and draw a map without planning."""

import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import shapely

from planner.cli import output, scenario_options
from planner.cli.scenario_options import as_typed
from planner.views.wording import counted, formatted, printable
from worlds.errors import InputError, within
from worlds.formats import loading, scenario_file
from worlds.scenario import named_stops
from worlds.space.workspace import Workspace
from worlds.survey import Stop, Survey, survey

_LISTED = 6  # parts; --json has them all


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@scenario_options.stops
@scenario_options.size
@scenario_options.map_reading
@output.out
@output.as_json
def command(file: Path, out: Path | None, as_json: bool, **options: Any) -> None:
    """Read, summarise and draw a scenario or a map, without planning.

    Shows where a robot of this size fits, in connected parts with a point in each. A path exists
    between any two points of one part. Writes map.png. Exits with 2 if a given point is blocked.

    \b
    Example:
      planner check scenarios/lab.yaml --radius 0.25
    """
    keys, world, _ = loading.read(file, scenario_options.overrides(options))
    workspace = Workspace(world, keys.robot.radius + keys.robot.margin)
    stops = {}
    with within(file):
        for name, point in named_stops(keys.start, keys.via, keys.goal).items():
            point = scenario_file.stop(world, name, point)
            if options["snap"] is not None:
                point = scenario_options.snap_point(
                    point, name, options["snap"], workspace, keys.robot.min_turn_radius
                )
            stops[name] = point
    found = survey(keys.name.strip() or file.stem, workspace, stops)
    if as_json:
        output.print_json(found.to_dict())
    else:
        click.echo("\n".join(_lines(found)))
    if folder := output.folder(out, found.name, as_json):
        from planner.views.check import save_picture

        output.refuse_overwrite(picture := folder / "map.png", file)
        save_picture(found, picture)
        click.echo(f"Wrote {picture}", err=as_json)
    for stop in found.stops:
        if stop.state != "free":
            raise InputError(
                f"{file}: the {stop.name} is {_state(found, stop)}. Move it, or give --snap D."
            )


def _lines(found: Survey) -> Iterator[str]:
    world = found.world
    left, bottom, right, top = (formatted(edge, ".7g") for edge in world.bounds)
    unit = f" ({world.unit})" if world.unit else ""
    yield printable(found.name)
    yield _row(
        "bounds", f"x {left} to {right}, y {bottom} to {top}{unit}" + ", y down" * world.y_down
    )
    if world.crs:
        yield _row("system", world.crs)
    yield _row("obstacles", f"{found.obstacles:,}, with {counted(found.vertices, 'corner')}")
    share = found.free_area / shapely.box(*world.bounds).area
    robot = f"a clearance of {found.clearance:g}{unit}" if found.clearance else "a point robot"
    yield _row(
        "free", f"{share:.1%} of the bounds for {robot}, in {counted(len(found.parts), 'part')}"
    )
    for order, part in enumerate(found.parts[:_LISTED], start=1):
        share = part.shape.area / found.free_area
        size = f"{share:.1%}" if share >= 0.001 else "<0.1%"
        yield _row(f"part {order}", f"{size:>6} of that, around {as_typed(part.point, world.crs)}")
    if (unlisted := len(found.parts) - _LISTED) > 0:
        yield _row("", f"and {counted(unlisted, 'smaller part')}")
    for stop in found.stops:
        yield _row(stop.name, f"{as_typed(stop.point, world.crs)} is {_state(found, stop)}")
    if not found.parts:
        yield "The robot fits nowhere. Check its radius, and the map's scale and colours."
    elif found.connected is not None:
        yield "A path exists." if found.connected else "No path exists: the parts do not join."
    elif not found.stops:
        yield "Pick --start and --goal in the same part."


def _row(label: str, text: str) -> str:
    indent = f"  {label:<11} "
    return textwrap.fill(text, 80, initial_indent=indent, subsequent_indent=" " * len(indent))


def _state(found: Survey, stop: Stop) -> str:
    if stop.state == "out of bounds":
        return "outside the bounds"
    if stop.state == "free":
        return f"free, in part {stop.part}" if stop.part else "free"
    if not stop.clearance and not found.clearance:
        return "inside an obstacle"
    return f"blocked: it has a clearance of {stop.clearance or 0:.6g} and needs {found.clearance:g}"
