"""The charts beside a map: the front, and the curvature along each path."""

from collections.abc import Sequence
from typing import Any

import moocore
import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from planner.results.plan import Path, Plan, costs, objectives
from planner.views.style import GOAL, INK, LOG_RANGE, MUTED, literal
from planner.views.summary import axis_label, hidden_merit, optimizer_label, per, shortest_known
from planner.views.wording import formatted, with_unit
from worlds.polyline import profile
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.vectors import direction, norm
from worlds.world import Array

_FAR = 1.5  # times the front's extent: optimizer's points further off would shrink it to a corner
_LABEL_GAP = 12  # points between the numbers of a front
_SIDES = direction(np.radians([45, 225, 90, 270, 0, 180]))  # of its point, where a number may go


def frame_chart(axes: Axes, labels: tuple[str, str], x: ArrayLike, y: ArrayLike) -> None:
    """Label a chart and fit its limits round `x` and `y`."""
    axes.set_xlabel(labels[0])
    axes.set_ylabel(labels[1])
    axes.grid(True)
    axes.set_xlim(_limits(x))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    low, high = np.asarray(y).min(), np.asarray(y).max()
    if 0 < 1e-9 * high < low < high / LOG_RANGE:
        axes.set_yscale("log")
        axes.set_ylim(low / (high / low) ** 0.08, high * (high / low) ** 0.14)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if high < 1e3 * low else (1,)))
        axes.yaxis.set_minor_locator(NullLocator())
    else:
        axes.set_ylim(_limits(y))
        is_count = not np.mod(y, 1).any()
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=is_count))
    _plain_ticks(axes)


def _plain_ticks(axes: Axes) -> None:
    # The default formatters typeset powers as formulas, whose parser is slow to start.
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: formatted(value, ".6g")))


def _limits(values: ArrayLike) -> tuple[float, float]:
    low, high = float(np.asarray(values).min()), float(np.asarray(values).max())
    size = max(abs(low), abs(high))
    span = max(high - low, (2e-4 if high > low else 0.02) * size) if size > 1e-12 else 1.0
    middle = (low + high) / 2
    return middle - 0.58 * span, middle + 0.64 * span


def frame_front(
    axes: Axes,
    scenario: Scenario,
    names: Sequence[str],
    points: Array,
    shortest: float | None,
    is_curve: bool,
) -> None:
    """Fit a chart to (n, 2) values of two objectives, and mark the shortest length."""
    x, y = points.T
    across, up = (literal(axis_label(name, scenario, is_curve)) for name in names)
    # A manoeuvre can be many times as long as the shortest path, whose line would squash the front.
    if shortest and names[0] == "length" and x.min() - shortest <= np.ptp(x) + 0.2 * shortest:
        label = "lower bound" if scenario.robot.footprint else "shortest"
        axes.axvline(shortest, color=MUTED, lw=0.8, ls=":", label=label)
        x = np.append(x, shortest)
    frame_chart(axes, (across, up), x, y)


def charted(plan: Plan) -> list[int]:
    """The indexes of the objectives to chart: those that vary, and are not 0 for every path."""
    values = _values(plan)
    varies = np.ptp(np.vstack([values, _own_front(plan)]), axis=0) > 0
    return np.flatnonzero(varies & values.any(axis=0)).tolist()


def _values(plan: Plan) -> Array:
    values = objectives(plan.paths, plan.objectives)
    if "smoothness" in plan.objectives:  # a straight path bends by rounding alone
        values[:, plan.objectives.index("smoothness")] *= [*map(bends, plan.paths)]
    return values


def bends(path: Path) -> bool:
    """Whether a path turns by more than rounding errors."""
    return path.turning > 1e-6 and path.roughness * path.length > 1e-12


def _own_front(plan: Plan) -> Array:
    """(k, m) the optimizer's own points near the front; none if they are the front itself."""
    own, points = np.reshape(plan.optimizer_front, (-1, len(plan.objectives))), _values(plan)
    if {path.origin for path in plan.paths} == {"optimizer"}:
        return own[:0]
    size = np.maximum(np.ptp(points, axis=0), 0.02 * np.abs(points).max(axis=0) + 1e-300)
    beyond = np.maximum(own - points.max(axis=0), points.min(axis=0) - own) / size
    return own[beyond.max(axis=1) <= _FAR]


