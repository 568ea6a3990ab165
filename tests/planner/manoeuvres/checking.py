"""A check of paths with headings by dense sampling, which shares no code with the planner's."""

import numpy as np
import shapely


def bodies(footprint, poses):
    corners = (poses[:, :2] @ (1, 1j))[:, None] + np.exp(1j * poses[:, 2:]) * (
        np.array(footprint) @ (1, 1j)
    )
    return shapely.polygons(np.stack([corners.real, corners.imag], axis=-1))


def gaps(scenario, poses):
    """From the robot at each pose to the nearest obstacle, less its margin; -1 if they overlap."""
    robot, world = scenario.robot, scenario.world
    shapes = bodies(robot.footprint, poses) if robot.footprint else shapely.points(poses[:, :2])
    found = [np.full(len(poses), np.inf)]
    found += [shapely.distance(shapely.Point(x, y), shapes) - r for x, y, r in world.discs]
    if not world.solid.is_empty:
        is_inside = shapely.intersects(world.solid.buffer(-1e-7), shapes)
        found.append(np.where(is_inside, -1, shapely.distance(world.solid, shapes)))
    return np.min(found, axis=0) - robot.radius - robot.margin


def assert_drivable(plan):
    scenario, robot = plan.scenario, plan.scenario.robot
    assert plan.paths and not plan.partial
    for path in plan.paths:
        headings, gears = np.unwrap(path.headings), path.directions
        steps, turns, moves = np.diff(path.points @ (1, 1j)), np.diff(headings), gears != 0
        assert not steps[~moves].any()
        assert moves.all() or robot.turn_in_place or robot.holonomic or path.bending is None
        assert robot.reverse or gears.min() >= 0
        assert robot.holonomic or (
            np.abs(np.angle(steps * gears / np.exp(1j * (headings[:-1] + turns / 2)))[moves]).max(
                initial=0
            )
            < 0.03
        )
        assert (np.abs(turns[moves]) <= np.radians(3)).all()
        assert (np.abs(turns) * robot.min_turn_radius <= 1.001 * np.abs(steps))[moves].all()
        assert path.cusps == np.count_nonzero(np.diff(gears[moves]))
        via = scenario.via_heading_deg or [None] * len(scenario.via)
        wanted = [scenario.start_heading_deg, *via, scenario.goal_heading_deg]
        places = [[0], *[slice(None)] * len(via), [-1]]
        leeways = [(0, 0)] * (len(via) + 1)
        leeways += [(scenario.goal_tolerance, np.radians(scenario.goal_heading_tolerance_deg))]
        for stop, degrees, at, (far, off) in zip(
            scenario.stops, wanted, places, leeways, strict=True
        ):
            least = min(0.9995, np.cos(off))
            faces = degrees is None or np.cos(headings[at] - np.radians(degrees)) > least
            assert ((np.hypot(*(path.points[at] - stop).T) <= far) & faces).any()
        travel = np.append(0, np.cumsum(np.abs(steps) + np.abs(turns)))
        dense = np.linspace(0, travel[-1], 500)
        poses = np.column_stack([np.interp(dense, travel, v) for v in (*path.points.T, headings)])
        assert gaps(scenario, poses).min() >= -1e-7
