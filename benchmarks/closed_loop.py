"""`python -m benchmarks.closed_loop`: how robots fare that replan as they drive, in ir-sim."""

import warnings
from functools import partial
from itertools import pairwise
from pathlib import Path

import click
import numpy as np
import shapely
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from benchmarks.harness import heading, row
from benchmarks.simulation import HEIGHT, KNOWN, ROBOTS, STEP, WIDTH, Replan, Run, drive
from worlds.space.vectors import distance_along, norm

NEAR_GOAL, LOOP = 1.0, 2.0  # metres: to drive that far after coming so near is a loop


def sides(replan: Replan) -> np.ndarray:
    """For each box, 1 or -1 if the path passes above or below its middle; 0 if it is not ahead."""
    x, y = replan.path.points.T
    middles = (replan.boxes[:, :2] + replan.boxes[:, 2:]) / 2
    crosses = (x[:-1] < middles[:, :1]) & (x[1:] >= middles[:, :1])
    return np.where(crosses.any(axis=1), np.sign(y[crosses.argmax(axis=1)] - middles[:, 1]), 0)


def is_open(run: Run, replan: Replan, old_sides: np.ndarray) -> bool:
    """Whether a disc as wide as the robot, with its margin, can still pass on the old sides."""
    free = (shapely.box(0, 0, WIDTH, HEIGHT) - _solid(replan)).buffer(-_gap(run))
    for (left, low, right, _), side in zip(replan.boxes, old_sides, strict=True):
        if side:  # a fence across the other side
            middle = (left + right) / 2
            free -= shapely.box(middle - 1e-3, low, middle + 1e-3, HEIGHT * (side < 0))
    ends = shapely.points(replan.path.points[[0, -1]])
    return any(shapely.dwithin(part, ends, 0.01).all() for part in shapely.get_parts(free))


def _solid(replan: Replan) -> shapely.Geometry:
    return shapely.union_all(shapely.box(*replan.boxes.T))


def _gap(run: Run) -> float:
    robot = run.keys["robot"]
    return (robot.get("radius") or robot["footprint"][2][1]) + robot["margin"]


def changes_of_side(run: Run) -> list[int]:
    """How many there were: with the old path free, with only its way open, and with that shut."""
    counts = [0, 0, 0]
    for old, new in pairwise(each for each in run.replans if each.path):
        before, after = sides(old), sides(new)
        if (before * after < 0).any():
            is_free = shapely.linestrings(old.path.points).distance(_solid(new)) >= _gap(run)
            counts[0 if is_free else 1 if is_open(run, new, before * (after != 0)) else 2] += 1
    return counts


def has_looped(run: Run) -> bool:
    points = np.array(run.track)[:, :2]
    near = np.flatnonzero(norm(points - run.keys["goal"]) <= NEAR_GOAL)
    return bool(len(near) and distance_along(points[near[0] :])[-1] > LOOP)


def lateness(run: Run) -> float:
    """Against the time of one plan that knew every box, in per cent."""
    return 100 * (STEP * (len(run.track) - 1) / run.ideal.time - 1) if run.has_arrived else np.inf


def report(name: str, runs: dict[int, Run]) -> None:
    """One row, then the seeds of the runs that fell short."""
    changes = {seed: changes_of_side(run) for seed, run in runs.items()}
    late = np.array([*map(lateness, runs.values())])
    faults = {
        "collided": [seed for seed, run in runs.items() if run.has_collided],
        "looped": [seed for seed, run in runs.items() if has_looped(run)],
        "over 10% late": [seed for seed, each in zip(runs, late, strict=True) if each > 10],
    }
    replans = [each for run in runs.values() for each in run.replans]
    seconds = 1e3 * np.reshape([pair for run in runs.values() for pair in run.seconds], (-1, 2))
    averages = np.median, np.mean, partial(np.percentile, q=99)
    times = [average(seconds, axis=0) for average in averages if len(seconds)]
    row(
        name,
        f"{np.isfinite(late).sum()} of {len(runs)}",
        *map(len, faults.values()),
        "{} / {} / {}".format(*np.sum([*changes.values()], axis=0)),
        f"{np.median(late):.1f}% ({late.max():.1f}%)",
        f"{sum(each.path is None for each in replans)} of {len(replans)}",
        *([f"{own:.0f} / {other:.0f}" for own, other in times] or [""] * 3),
    )
    faults["changed side with the way open"] = [seed for seed, n in changes.items() if any(n[:2])]
    for fault, seeds in faults.items():
        if seeds:
            click.echo(f"{name} {fault}: seeds {seeds}", err=True)


def draw(runs: dict[str, Run], file: Path) -> None:
    """Each robot's run: its plans, its track, and the plan that knew every box."""
    figure = Figure(figsize=(6 * len(runs), 3.8), layout="constrained")
    for axes, (name, run) in zip(figure.subplots(1, len(runs)), runs.items(), strict=True):
        for number, (left, low, right, high) in enumerate(run.boxes):
            colour, label = ("0.35", "known box") if number < KNOWN else ("#e69f00", "appears late")
            box = Rectangle((left, low), right - left, high - low, color=colour, label=label)
            axes.add_patch(box)
        for path in (each.path for each in run.replans if each.path):
            axes.plot(*path.points.T, color="#56b4e9", lw=0.6, label="each plan")
        axes.plot(*run.ideal.points.T, "k--", lw=1, label="one plan that knew every box")
        axes.plot(*np.array(run.track)[:, :2].T, color="#0072b2", lw=2, label="as driven")
        title = f"{name}: {STEP * (len(run.track) - 1):.1f} s, against {run.ideal.time:.1f} s"
        axes.set(title=title, aspect="equal", xlim=(0, WIDTH), ylim=(0, HEIGHT), ylabel="y (m)")
        axes.set_xlabel("x (m)")
    labelled = {label: line for line, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(labelled.values(), labelled, loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(file, dpi=100)


@click.command()
@click.option("--runs", default=100, show_default=True, help="For each robot.")
@click.option("--first-seed", default=1000, show_default=True)
@click.option("--forget", is_flag=True, help="Give no plan the previous one.")
@click.option("--picture", type=click.Path(path_type=Path), help="Draw each robot's first run.")
def main(runs: int, first_seed: int, forget: bool, picture: Path | None) -> None:
    """Drive each robot across seeded halls, and print a Markdown table."""
    warnings.simplefilter("ignore")
    heading(
        *("Robot", "Arrived", "Collided", "Looped", "Over 10% late"),
        *(
            "Changes of side: path free / blocked / way shut",
            "Late: median (most)",
            "Replans with no path",
        ),
        *("Median ms with / without", "Mean", "99th percentile"),
    )
    firsts = {}
    for name in ROBOTS:
        done = {
            seed: drive(name, seed, not forget) for seed in range(first_seed, first_seed + runs)
        }
        report(name, done)
        firsts[name] = done[first_seed]
    if picture:
        draw(firsts, picture)


if __name__ == "__main__":
    main()
