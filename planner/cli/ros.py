"""`planner ros`: run as a ROS 2 node."""

import os
import re
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from planner.cli import planning_options, scenario_options
from planner.cli.sections import Sectioned
from worlds.errors import InputError

NEEDED = ("rclpy", "nav_msgs.srv", "visualization_msgs.msg")
NAV2_TIME_LIMIT = 5.0  # seconds, as Smac's max_planning_time


class WithRosArguments(Sectioned):
    """A command that passes on to ROS all arguments from --ros-args up to a lone -- or the end."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        own: list[str] = []
        theirs = ctx.meta["ros_arguments"] = []
        for word in args:
            is_theirs = word == "--ros-args" or (theirs and theirs[-1] != "--")
            (theirs if is_theirs else own).append(word)
        return super().parse_args(ctx, own)

    def collect_usage_pieces(self, ctx: click.Context) -> list[str]:
        return [*super().collect_usage_pieces(ctx), "[--ros-args ...]"]


@click.command(
    "ros",
    cls=WithRosArguments,
    first=("--beside-nav2", "--nav2-params", "--radius", "--min-turn-radius", "--time-limit"),
)
@click.argument("file", metavar="[MAP]", required=False, type=click.Path(path_type=Path))
@click.option(
    "--beside-nav2",
    is_flag=False,
    flag_value="/",
    metavar="[NAMESPACE]",
    help="Plan one path at a time on the global costmap of the Nav2 in NAMESPACE, and answer "
    "in NAMESPACE/pareto.",
)
@click.option("--frame", default="map", metavar="NAME", help="MAP's frame.  [default: map]")
@click.option(
    "--robot-frame",
    metavar="NAME",
    help="The robot's frame in TF.  [default: that of --nav2-params, else base_link or "
    "base_footprint]",
)
@click.option(
    "--spacing",
    type=click.FloatRange(min=0, min_open=True, max=1e9),
    default=0.05,
    metavar="D",
    help="The greatest distance between a path's poses.  [default: 0.05]",
)
@click.option(
    "--headings/--no-headings",
    default=None,
    help="Keep to the poses' orientations.  [default: unless the robot is a plain disc]",
)
@click.option(
    "--costmap/--no-costmap",
    default=None,
    help="Read the map topic as a Nav2 costmap.  [default: if it looks like one]",
)
@scenario_options.snap
@scenario_options.tolerances
@scenario_options.size
@scenario_options.motion
@scenario_options.objectives
@scenario_options.terrain
@scenario_options.map_reading
@planning_options.everything
def command(**flags: Any) -> None:
    """Plan on a robot, as the ROS 2 node pareto_planner.

    It follows the `map` topic, unless MAP gives a map or a scenario. It answers the service
    make_plan, Nav2's two planning actions and RViz's buttons, until Ctrl-C.

    \b
    Examples:
      planner ros depot.yaml --radius 0.2
      planner ros --nav2-params nav2_params.yaml --beside-nav2
    """
    _check_for_ros()
    from planner.ros.node import run
    from planner.ros.requests import Options

    own = {name: flags.pop(name) for name in ("file", "frame", "spacing", "headings", "costmap")}
    params, frame = flags["nav2_params"], flags.pop("robot_frame")
    if frame := frame or (params and params.get("robot_frame")):
        own["robot_frames"] = (frame,)
    ros_arguments = click.get_current_context().meta["ros_arguments"]
    if (namespace := flags.pop("beside_nav2")) is not None:
        flags["max_paths"] = flags["max_paths"] or 1
        flags["time_limit"] = flags["time_limit"] or NAV2_TIME_LIMIT
        ros_arguments = [*ros_arguments, *_remappings(namespace)]  # the first rule that fits counts
    arguments = planning_options.take(flags)
    keys = scenario_options.overrides(flags)
    click.echo("Preparing. The first start also compiles, which can take a minute.", err=True)
    run(Options(keys=keys, arguments=arguments, snap=flags["snap"], **own), ros_arguments)


def _remappings(namespace: str) -> list[str]:
    """ROS's arguments for a node beside the Nav2 in this namespace."""
    if not re.fullmatch(r"(/[A-Za-z_]\w*)*", root := f"/{namespace.strip('/')}".rstrip("/")):
        raise InputError(f"--beside-nav2: {namespace!r} is no namespace. Give one like /robot1.")
    costmap = f"map:={root}/global_costmap/costmap"
    return ["--ros-args", "-r", f"__ns:={root}/pareto", "-r", costmap]


def _check_for_ros() -> None:
    try:
        for name in NEEDED:
            import_module(name)
    except ImportError as error:
        if distro := os.environ.get("ROS_DISTRO"):
            cure = (
                f"ROS {distro} is sourced, but this is Python {sys.version.split()[0]} at "
                f"{sys.executable}. Install pareto-planner in an environment made from ROS's own "
                "Python: /usr/bin/python3 -m venv --system-site-packages DIR."
            )
        else:
            found = sorted(Path("/opt/ros").glob("*/setup.bash"))
            script = found[-1] if found else "/opt/ros/DISTRO/setup.bash"
            cure = f"{'Run' if found else 'Install ROS 2, then run'} `source {script}` first."
        cause = str(error).partition("\n")[0]
        raise InputError(f"`planner ros` needs ROS 2: {cause}. {cure}") from None
