"""Motion models: how a robot can move. The rest of the planner asks them, and not the robot."""

from planner.motion.base import ARC_SLACK as ARC_SLACK
from planner.motion.base import FREE_ENDS as FREE_ENDS
from planner.motion.base import WIDEST_SPIN as WIDEST_SPIN
from planner.motion.base import Ends as Ends
from planner.motion.base import Headings as Headings
from planner.motion.base import MotionModel
from planner.motion.holonomic import Holonomic, HolonomicPolyline
from planner.motion.wheeled import Car, DifferentialDrive, StopAndTurn
from worlds.robots.speeds import AT_REST
from worlds.scenario import Scenario

MOTION_MODELS: list[type[MotionModel]] = [
    HolonomicPolyline,
    Holonomic,
    StopAndTurn,
    DifferentialDrive,
    Car,
    MotionModel,
]


def motion_of(scenario: Scenario) -> MotionModel:
    """The first of `MOTION_MODELS` that suits the scenario."""
    model = next(each for each in MOTION_MODELS if each.suits(scenario))
    speeds = float(scenario.start_speed), float(scenario.goal_speed)
    is_bound = scenario.robot.max_acceleration
    return model(scenario.robot, scenario.needs_headings, speeds if is_bound else AT_REST)
