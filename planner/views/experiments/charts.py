"""The charts that benchmarks and comparisons share: convergence bands and box plots."""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from planner.experiments.bench_record import Benchmark, ProblemCase
from planner.experiments.compare_record import Comparison, ScenarioCase
from planner.views.style import INK, LOG_RANGE, literal, series_colours
from planner.views.wording import formatted, shortened

AnyStudy = Benchmark | Comparison
AnyCase = ProblemCase | ScenarioCase
Draw = Callable[[Figure, Any, Any], None]

_DASHES = ("-", "--", "-.", ":")


def colours(study: AnyStudy) -> dict[str, str]:
    """Each algorithm's colour, the same in every picture."""
    names = study.settings.algorithms
    return dict(zip(names, series_colours(len(names)), strict=True))


def heading(figure: Figure, case: AnyCase, what: str) -> None:
    """Title a figure, once it has its size."""
    room = max(int(figure.get_figwidth() * 11) - len(what), 12)
    text = f"{literal(shortened(case.name, room))}: {what}"
    figure.suptitle(text, x=0.01, ha="left", weight="bold", size=10.5)


def drop_heading(figure: Figure) -> None:
    """Take the title off a finished figure, and give its room to the rest."""
    figure.suptitle("").set_in_layout(False)


def panels(figure: Figure, count: int, size: tuple[float, float], **kind: Any) -> list[Any]:
    """Size `figure` for `count` panels of `size` inches, in even rows of at most four."""
    rows = ceil(count / 4)
    across = ceil(count / rows)
    figure.set_size_inches(max(across * size[0], 5.0), rows * size[1] + 0.35)
    return [figure.add_subplot(rows, across, index + 1, **kind) for index in range(count)]


def fit_values(axes: Axes, values: np.ndarray, which: str = "y") -> None:
    """Give the axis plain ticks, and a logarithmic scale if `values` call for one."""
    axis, known = getattr(axes, f"{which}axis"), values[np.isfinite(values)]
    positive = known[known > 0]
    if len(positive) and known.min() > -1e-9 and positive.max() > LOG_RANGE * positive.min():
        decades = np.log10(positive.max() / positive.min())
        if len(positive) == len(known):
            axes.set(**{f"{which}scale": "log"})
            axis.set_major_locator(LogLocator(subs=(1, 3) if decades < 2.5 else (1,), numticks=5))
            axis.set_minor_formatter(NullFormatter())
        elif decades > 3:  # exact zeros beside values of every size
            getattr(axes, f"set_{which}scale")("symlog", linthresh=positive.min())
            axis.get_major_locator().set_params(numticks=6)
    else:
        axis.set_major_locator(MaxNLocator(5 if which == "y" else 4, steps=[1, 2, 5, 10]))
    axis.set_major_formatter(FuncFormatter(lambda value, _: formatted(value, ".9g")))


def draw_convergence(figure: Figure, study: AnyStudy, case: AnyCase) -> None:
    """The median over runs against evaluations, in a band from quartile to quartile."""
    figure.set_size_inches(6.6, max(3.9, 0.6 + 0.19 * len(study.settings.algorithms)))
    axes, measure, shown = figure.add_subplot(), study.measures[case.tracked], [np.empty(0)]
    for index, (name, colour) in enumerate(colours(study).items()):
        if curves := [run.convergence for run in study.runs_of(case, name)]:
            # A run with nothing feasible yet sorts last, and leaves a gap where it is picked.
            ordered = np.sort(np.array(curves, dtype=float), axis=0)
            places = np.array([0.25, 0.5, 0.75]) * (len(curves) - 1)
            below, above = (
                ordered[np.floor(places).astype(int)],
                ordered[np.ceil(places).astype(int)],
            )
            low, median, high = below + (above - below) * (places % 1)[:, None]
            dash = _DASHES[index % len(_DASHES) if len(study.settings.algorithms) > 7 else 0]
            axes.fill_between(case.marks, low, high, color=colour, alpha=0.18, lw=0)
            axes.plot(case.marks, median, dash, color=colour, lw=1.6, label=name)
            shown += [low, high]
    fit_values(axes, np.concatenate(shown))
    own = " of the optimizer's front" * isinstance(case, ScenarioCase)
    axes.set(xlabel="evaluations", ylabel=measure.label + own, xlim=(0, case.evaluations))
    axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.grid(True)
    if len(shown) > 1:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    heading(figure, case, "convergence, median and quartiles")


def draw_boxes(figure: Figure, study: AnyStudy, case: AnyCase) -> None:
    """Box plots of the main measures, with a dot for every run."""
    if isinstance(case, ScenarioCase):
        turn = "turning" if case.has_mean_turn else "smoothness"  # as the fronts are drawn
        usual = ["hypervolume", "excess", turn, "seconds"]
    elif case.objectives > 1:
        usual = ["igd", "gd_mean", "hypervolume", "seconds"]
    else:
        usual = [case.tracked, "evaluations_to_target", "seconds"]
    runs = {name: study.runs_of(case, name) for name in study.settings.algorithms}
    values = {
        key: [[x for run in own if (x := run.value(key)) is not None] for own in runs.values()]
        for key in [case.indicator.replace("best", case.tracked), *usual]
    }
    shown = [key for key in values if any(values[key])][:4] or ["seconds"]
    figure.set_size_inches(max(1.0 + 2.4 * len(shown), 5.0), 1.3 + 0.36 * len(runs))
    grid = figure.subplots(1, len(shown), sharey=True, squeeze=False)[0]
    for axes, key in zip(grid, shown, strict=True):
        measure = study.measures[key]
        samples = [np.multiply(own, 100 if measure.share else 1) for own in values[key]]
        for row, (sample, colour) in enumerate(zip(samples, colours(study).values(), strict=True)):
            _draw_box(axes, sample, row, colour)
        for row, (sample, own) in enumerate(zip(samples, runs.values(), strict=True)):
            if len(sample) < len(own):  # or the box of one that mostly fails could look the best
                text, place = f"{len(own) - len(sample)} with none", axes.get_yaxis_transform()
                axes.text(1, row - 0.32, text, transform=place, ha="right", va="bottom", size=7)
        fit_values(axes, np.concatenate(samples), "x")
        better = "larger" if measure.larger_is_better else "smaller"
        unit = " (%)" if measure.share else " (s)" if key == "seconds" else ""
        axes.set_xlabel(f"{measure.label}{unit}\n{better} is better")
        axes.grid(True, axis="x")
        axes.tick_params(axis="y", length=0, labelcolor=INK, labelsize=9)
    grid[0].set(yticks=range(len(runs)), yticklabels=list(runs), ylim=(len(runs) - 0.4, -0.6))
    heading(figure, case, "every run")


def _draw_box(axes: Axes, sample: np.ndarray, row: int, colour: str) -> None:
    line = {"color": colour, "lw": 1}
    axes.boxplot(
        [sample],
        positions=[row],
        widths=0.62,
        orientation="horizontal",
        patch_artist=True,
        showfliers=False,
        manage_ticks=False,
        boxprops={"facecolor": (colour, 0.16), "edgecolor": colour},
        medianprops={"color": INK, "lw": 1.4, "solid_capstyle": "butt"},
        whiskerprops=line,
        capprops=line,
    )
    heights = row + np.linspace(-0.2, 0.2, len(sample) + 2)[1:-1]
    axes.plot(sample, heights, "o", color=colour, ms=2.6, mew=0, alpha=0.8)