def draw_front(axes: Axes, plan: Plan, colours: Sequence[str], pair: list[int]) -> None:
    """Plot a pair of objectives, given by their indexes: a numbered point for each path.

    What the optimizer reached alone is drawn as hollow points.
    """
    names = [plan.objectives[column] for column in pair]
    points, own = _values(plan)[:, pair], _own_front(plan)[:, pair]
    framed = np.vstack([points, own])
    is_curve = plan.best.bending is not None
    frame_front(axes, plan.scenario, names, framed, shortest_known(plan), is_curve)
    if len(own):
        label = literal(optimizer_label(plan))
        axes.plot(*own.T, "o", mfc="none", mec=MUTED, ms=5, mew=0.8, zorder=1.8, label=label)
    if len(charted(plan)) == 2:  # with more, the points form no line
        line = points[moocore.is_nondominated(costs(plan.paths, names))]
        line = line[line[:, 0].argsort()]
        axes.plot(*line.T, color=MUTED, lw=0.6, alpha=0.6, drawstyle="steps-post")
    best = plan.recommended or 0
    for index, (point, colour) in enumerate(zip(points, colours, strict=True)):
        gid, order = f"point-{index}", 3 if index == best else 2
        axes.plot(*point, "o", color=colour, ms=6.5, mec="white", mew=0.6, zorder=order, gid=gid)
    merit = hidden_merit(plan)
    ring = f"recommended: path {best}" + (f", which {merit[1]}" if merit else "")
    axes.plot(*points[best], "o", mfc="none", mec=INK, ms=11, mew=1.2, label=ring)
    _number_points(axes, points, best, own)


def _number_points(axes: Axes, points: Array, best: int, others: Array) -> None:
    """Number the recommended point, the ends, then as many as cover no point and no number."""
    on_page = axes.transData.transform(np.vstack([points, others])) * 72 / axes.figure.dpi
    low, high = axes.bbox.get_points() * 72 / axes.figure.dpi
    placed = np.empty((0, 2))
    for index in dict.fromkeys((best, 0, len(points) - 1, *range(len(points)))):
        offsets = _SIDES * (12 if index == best else 10)
        middles = on_page[index] + offsets
        is_free = (norm(middles[:, None] - on_page) > 9).all(axis=1)
        is_free &= norm(middles - on_page[best]) > 11  # its ring
        is_free &= (norm(middles[:, None] - placed) > _LABEL_GAP).all(axis=1)
        is_free &= ((middles > low + 4) & (middles < high)).all(axis=1)
        if is_free.any() or index == best:
            placed = np.vstack([placed, middles[side := is_free.argmax()]])
            style: Any = {"textcoords": "offset points", "ha": "center", "va": "center"}
            ground = {"fc": "white", "lw": 0, "pad": 0.3}  # so that no line strikes it through
            axes.annotate(str(index), points[index], offsets[side], size=7.5, bbox=ground, **style)


def _curvature_along(path: Poses) -> tuple[Array, Array]:
    """Distances and curvatures. With headings it is the steering's: the same in either gear."""
    if path.directions is None:
        return profile(path.points)[::2]
    moves = path.directions != 0
    middles, steering = np.cumsum(path.sizes) - path.sizes / 2, path.curvatures * path.directions
    return middles[moves], steering[moves]


def draw_curvature(axes: Axes, plan: Plan, colours: Sequence[str], bold: int) -> None:
    """Plot signed curvature along each curve, scaled to path `bold` or to the turning limit."""
    unit, radius = plan.scenario.world.unit, plan.scenario.robot.min_turn_radius
    for index, (path, colour) in enumerate(zip(plan.paths, colours, strict=True)):
        distance, curvature = _curvature_along(path.poses)
        width, alpha, order = (1.8, 1.0, 3) if index == bold else (0.7, 0.35, 2)
        gid = f"profile-{index}"
        axes.plot(distance, curvature, color=colour, lw=width, alpha=alpha, zorder=order, gid=gid)
    # A nearly taut path's spikes would flatten every other line, so they may run off the chart.
    peaks = [path.max_curvature or 0.0 for path in plan.paths]
    reach = max(min(max(peaks), 2 * peaks[bold]), 0.1 / plan.best.length)
    if radius:
        reach = 1 / radius
        axes.axhline(reach, color=GOAL, lw=0.9, ls="--", label="turning limit")
        axes.axhline(-reach, color=GOAL, lw=0.9, ls="--")
    axes.set_xlim(0, plan.paths[-1].length)
    axes.set_ylim(-1.15 * reach, 1.15 * reach)
    axes.set_xlabel(with_unit("distance along the path", unit))
    axes.set_ylabel(with_unit("curvature", per(unit)))
    axes.grid(True)
    axes.locator_params(nbins=5, steps=[1, 2, 5, 10])
    _plain_ticks(axes)
