"""A benchmark by generation: the population's size and the mean of each objective."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.views.experiments.charts import colours, fit_values, heading, panels

_MOST_OBJECTIVES = 11  # with the population, three rows of panels
_UNLIKE = 10  # runs whose generations differ by this factor share a logarithmic axis


def draw_generations(figure: Figure, study: Benchmark, case: ProblemCase) -> None:
    """Each algorithm's median run. The means are over its best feasible points so far."""
    shown = min(case.objectives, _MOST_OBJECTIVES)
    labels = ["population size", *(f"mean f{k + 1} of the front" for k in range(shown))]
    traces = {name: np.array(trace, dtype=float) for name, trace in case.traces.items()}
    lengths = [trace[-1, 0] for trace in traces.values()]
    grid = panels(figure, len(labels), (3.4, max(2.9, 0.2 * len(traces))))
    for column, (axes, label) in enumerate(zip(grid, labels, strict=True), start=1):
        for name, trace in traces.items():
            style = "o" if len(trace) == 1 else "-"
            axes.plot(
                *trace[:, [0, column]].T, style, color=colours(study)[name], lw=1.1, label=name
            )
        if column == 1:
            axes.set_ylim(0, 1.08 * max(trace[:, 1].max() for trace in traces.values()))
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        else:
            fit_values(axes, np.concatenate([trace[:, column] for trace in traces.values()]))
        if max(lengths) > _UNLIKE * min(lengths):
            axes.set_xscale("log")
        else:
            axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.set(
            xlabel="generation",
            ylabel=label if case.objectives > 1 or column == 1 else "best value",
        )
        axes.grid(True)
    figure.legend(handles=grid[0].get_lines(), loc="outside right center")
    heading(figure, case, "median run, by generation")
