"""A front in parallel coordinates: an axis for each objective, and a line for each path."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from planner.objectives.registry import kind
from planner.results.plan import Plan, objectives
from planner.views.style import INK, MUTED, literal
from planner.views.wording import column, shortened


def draw_parallel(axes: Axes, plan: Plan, colours: Sequence[str]) -> None:
    """Each axis runs from the front's best value, at the bottom, to its worst."""
    names, is_curve = plan.objectives, plan.best.bending is not None
    values, places = objectives(plan.paths, names), np.arange(len(names))
    heights = np.zeros_like(values)
    for place, name in enumerate(names):
        own = values[:, place]
        best, worst = (own.min(), own.max())[:: kind(name).sign]
        # Bending spans orders of magnitude.
        scale = np.log if name == "smoothness" and 0 < best < worst / 30 else np.asarray
        heights[:, place] = (scale(own) - scale(best)) / (scale(worst) - scale(best) or 1)
        axes.axvline(place, 0.1, 0.9, color=MUTED, lw=0.8)
        for height, text in zip((-0.075, 1.075), column([best, worst], 3, spare=2), strict=True):
            axes.text(place, height, text, size=7, ha="center", va="center")
    for index, (row, colour) in enumerate(zip(heights, colours, strict=True)):
        width, order = (2.0, 4) if index == plan.recommended else (0.9, 3)
        axes.plot(places, row, color=colour, lw=width, zorder=order, gid=f"trade-{index}")
        axes.plot(places, row, "o", color=colour, ms=3, zorder=order, gid=f"point-{index}")
    axes.plot(places, heights[plan.recommended], color=INK, lw=3.4, zorder=3.5)
    labels = [literal(shortened(kind(name).label(name, is_curve), 14)) for name in names]
    axes.set_xticks(places, labels, size=7.5, rotation=20 if len(names) > 4 else 0)
    axes.set(xlim=(-0.3, len(names) - 0.7), ylim=(-0.125, 1.125), yticks=[])
    axes.set_ylabel("better ← → worse")
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
