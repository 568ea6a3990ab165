"""The flags that describe a task, in groups, and the scenario that they make.

A command stacks the groups it wants, or `everything`, and hands their values on:

    @scenario_options.everything
    def command(file, ..., **options):
        scenario = scenario_options.make_scenario(file, options)
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

import worlds
from planner.cli.sections import Decorator, group
from worlds.errors import InputError, within
from worlds.formats import values
from worlds.formats.json_text import parse_json, read_json
from worlds.formats.scenario_file import read_keys
from worlds.scenario import Scenario

_POINT_CURE = 'Give X,Y with no space, or in quotes: "-3.5, 2".'


def _checked(_: click.Context, option: click.Parameter, given: Any) -> Any:
    """Hold a flag to the rule for its key in a file. None stands for a flag not given."""
    if given is None or given == ():
        return None
    try:
        read_keys({}, {str(option.name): given})
    except InputError as error:
        message = str(error).partition(": ")[2]
        if option.metavar == "X,Y":
            message = f"{message.partition('. Write')[0].rstrip('.')}. {_POINT_CURE}"
        raise click.BadParameter(message) from None
    return given


def _distance(_: click.Context, __: click.Parameter, given: str | None) -> float | None:
    try:
        distance = None if given is None else values.number(given)
    except InputError as error:
        raise click.BadParameter(str(error)) from None
    if distance is not None and distance < 0:
        raise click.BadParameter(f"must be 0 or more, not {given}.")
    return distance


def _zones(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> Any:
    """Each value is JSON, or a file of it: a zone, a list of them, or a scenario that has some."""
    zones = []
    for text in given:
        is_file = text.lstrip()[:1] not in ("[", "{")
        try:
            data = read_json(text) if is_file else parse_json(text)
            data = data.get("zones", data) if isinstance(data, dict) else data
            listed = data if isinstance(data, list) else [data]
            with within(text if is_file else values.shown(text) * (len(given) > 1)):
                read_keys({}, {"zones": listed})
        except InputError as error:
            raise click.BadParameter(str(error)) from None
        zones += listed
    return zones if given else None


def _nav2_params(_: click.Context, __: click.Parameter, given: str | None) -> Any:
    """Read the file, and say what was taken from it."""
    if given is None:
        return None
    from worlds.formats.nav2.params import origin, read_params, shown

    params = read_params(given)
    click.echo(f"The robot in {params.path}, unless other flags override it:", err=True)
    width = max((len(claim.key) for claim in params.taken), default=0)
    for claim in params.taken:
        click.echo(f"  {claim.key:<{width}}  {shown(claim):<6} from {origin(claim)}", err=True)
    params.warn_of_doubts()
    return params


def _switch(names: str, help: str) -> Decorator:
    return click.option(*names.split(), default=None, help=help)


def _option(names: str, metavar: str, help: str, multiple: bool = False) -> Decorator:
    return click.option(
        *names.split(), metavar=metavar, help=help, multiple=multiple, callback=_checked
    )


snap = group(
    click.option(
        "--snap",
        metavar="D",
        callback=_distance,
        help="Move a blocked stop, by at most D, to where the robot can use it.",
    ),
    heading="Stops",
)
stops = group(
    _option("--start", "X,Y", "Where the path begins; on a geographic map, LON,LAT."),
    _option("--goal", "X,Y", "Where the path ends."),
    _option("--via", "X,Y", "A point to pass through. Repeatable, in order.", multiple=True),
    _option(
        "--via-heading --via-heading-deg via_heading_deg",
        "DEG|any",
        "The heading at a via point. Once for each, in order.",
        multiple=True,
    ),
    _switch("--any-order/--no-any-order", "Let the planner order the via points."),
    snap,
    heading="Stops",
)
size = group(
    click.option(
        "--nav2-params",
        metavar="YAML",
        callback=_nav2_params,
        help="Take the robot from Nav2's parameter file.",
    ),
    _option("--radius", "R", "The robot's radius."),
    _option("--footprint", "LxW|POINTS", 'Its outline: 1.2x0.6, or "[[x, y], ...]" as in Nav2.'),
    _option("--margin", "D", "A distance to keep from obstacles, beyond its body."),
    _option("--room", "D", "A further gap, to keep wherever that is cheap."),
    heading="The robot's size",
)
motion = group(
    _option("--min-turn-radius", "R", "The robot's tightest turn."),
    _switch("--reverse/--no-reverse", "It may drive backward."),
    _option("--reverse-penalty", "F", "A stretch in reverse counts F times.  [default: 2]"),
    _switch("--turn-in-place/--no-turn-in-place", "It may turn on the spot."),
    _switch("--holonomic/--no-holonomic", "It may move in any direction, whatever it faces."),
    _option("--max-speed", "V", "Its top speed. Gives each path speeds and a time."),
    _option("--max-reverse-speed", "V", "The same backward.  [default: --max-speed]"),
    _option("--max-sideways-speed", "V", "The same sideways, if it is holonomic."),
    _option("--max-acceleration", "A", "Its limit when speeding up and braking."),
    _option("--max-lateral-acceleration", "A", "Its limit in turns."),
    _option("--max-turn-rate --max-turn-rate-deg max_turn_rate_deg", "DEG", "Degrees a second."),
    _option(
        "--max-turn-acceleration --max-turn-acceleration-deg max_turn_acceleration_deg",
        "DEG",
        "How fast that rate may change, in degrees a second squared.",
    ),
    _option("--track-width", "D", "The distance between its left and right wheels."),
    _option("--max-wheel-speed", "V", "The top speed of either wheel. Needs --track-width."),
    heading="How the robot moves",
)
headings = group(
    _option("--start-heading start_heading_deg", "DEG", "Degrees from +x toward +y at the start."),
    _option("--goal-heading goal_heading_deg", "DEG", "The same at the goal."),
    heading="Stops",
)
end_speeds = group(
    _option("--start-speed", "V", "Its speed at the start; negative in reverse.  [default: 0]"),
    _option("--goal-speed", "V", "The same at the goal."),
    heading="Stops",
)
tolerances = group(
    _option("--goal-tolerance", "D", "End within D of the goal, if that is clearly cheaper."),
    _option(
        "--goal-heading-tolerance --goal-heading-tolerance-deg goal_heading_tolerance_deg",
        "DEG",
        "The same for the goal's heading.",
    ),
    heading="Stops",
)
steering = group(motion, headings, end_speeds, tolerances)
objectives = group(
    _option("--smoothness", "bending|turning", "Curves that bend, or polylines that turn, least."),
    _option("--encoding", "route|lines", "Control points along routes, or on parallel lines."),
    click.option(
        "--clearance/--no-clearance",
        "maximize_clearance",
        default=None,
        help="Make clearance a third objective.",
    ),
    _option("--max-detour", "F", "Return no path over F times the shortest.  [default: 1.5]"),
    _option("--max-paths", "N", "Return at most N paths; 1 is quickest.  [default: 20]"),
    _option("--cost-weight", "W", "The length that a unit of cost is worth.  [default: 3]"),
    _option("--falloff", "D", "The gap over which proximity falls by a factor of e."),
    heading="Objectives and the front",
)
terrain = group(
    click.option(
        "--zones",
        "--zone",
        metavar="JSON|FILE",
        multiple=True,
        callback=_zones,
        help="Shapes with a cost, a max_speed or a direction_deg. Repeatable.",
    ),
    _option("--cost-map", "YAML", "A ROS map of costs."),
    _option("--keepout-map", "YAML", "Nav2's keepout mask."),
    _option("--speed-map", "YAML", "Nav2's speed mask."),
    heading="Zones and masks",
)
map_reading = group(
    _option("--unknown", "blocked|free", "ROS map or image: unknown cells.  [default: blocked]"),
    _option("--resolution", "M", "Image: metres a pixel."),
    _option("--origin", "X,Y", "Image: its lower-left corner.  [default: 0,0]"),
    click.option("--negate", is_flag=True, default=None, help="Image: light pixels block."),
    _option("--min-area", "A", "Grid map: drop specks below this area."),
    _option("--where", "KEY=VALUE", "GeoJSON: keep only these features. Repeatable.", True),
    _option("--wall-thickness", "D", "GeoJSON or WKT: the width of lines."),
    _option("--coordinates", "degrees|metres", "GeoJSON or WKT: what its numbers are."),
    heading="Reading the map",
)
everything = group(stops, size, steering, objectives, terrain, map_reading)


def overrides(options: Mapping[str, Any]) -> dict[str, Any]:
    """The values of these flags as keywords for `worlds.load` and its relatives."""
    return {key: value for key, value in options.items() if key != "snap" and value is not None}


def make_scenario(file: str | Path, options: Mapping[str, Any]) -> Scenario:
    """The scenario in `file`, as the values of these flags change it."""
    scenario = worlds.load(file, **overrides(options))
    if options.get("snap") is None:
        return scenario
    from worlds.snapping import snapped
    from worlds.space.workspace import Workspace

    return snapped(scenario, options["snap"], Workspace(scenario.world, scenario.robot.clearance))
