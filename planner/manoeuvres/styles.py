"""The ways of driving that are open to a course's robot, as rules for the search."""

from math import log, log1p
from typing import NamedTuple

from planner.manoeuvres.course import Course
from worlds.robots.steering import Rules

SLACK = 1.0004  # arcs are this much wider than the limit, which leaves the smoother its rounding
TIGHT_ARC = 0.1  # in units: the radius of a robot that has no limit
# What the search charges. Shares are of the course's length, so that they suit any size of task.
REVERSE = 1.002  # of two equal paths, the forward one is taken
CUSP_SHARE = 0.08
KNEE = 0.08  # the weight of the logarithm of roughness, in the path to recommend
SPIN_SHARE = 0.15  # a curve stops to turn only where it must
CORNER_SHARE, RADIAN_SHARE = 1e-4, 0.08  # of a polyline


class Style(NamedTuple):
    """Rules, and whether turns on the spot at the start and the goal come free of their cost."""

    rules: Rules
    spins_at_ends: bool = False

    def but(self, **changes: float) -> "Style":
        return self._replace(rules=self.rules._replace(**changes))


def price(length: float, roughness: float, cusps: float, weight: float = KNEE) -> float:
    """About what the recommendation charges a path. A curve's roughness is bending x length."""
    return log(length + 1e-9) + weight * log1p(max(roughness, 0.0)) + CUSP_SHARE * cusps


def usual_style(course: Course) -> Style:
    """The style whose cheapest path is about the one to recommend."""
    if not course.is_curve:
        return polyline_style(course)
    robot, length = course.robot, course.length
    rules = Rules(
        radius=SLACK * robot.min_turn_radius / course.unit or TIGHT_ARC,
        reverse_cost=_reverse_cost(course),
        spin_cost=SPIN_SHARE * length if robot.turn_in_place else -1.0,
        turn_cost=0.0 if robot.min_turn_radius else 0.002 * length,
        cusp_cost=CUSP_SHARE * length,
    )
    return Style(rules, robot.turn_in_place)


def cramped(style: Style) -> Style:
    """For a last try. Many cusps may be the only way, and a dear one would put off finding it."""
    return style.but(cusp_cost=0.1, turn_cost=0.0, spin_cost=min(style.rules.spin_cost, 0.1))


def polyline_style(course: Course) -> Style:
    """Straights and turns on the spot."""
    costs = (share * course.length for share in (CORNER_SHARE, RADIAN_SHARE, CUSP_SHARE))
    return Style(Rules(0.0, _reverse_cost(course), *costs))


def other_styles(course: Course) -> list[Style]:
    """Styles for the rest of the front, the one for its shortest path first."""
    usual, robot, length = usual_style(course), course.robot, course.length
    hair = 1e-4 * length
    styles = [usual.but(turn_cost=hair / 10, cusp_cost=10 * hair)]
    if robot.reverse:
        styles += [usual.but(cusp_cost=share * length) for share in (0.02, 0.5)]
        styles.append(usual.but(reverse_cost=0.0))
    if not course.is_curve:
        return styles + [usual.but(turn_cost=share * length) for share in (0.02, 0.3)]
    if robot.turn_in_place:
        styles.insert(0, polyline_style(course).but(turn_cost=hair, cusp_cost=10 * hair))
        if robot.max_turn_rate_deg:  # then a turn at rest takes time
            styles.append(Style(usual.rules))
    # Wider arcs, and a charge for turning, may find a smoother way round.
    wide = max(2 * usual.rules.radius, 1.0)
    return [*styles, usual.but(radius=wide, turn_cost=0.05 * length)]


def _reverse_cost(course: Course) -> float:
    robot = course.robot
    if robot.reverse and robot.max_speed and robot.max_reverse_speed:
        return max(robot.max_speed / robot.max_reverse_speed, REVERSE)
    return REVERSE * robot.reverse
