"""A comparison's paths, side by side, and its fronts, overlaid."""

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.results.plan import objectives
from planner.views.charts import frame_front
from planner.views.experiments.charts import colours, heading, panels
from planner.views.layout import close_up
from planner.views.map import draw_stops, draw_world, padded
from planner.views.style import INK, MUTED
from planner.views.terrain import draw_terrain
from planner.views.wording import counted

_MOST_FAINT = 250  # more paths than this would hide the map and slow the drawing


def draw_paths(figure: Figure, study: Comparison, case: ScenarioCase) -> None:
    """A map for each algorithm: its median run in full colour, over all its other runs."""
    scenario, names = case.scenario, study.settings.algorithms
    found = {name: [p.points for r in study.runs_of(case, name) for p in r.paths] for name in names}
    view = close_up(scenario, [line for lines in found.values() for line in lines])
    view = view or padded(scenario.world.bounds)
    aspect = (view[2] - view[0]) / (view[3] - view[1])
    width = float(np.clip((3.7 if len(names) < 4 else 2.7) * aspect**0.5, 1.6, 5.2))
    grid = panels(figure, len(names), (width + 0.6, width / aspect + 0.75))
    figure.set_figheight(figure.get_figheight() + 0.25)
    for axes, (name, colour) in zip(grid, colours(study).items(), strict=True):
        draw_world(axes, scenario.world, view)
        draw_terrain(axes, scenario.terrain, scenario.world, scenario.stops)
        faint = found[name][:: 1 + len(found[name]) // _MOST_FAINT]
        alpha = 0.22 if len(faint) < 100 else 0.1
        axes.add_artist(LineCollection(faint, colors=colour, lw=0.6, alpha=alpha))
        run = study.median_run(case, name)
        own = [path.points for path in run.paths] if run else []
        axes.add_artist(LineCollection(own, colors=colour, lw=1.7 if len(own) < 8 else 1, zorder=3))
        exact = [path.points for path in case.exact]
        axes.add_artist(LineCollection(exact, colors=INK, lw=0.8, ls=(0, (3, 2)), zorder=4))
        draw_stops(axes, scenario)
        axes.set_title(f"{name}: {counted(len(own), 'path')}" if run else f"{name}: failed")
    keys = [
        Line2D([], [], color=MUTED, lw=1.7, label="median run"),
        Line2D([], [], color=MUTED, lw=0.6, alpha=0.5, label="other runs"),
        *[Line2D([], [], color=INK, lw=0.8, ls=(0, (3, 2)), label="exact front")]
        * bool(case.exact),
        *grid[0].get_legend_handles_labels()[0],
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), columnspacing=1.2)
    heading(figure, case, "paths")


def draw_path_fronts(figure: Figure, study: Comparison, case: ScenarioCase) -> None:
    """Every run's front as faint dots, and the median run's joined up."""
    figure.set_size_inches(6.6, max(4.2, 0.9 + 0.19 * len(study.settings.algorithms)))
    names = case.names[:2]
    axes, exact, shown = figure.add_subplot(), objectives(case.exact, names), []
    for name, colour in colours(study).items():
        if run := study.median_run(case, name):
            every = [path for one in study.runs_of(case, name) for path in one.paths]
            shown.append(objectives(every, names))
            axes.plot(*shown[-1].T, "o", color=colour, ms=3, mew=0, alpha=0.3, zorder=1.5)
            joined = np.unique(objectives(run.paths, names), axis=0).T
            axes.step(*joined, "o-", where="post", c=colour, ms=5, mec="white", lw=1.1, label=name)
    if len(exact):
        axes.plot(*exact.T, "D", mfc="none", mec=INK, ms=7, zorder=4, label="exact front")
    points, is_curve = np.vstack([*shown, exact]), case.scenario.smoothness == "bending"
    points = points if len(points) else np.array([[case.shortest_length, 0.0]])
    frame_front(axes, case.scenario, names, points, case.shortest_length, is_curve)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    heading(figure, case, "fronts of all runs, the median one joined")
