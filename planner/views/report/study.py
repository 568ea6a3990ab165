"""The page of a comparison or a benchmark."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.experiments.summary import summarise
from planner.results.plan import Plan, objectives
from planner.views.charts import frame_front
from planner.views.experiments.charts import colours
from planner.views.experiments.fronts import draw_fronts
from planner.views.experiments.pictures import pictures
from planner.views.experiments.tables import text_tables
from planner.views.layout import add_axes, arrange, close_up, draw_title
from planner.views.map import draw_stops, draw_world, padded
from planner.views.report import page
from planner.views.report.explorer import Item, explorer, on_layer, path_items
from planner.views.style import INK, literal, new_figure, styled
from planner.views.terrain import draw_terrain
from planner.views.wording import counted, formatted
from worlds.world import Array

_MOST_IN_LEGEND = 5


def study_page(
    study: Benchmark | Comparison, progress: Callable[[float], None] = lambda _: None
) -> str:
    """For each scenario or problem: the verdict, the table, fronts to point at, the pictures."""
    parts = []
    if study.failures:
        failed = f"{counted(len(study.failures), 'run')} failed: {study.failures[0].error}"
        parts.append(page.text("p", failed, "verdict"))
    cases: Sequence[ProblemCase | ScenarioCase] = study.cases
    # An earlier release's figures leave out the runs that found nothing.
    study = study.model_copy(update={"summary": summarise(study)})
    with styled():
        for done, (case, text_table) in enumerate(
            zip(cases, text_tables(study), strict=True), start=1
        ):
            parts += [
                page.text("h2", text_table.title),
                page.text("p", text_table.verdict, "verdict"),
                page.table(text_table.headings, text_table.rows),
                page.text("p", text_table.note, "note"),
                _pictures(study, case),
            ]
            progress(done / len(cases))
    parts += [page.text("h2", "Parameters"), _parameters(study)]
    kind = "Comparison" if isinstance(study, Comparison) else "Benchmark"
    return page.document(f"{kind} of {', '.join(study.settings.algorithms)}", parts)


def _parameters(study: Benchmark | Comparison) -> str:
    return "".join(
        page.text("p", f"{name}: {', '.join(f'{k}={v}' for k, v in params.items())}", "note")
        for name, params in study.settings.params.items()
    )


def _pictures(study: Benchmark | Comparison, case: ProblemCase | ScenarioCase) -> str:
    still, live = pictures(case), ""
    if isinstance(study, Comparison) and isinstance(case, ScenarioCase):
        live = _path_explorer(study, case)
    elif isinstance(study, Benchmark) and isinstance(case, ProblemCase) and "fronts" in still:
        del still["fronts"]
        live = _front_explorer(study, case)
    images = []
    for name, draw in still.items():
        figure = new_figure()
        draw(figure, study, case)
        images.append(page.image(figure, name))
    return f'{live}<div class="gallery">{"".join(images)}</div>'


def _plans(study: Comparison, case: ScenarioCase) -> list[tuple[Plan, str, str]]:
    """Each algorithm's median run, then the exact front: as a plan, with a name and a colour."""
    runs = [(study.median_run(case, name), colour) for name, colour in colours(study).items()]
    fronts = [(r.algorithm, f"{r.algorithm}, seed {r.seed}", r.paths, c) for r, c in runs if r]
    return [
        (
            Plan(case.scenario, "solved", name, 0, 0, 0, case.shortest_length, tuple(paths), 0),
            label,
            colour,
        )
        for name, label, paths, colour in [*fronts, ("exact", "exact front", case.exact, INK)]
        if paths
    ]


def _path_explorer(study: Comparison, case: ScenarioCase) -> str:
    scenario, plans = case.scenario, _plans(study, case)
    paths = [path for plan, *_ in plans for path in plan.paths]
    if not paths:
        return ""
    view = close_up(scenario, [path.points for path in paths]) or padded(scenario.world.bounds)
    layout = arrange(view, panels=1)
    figure = new_figure(layout.size, layout=None)
    axes, chart = add_axes(figure, layout.map), add_axes(figure, layout.panels[0])
    draw_world(axes, scenario.world, view)
    draw_terrain(axes, scenario.terrain, scenario.world, scenario.stops)
    names, is_curve = case.names[:2], scenario.smoothness == "bending"
    frame_front(chart, scenario, names, objectives(paths, names), case.shortest_length, is_curve)
    items = []
    for plan, label, colour in plans:
        points = objectives(plan.paths, names)
        # A long legend would run off the page; the card names each point anyway.
        name = literal(plan.algorithm) if len(plans) <= _MOST_IN_LEGEND else None
        marker, fill = ("D", "none") if colour == INK else ("o", colour)
        chart.plot(*points.T, marker, color=colour, mfc=fill, ms=5.5, label=name)
        titles = [f"{label}: path {index}" for index in range(len(points))]
        own = path_items(plan, titles, [colour] * len(points))
        for item, path, point in zip(own, plan.paths, points, strict=True):
            axes.plot(*path.points.T, color=colour, lw=0.8, alpha=0.5)
            item.spots, item.lines = on_layer(chart, point), [on_layer(axes, path.points)]
        items += own
    draw_stops(axes, scenario)
    draw_title(figure, "The median run of each algorithm", layout.map[0])
    return explorer(figure, items, 0, "Point at a front to light a path.")


def _front_explorer(study: Benchmark, case: ProblemCase) -> str:
    figure = new_figure()
    draw_fronts(figure, study, case)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # the axes must now stay where the spots are worked out
    items = []
    for axes, (name, colour) in zip(figure.axes, colours(study).items(), strict=True):
        run = study.median_run(case, name)
        for point in run.front if run else []:
            figures = [
                (f"f{index}", formatted(value, ".6g")) for index, value in enumerate(point, start=1)
            ]
            spots = on_layer(axes, _as_drawn(axes, point))
            lines = [spots] if len(spots) > 1 else []
            items.append(Item(f"{name}, seed {run.seed}", colour, figures, spots, lines))
    return explorer(figure, items, 0, "Point at a front to see its values.") if items else ""


def _as_drawn(axes: Axes, point: list[float]) -> Array:
    """The (n, 2) marks of one point: in a plane, in space, or in parallel coordinates."""
    if len(point) == 3:
        x, y, _, depth = axes.get_proj() @ [*point, 1]  # type: ignore[attr-defined]
        return np.array([[x / depth, y / depth]])
    return np.array([point] if len(point) == 2 else list(enumerate(point, start=1)))
