"""A film of searches side by side: each population on its map, and the growing fronts."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from planner.planning.recording import Recording
from planner.results.plan import objectives
from planner.views.charts import frame_front
from planner.views.film import Film, Pose
from planner.views.layout import add_axes, close_up, draw_title, grid
from planner.views.map import draw_stops, draw_world, padded
from planner.views.style import MUTED, literal, series_colours
from planner.views.terrain import draw_terrain
from planner.views.wording import counted
from worlds.world import Array

_FPS = 10


def search_film(recordings: Sequence[Recording], seconds: float) -> Film:
    """All searches at equal evaluations, ending on their verified paths."""
    first = max(recording.moments[0].evaluations for recording in recordings)
    last = max(recording.plan.evaluations for recording in recordings)
    # Most changes come early, so the clock starts slowly.
    clock = first + (last - first) * np.linspace(0, 1, max(round(seconds * _FPS), 2)) ** 2
    return Film(len(clock), partial(_stage, recordings=recordings, clock=clock), _FPS)


def _stage(figure: Figure, recordings: Sequence[Recording], clock: Array) -> Pose:
    plan = recordings[0].plan
    scenario = plan.scenario
    found = [path.points for recording in recordings for path in recording.plan.paths]
    view = (close_up(scenario, found) if found else None) or padded(scenario.world.bounds)
    size, boxes, chart_box = grid(view, len(recordings))
    figure.set_size_inches(size)

    maps = [add_axes(figure, box) for box in boxes]
    chart = add_axes(figure, chart_box)
    movers = []
    for axes, recording, colour in zip(
        maps, recordings, series_colours(len(recordings)), strict=True
    ):
        draw_world(axes, scenario.world, view)
        draw_terrain(axes, scenario.terrain, scenario.world, scenario.stops)
        draw_stops(axes, scenario)
        axes.set_title(literal(recording.plan.algorithm), color=colour, weight="bold")
        movers.append(_player(axes, chart, recording, colour))
    fronts = [moment.best_F for recording in recordings for moment in recording.moments]
    names = recordings[0].names
    points = np.vstack([*fronts, *(objectives(each.plan.paths, names) for each in recordings)])
    if not len(points):
        points = np.vstack([recording.moments[-1].F for recording in recordings])
    is_curve = scenario.smoothness == "bending"
    frame_front(chart, scenario, names, points, plan.shortest_length, is_curve)
    if not all(moment.feasible.all() for recording in recordings for moment in recording.moments):
        chart.plot([], [], color=MUTED, lw=0.8, alpha=0.6, label="infeasible")
    counter = chart.text(1, 1.015, "", ha="right", va="bottom", transform=chart.transAxes)
    draw_title(figure, f"{scenario.name}: the search, seed {plan.seed}", boxes[0][0])

    def pose(frame: int) -> Sequence[Artist]:
        counter.set_text(counted(round(clock[frame]), "evaluation"))
        return [counter, *(artist for move in movers for artist in move(clock[frame]))]

    return pose


def _player(
    axes: Axes, chart: Axes, recording: Recording, colour: str
) -> Callable[[float], list[Artist]]:
    """Add one search's artists; the function returned moves them to a count of evaluations."""
    crowd, best = LineCollection([], lw=0.6), LineCollection([], lw=1.5, color=colour)
    for lines in (crowd, best):
        axes.add_collection(lines, autolim=False)
    (dots,) = chart.plot([], [], ".", color=colour, ms=3, alpha=0.35)
    label = literal(recording.plan.algorithm)
    (front,) = chart.plot(
        [], [], "o-", color=colour, ms=5, lw=0.7, mec="white", mew=0.4, label=label
    )
    front.set_drawstyle("steps-post")
    status = axes.text(1, 1.015, "", ha="right", va="bottom", size=8, transform=axes.transAxes)
    spent = [moment.evaluations for moment in recording.moments]

    def move(evaluations: float) -> list[Artist]:
        moment = recording.moments[max(bisect_right(spent, evaluations) - 1, 0)]
        crowd.set_segments(recording.decode(moment.X))
        crowd.set_color([(colour, 0.22) if ok else (MUTED, 0.25) for ok in moment.feasible])
        dots.set_data(*moment.F[moment.feasible].T)
        if evaluations >= recording.plan.evaluations:
            paths = [path.points for path in recording.plan.paths]
            points = objectives(recording.plan.paths, recording.names)
            status.set_text(counted(len(paths), "verified path"))
        else:
            paths, points = recording.decode(moment.best_X), moment.best_F
            status.set_text(f"{len(paths)} on the front")
        best.set_segments(paths)
        front.set_data(*points.T)
        return [crowd, best, dots, front, status]

    return move
