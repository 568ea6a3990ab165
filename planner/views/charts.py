"""The charts beside a map: the front, and the curvature along each path."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from numpy.typing import ArrayLike

from planner.results.plan import Plan
from planner.views.style import GOAL, INK, MUTED
from planner.views.summary import per, roughness_label
from planner.views.wording import formatted, with_unit
from worlds.polyline import profile
from worlds.scenario import Scenario
from worlds.world import Array

_LOG_RANGE = 30  # values that span more than this factor get a logarithmic axis
_LABEL_GAP = 12  # points between the numbers of a front


def frame_chart(axes: Axes, labels: tuple[str, str], x: ArrayLike, y: ArrayLike) -> None:
    """Label a chart of non-negative figures and fit its limits round `x` and `y`."""
    axes.set_xlabel(labels[0])
    axes.set_ylabel(labels[1])
    axes.grid(True)
    axes.set_xlim(_limits(x))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    low, high = np.min(y), np.max(y)
    if 1e-9 * high < low < high / _LOG_RANGE:
        axes.set_yscale("log")
        axes.set_ylim(low / (high / low) ** 0.08, high * (high / low) ** 0.14)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3) if high < 1e3 * low else (1,)))
        axes.yaxis.set_minor_locator(NullLocator())
    else:
        axes.set_ylim(_limits(y))
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    _plain_ticks(axes)


def _plain_ticks(axes: Axes) -> None:
    # The default formatters typeset powers as formulas, whose parser is slow to start.
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: formatted(value, ".6g")))


def _limits(values: ArrayLike) -> tuple[float, float]:
    low, high = float(np.min(values)), float(np.max(values))
    span = max(high - low, (2e-4 if high > low else 0.02) * high) if high > 1e-12 else 1.0
    middle = (low + high) / 2
    return middle - 0.58 * span, middle + 0.64 * span


def frame_front(
    axes: Axes, scenario: Scenario, shortest: float | None, points: Array, label: str = ""
) -> None:
    """Fit a chart to (n, 2) lengths and roughnesses, and mark the true shortest length."""
    unit = scenario.world.unit
    label = label or roughness_label(scenario.smoothness == "bending", unit)
    lengths = np.append(points[:, 0], shortest or points[0, 0])
    frame_chart(axes, (with_unit("length", unit), label), lengths, points[:, 1])
    if shortest:
        axes.axvline(shortest, color=MUTED, lw=0.8, ls=":", label="true shortest")


def draw_front(axes: Axes, plan: Plan, colours: Sequence[str], clearance: bool = False) -> None:
    """Plot roughness, or clearance, against length: a numbered point for each path."""
    unit = plan.scenario.world.unit
    if clearance:
        label, values = with_unit("clearance", unit), [path.clearance for path in plan.paths]
    else:
        label = roughness_label(plan.best.bending is not None, unit)
        values = [path.roughness if path.turning > 1e-6 else 0.0 for path in plan.paths]
    points = np.column_stack([[path.length for path in plan.paths], np.array(values, float)])
    frame_front(axes, plan.scenario, plan.shortest_length, points, label)
    if not plan.scenario.maximize_clearance:  # with three objectives, the points form no line
        axes.plot(*points.T, color=MUTED, lw=0.6, alpha=0.6, drawstyle="steps-post")
    best = plan.recommended or 0
    for index, (point, colour) in enumerate(zip(points, colours, strict=True)):
        gid, order = f"point-{index}", 3 if index == best else 2
        axes.plot(*point, "o", color=colour, ms=6.5, mec="white", mew=0.6, zorder=order, gid=gid)
    ring = f"recommended: path {best}"
    axes.plot(*points[best], "o", mfc="none", mec=INK, ms=11, mew=1.2, label=ring)
    _number_points(axes, points, best)


def _number_points(axes: Axes, points: Array, best: int) -> None:
    """Number the recommended point, the ends, then as many others as stay legible."""
    on_page = axes.transData.transform(points) * 72 / axes.figure.dpi
    placed: list[Array] = []
    for index in (best, 0, len(points) - 1, *range(len(points))):
        offset = (6, 5) if index == best else (4, 3.5)
        middle = on_page[index] + offset + (4, 3)
        covers = np.hypot(*(on_page - middle).T).min() < 7 and index != best
        if not covers and all(np.hypot(*(middle - other)) > _LABEL_GAP for other in placed):
            placed.append(middle)
            axes.annotate(str(index), points[index], offset, textcoords="offset points", size=7.5)


def draw_curvature(axes: Axes, plan: Plan, colours: Sequence[str], bold: int) -> None:
    """Plot signed curvature along each curve, scaled to path `bold` or to the turning limit."""
    unit, radius = plan.scenario.world.unit, plan.scenario.robot.min_turn_radius
    for index, (path, colour) in enumerate(zip(plan.paths, colours, strict=True)):
        distance, _, curvature = profile(path.points)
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
