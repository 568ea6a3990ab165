"""The page of one plan."""

from matplotlib.lines import Line2D

from planner.results.plan import Plan
from planner.views.picture import draw_plan
from planner.views.report import page
from planner.views.report.explorer import explorer, on_layer, path_items
from planner.views.style import front_colours, new_figure, styled
from planner.views.summary import columns, effort, footnote, headline, optimizer_note
from planner.views.wording import with_unit


def result_page(plan: Plan) -> str:
    """The picture and the table, in which pointing at a path's point or row lights it."""
    parts = [page.text("p", f"{_task(plan)} Planned with {effort(plan)}.", "note")]
    parts.append(page.text("p", plan.message, "verdict"))
    with styled():
        figure = new_figure(layout=None)
        draw_plan(figure, plan, title=False)
        if plan.recommended is None:
            return page.document(headline(plan), [*parts, page.image(figure, "The map")])
        titles = [f"Path {index}" for index in range(len(plan.paths))]
        titles[plan.recommended] += ", recommended"
        items = path_items(plan, titles, front_colours(len(plan.paths)))
        for axes in figure.axes:
            for line in filter(Line2D.get_gid, axes.lines):
                kind, index = str(line.get_gid()).split("-")
                points = on_layer(axes, line.get_xydata())
                if kind == "point":
                    items[int(index)].spots += points
                else:
                    items[int(index)].lines.append(points)
        hint = "Point at the front or at a row to light its path."
        parts.append(explorer(figure, items, plan.recommended, hint, _table(plan)))
    notes = [page.text("p", note, "note") for note in (footnote(plan), optimizer_note(plan))]
    return page.document(headline(plan), [*parts, *notes])


def _table(plan: Plan) -> str:
    figures = columns(plan)
    numbers = [f"{index}{' *' * (index == plan.recommended)}" for index in range(len(plan.paths))]
    headings = ["path", *(with_unit(name, unit) for name, unit, _ in figures)]
    return page.table(headings, zip(numbers, *(cells for *_, cells in figures), strict=True))


def _task(plan: Plan) -> str:
    scenario, robot = plan.scenario, plan.scenario.robot
    start, goal = (f"({x:.10g}, {y:.10g})" for x, y in (scenario.start, scenario.goal))
    sizes = {
        "radius": robot.radius,
        "margin": robot.margin,
        "turning radius": robot.min_turn_radius,
    }
    limits = [
        f"{name} {size:g} {scenario.world.unit}".strip() for name, size in sizes.items() if size
    ]
    if robot.shape:
        length, width = robot.shape.polygon.bounds[2] - robot.shape.polygon.bounds[0], robot.width
        limits.insert(0, f"footprint {length:.4g} x {width:.4g} {scenario.world.unit}".strip())
    limits += ["may reverse (dashed)"] * (robot.reverse and not robot.holonomic)
    limits += ["may turn on the spot"] * robot.turn_in_place + ["holonomic"] * robot.holonomic
    return f"From {start} to {goal}; {', '.join(limits) or 'a point robot'}."
