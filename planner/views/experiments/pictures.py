"""Which pictures a case has."""

from planner.experiments.compare_record import ScenarioCase
from planner.views.experiments.charts import AnyCase, Draw, draw_boxes, draw_convergence
from planner.views.experiments.fronts import draw_fronts
from planner.views.experiments.generations import draw_generations
from planner.views.experiments.paths import draw_path_fronts, draw_paths


def pictures(case: AnyCase) -> dict[str, Draw]:
    """By name, each `draw(figure, study, case)`, which sizes and lays out the figure."""
    shared: dict[str, Draw] = {"convergence": draw_convergence, "boxes": draw_boxes}
    if isinstance(case, ScenarioCase):
        return {"paths": draw_paths, "fronts": draw_path_fronts, **shared}
    if case.traces:
        shared["generations"] = draw_generations
    return {"fronts": draw_fronts, **shared} if case.objectives > 1 else shared
