"""Steps for a posed robot on a long course: its disc's curves, joined to the headings."""

from planner.planning.guided_knee import guided_knee
from planner.planning.search import Search
from planner.planning.steps.manoeuvring import driver_for, is_all, wants_first
from planner.planning.steps.polish import polish_routes, polish_shortest
from worlds.robots.poses import Poses

NEARLY_TAUT = 1.005  # times the length of the disc's route, which no path can beat


def follow_knee(search: Search) -> None:
    """For one path, that spares the search over poses."""
    driver = driver_for(search)
    if (draft := guided_knee(search.task, driver, search.may_stop)) is not None:
        found = search.pool.add(driver.blended(draft), "polished")
        if found and wants_first(search) and is_all(search):
            search.is_finished = search.pool.is_valid(found)


def follow_curves(search: Search) -> None:
    """The disc's whole front, for a robot that meets its headings by turning on the spot.

    That spares the search over poses, unless the footprint cannot keep to the disc's route.
    """
    task, pool = search.task, search.pool
    is_straight = len(task.shortest.points) <= 2  # then the driver has the answer at once
    is_wanted = is_all(search) and not wants_first(search) and not is_straight
    if not (is_wanted and task.scenario.robot.turn_in_place):
        return
    if not (driver := driver_for(search)).can_dock:
        return

    def docked(curve: Poses) -> Poses | None:
        draft = driver.docked(curve.points)
        return None if draft is None else draft.path.poses(driver.course)

    pool.follow, own = docked, search.on(task.with_free_ends, 0)
    try:
        polish_shortest(own)
        polish_routes(own)
    finally:
        pool.follow = None
    taut = (c for c in pool.candidates if c.path.length <= NEARLY_TAUT * task.shortest.length)
    search.is_finished = any(map(pool.is_valid, taut))
