"""A benchmark's fronts: each algorithm's median run against the true front."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.views.experiments.charts import colours, heading, panels
from planner.views.style import OBSTACLE, OUTLINE
from planner.views.wording import counted
from worlds.world import Array


def draw_fronts(figure: Figure, study: Benchmark, case: ProblemCase) -> None:
    """A plane for two objectives, space for three, and parallel coordinates for more."""
    count, width = len(study.settings.algorithms), case.objectives
    kind = {"projection": "3d", "computed_zorder": False} if width == 3 else {}
    size = (4.2, 3.0) if width > 3 else (3.4, 3.2)
    grid = panels(figure, count, (5.4, 4.2) if count == 1 else size, **kind)
    reference = np.reshape(case.front, (-1, width))
    for axes, (name, colour) in zip(grid, colours(study).items(), strict=True):
        run = study.median_run(case, name)
        front = np.reshape(run.front if run else [], (-1, width))
        (_draw_lines if width > 3 else _draw_points)(axes, reference, front, colour)
        axes.set_title(f"{name}: {counted(len(front), 'point')}" if run else f"{name}: failed")
    for name in ("xlim", "ylim", "zlim")[: 3 if width == 3 else 2]:  # one scale for all panels
        limits = [getattr(axes, f"get_{name}")() for axes in grid]
        for axes in grid:
            axes.set(**{name: (np.min(limits), np.max(limits))})
    true = "reference front" if case.reference == "file" else f"{case.reference} front"
    true += "'s range" * (width > 3)
    heading(figure, case, f"median run; {true} in grey")


def _draw_points(axes: Any, reference: Array, front: Array, colour: str) -> None:
    flat = front.shape[1] == 2
    grey, size = (OUTLINE, 1.2) if flat else (OBSTACLE, 2.4)
    axes.plot(*reference.T, "o", color=grey, ms=size if len(reference) > 100 else 2.4, mew=0)
    axes.plot(*front.T, "o", mfc=(colour, 0.35 if flat else 0.9), mec=colour, ms=3.6, mew=0.6)
    axes.set(xlabel="f1", ylabel="f2")
    axes.grid(True)
    axes.locator_params(nbins=5 if flat else 3)
    if not flat:
        axes.set_zlabel("f3")
        axes.view_init(elev=24, azim=40)
        axes.set_box_aspect(None, zoom=0.82)
        axes.tick_params(pad=0)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.labelpad = -1
            axis.set_pane_color("white")


def _draw_lines(axes: Any, reference: Array, front: Array, colour: str) -> None:
    places = np.arange(1, front.shape[1] + 1)
    lines = [np.column_stack([places, point]) for point in front]
    axes.add_collection(LineCollection(lines, colors=[(colour, 0.55)], linewidths=0.7))
    if len(reference):  # its lines would only fill this band
        low, high = reference.min(axis=0), reference.max(axis=0)
        axes.fill_between(places, low, high, color=OBSTACLE, alpha=0.6, lw=0, zorder=1)
    axes.autoscale_view()
    axes.set(xticks=places[:: 1 + len(places) // 16], xlabel="objective", ylabel="value")
    axes.grid(True, axis="x")
