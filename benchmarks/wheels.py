"""Travel times under wheel and turn-acceleration limits, beside an independent solver's.

    python -m benchmarks.wheels [--count 100] [--first 1000]

Each task is a seeded building, a kind of robot and a random mix of limits. The path is planned, and
its time is compared with the least that linear programs find for the same poses. The plan, and its
export at 50 rows a second, are measured against the limits too.
"""

from collections.abc import Iterator
from typing import Any

import click
import numpy as np

import planner
import worlds
from benchmarks import indoors
from benchmarks.harness import heading, row
from benchmarks.linear_program import least_time
from planner.exports.trajectory import make_trajectory
from planner.results.file import to_dict

Keys = dict[str, Any]

TIME_STEP = 0.02


def task(seed: int) -> Keys:
    """The keys of `worlds.make_scenario`. Consecutive seeds run through the kinds of robot."""
    rng = np.random.default_rng(seed)
    name = list(indoors.ROBOTS)[seed % len(indoors.ROBOTS)]
    keys = indoors.building(rng) | indoors.ROBOTS[name] | {"name": name}
    top, limited = rng.uniform(0.5, 2), rng.choice(["wheels", "turning", "both", "both"])
    optional = {
        "max_acceleration": (0.8, rng.uniform(0.3, 2.5)),
        "max_lateral_acceleration": (0.3, rng.uniform(0.3, 1.5)),
        "max_turn_rate_deg": (0.5, rng.uniform(40, 120)),
        "max_reverse_speed": (0.5 * ("reverse" in keys), top / 2),
        "max_wheel_speed": (limited != "turning", top * rng.uniform(0.8, 1.2)),
        "max_turn_acceleration_deg": (limited != "wheels", rng.uniform(30, 200)),
    }
    keys |= {key: value for key, (chance, value) in optional.items() if rng.random() < chance}
    keys |= {"max_speed": top, "track_width": rng.uniform(0.3, 0.6)}
    keys["zones"] = indoors.zones(rng, keys["bounds"], "max_speed", (0.3, 0.5), rng.integers(3))
    steers = bool({"min_turn_radius", "turn_in_place"} & {*keys})
    keys |= indoors.stops(rng, keys, vias=int(rng.random() < 0.15), headings=0.8 * steers)
    if "max_acceleration" in keys and "start_heading_deg" in keys and rng.random() < 0.25:
        keys["start_speed"] = 0.3 * rng.random()
    return keys


def shares_of_limits(robot: Keys, points: Any, headings: Any, times: Any) -> tuple[float, float]:
    """The most that rows use of the wheel speed and of the turn acceleration, by differences."""
    seconds = np.diff(times)
    is_step = seconds > 0
    seconds, sizes = seconds[is_step], np.hypot(*np.diff(points, axis=0).T)[is_step]
    rates = np.diff(np.unwrap(headings))[is_step] / seconds
    wheels = sizes / seconds + abs(rates) * robot["track_width"] / 2
    changes = np.degrees(abs(np.diff(rates))) / ((seconds[1:] + seconds[:-1]) / 2)
    return (
        wheels.max() / robot.get("max_wheel_speed", np.inf),
        changes.max(initial=0) / robot.get("max_turn_acceleration_deg", np.inf),
    )


def measured(seed: int) -> Keys | None:
    """One task's figures and result. None if no path was found."""
    try:
        plan = planner.solve(worlds.make_scenario(**task(seed)), max_paths=1)
    except (planner.NoPathError, planner.NotFoundError):
        return None
    result, best = to_dict(plan), plan.best
    scenario, rows = result["scenario"], make_trajectory(plan.scenario, best, time_step=TIME_STEP)
    return {
        "seed": seed,
        "robot": plan.scenario.name,
        "result": result,
        "excess": best.time / least_time(scenario, result["paths"][0]) - 1,
        "plan": shares_of_limits(scenario["robot"], best.points, best.headings, best.times),
        "export": shares_of_limits(scenario["robot"], rows.points, rows.heading, rows.time),
        "is_even": np.diff(rows.time).max() < 1.001 * TIME_STEP,
    }


def runs(first: int, count: int) -> Iterator[Keys]:
    """The first `count` tasks that have a path, from this seed on."""
    seed = first
    for _ in range(count):
        while (run := measured(seed)) is None:
            print(f"Seed {seed} has no path.")
            seed += 1
        seed += 1
        yield run


def table(found: list[Keys]) -> None:
    heading(
        *("Robot", "Paths", "Time over the solver's: median", "least", "most"),
        *("Most of the wheel speed: plan", "export", "Of the turn acceleration: plan", "export"),
        "Exports at even steps",
    )
    for name in (*indoors.ROBOTS, "all"):
        if own := [run for run in found if name in (run["robot"], "all")]:
            excess = np.percentile([run["excess"] for run in own], [50, 0, 100])
            shares = np.max([[run["plan"], run["export"]] for run in own], axis=0).T.ravel()
            row(
                *(name, len(own), *(f"{each:+.2%}" for each in excess)),
                *(f"{share:.1%}" for share in shares),
                sum(run["is_even"] for run in own),
            )


@click.command(help=__doc__)
@click.option("--count", default=100, show_default=True, help="Paths to compare.")
@click.option("--first", default=1000, show_default=True, help="The first seed.")
def main(count: int, first: int) -> None:
    table(list(runs(first, count)))


if __name__ == "__main__":
    main()
