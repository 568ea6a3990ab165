"""What experiments measure on each run, and which way is better."""

from typing import NamedTuple


class Measure(NamedTuple):
    """`label` reads in a sentence, `heading` fits a column, and a `share` shows as a percentage."""

    label: str
    heading: str
    larger_is_better: bool
    summary: str
    share: bool = False


def _hypervolume(box: str) -> Measure:
    return Measure("hypervolume", "HV", True, f"the dominated share of the box from {box}")


RATES = ("success", "feasible")  # each run has 0 or 1, so tables give their mean, not their median
_SECONDS = Measure("time", "seconds", False, "wall-clock time of the run")

FRONT_MEASURES = {
    "igd": Measure("IGD", "IGD", False, "mean distance from the true front to the result"),
    "scaled_igd": Measure(
        "scaled IGD", "sIGD", False, "IGD with each objective divided by its true range"
    ),
    "igd_plus": Measure("IGD+", "IGD+", False, "IGD counting only where the result is worse"),
    "gd_mean": Measure("GD", "GD", False, "mean distance d from the result to the true front"),
    "gd_rss": Measure("GD (rss)", "GD rss", False, "sqrt(sum d^2) / n, as the papers have it"),
    "hypervolume": _hypervolume("the reference front's best values to 1.1 times its ranges"),
    "spacing": Measure("spacing", "spacing", False, "deviation of the gaps between neighbours"),
    "maximum_spread": Measure("maximum spread", "spread", True, "share of the true range spanned"),
    "diversity_metric": Measure("diversity", "DM", True, "Deb and Jain's grid score, by axes"),
    "correctness": Measure(
        "correctness", "correct", True, "share that the true front does not dominate", True
    ),
    "coverness": Measure(
        "coverness", "cover", True, "share of true points with a result close by", True
    ),
}
SCALAR_MEASURES = {
    "best": Measure("best value", "best", False, "least value of a single objective"),
    "error": Measure("error", "error", False, "best value less the optimum"),
    "success": Measure("success", "success", True, "runs within --tolerance of the optimum", True),
    "evaluations_to_target": Measure(
        "evaluations to target", "to target", False, "evaluations until then"
    ),
}
BENCH_MEASURES = {
    **FRONT_MEASURES,
    **SCALAR_MEASURES,
    "points": Measure("points found", "points", True, "size of the front"),
    "feasible": Measure("feasibility", "feasible", True, "runs that found a feasible point", True),
    "seconds": _SECONDS,
}
PATH_MEASURES = {
    "paths": Measure("paths found", "paths", True, "verified, non-dominated paths"),
    "length": Measure("mean length", "length", False, "mean over those paths"),
    "smoothness": Measure(
        "mean smoothness", "smoothness", False, "their mean turn, turning or bending"
    ),
    "turning": Measure("total turn", "turn", False, "their total turn, in radians"),
    "success": Measure("success", "success", True, "runs that found a path", True),
    "hypervolume": _hypervolume(
        "the best values of all paths in the comparison to 1.1 times their ranges"
    ),
    "excess": Measure(
        "excess length", "excess", False, "shortest path found, over the shortest possible", True
    ),
    "gap": Measure(
        "gap to the exact front", "gap", False, "share of the exact hypervolume missed", True
    ),
    "seconds": _SECONDS,
}
