"""The robots that roll along their heading."""

from planner.motion.base import MotionModel
from worlds.scenario import Scenario


class Car(MotionModel):
    """It steers, and cannot turn on the spot. Manoeuvres take Dubins or Reeds-Shepp paths."""

    @classmethod
    def suits(cls, scenario: Scenario) -> bool:
        return scenario.robot.min_turn_radius > 0 or scenario.needs_headings


class DifferentialDrive(MotionModel):
    """It drives curves, and may also stop to turn on the spot."""

    may_spin, shapers = True, ("spline", "polyline", "pose")

    @classmethod
    def suits(cls, scenario: Scenario) -> bool:
        return scenario.robot.turn_in_place


class StopAndTurn(MotionModel):
    """It drives straight lines, and turns on the spot between them."""

    is_curve, may_spin, shapers = False, True, ("polyline", "pose")

    @classmethod
    def suits(cls, scenario: Scenario) -> bool:
        return scenario.smoothness == "turning"

    @property
    def turn_radius(self) -> float:
        return 0.0
