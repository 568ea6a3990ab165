"""Measures of a front's quality. Fronts are (n, m) arrays, and every objective is minimised.

Where a measure has no value, as for the spacing of one point, it is NaN. An empty front is
infinitely far from the reference and covers nothing.
"""

from optimizers.indicators.distance import gd_mean, gd_rss, igd, igd_plus, scaled_igd
from optimizers.indicators.dominance import correctness, hypervolume, set_coverage
from optimizers.indicators.spread import coverness, diversity_metric, maximum_spread, spacing
from optimizers.indicators.target import evaluations_to_target, success_rate

__all__ = [
    "correctness",
    "coverness",
    "diversity_metric",
    "evaluations_to_target",
    "gd_mean",
    "gd_rss",
    "hypervolume",
    "igd",
    "igd_plus",
    "maximum_spread",
    "scaled_igd",
    "set_coverage",
    "spacing",
    "success_rate",
]
