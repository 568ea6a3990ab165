"""Whether the differences between algorithms' runs are more than chance."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import combinations
from math import comb, erfc, isnan, nan, sqrt
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from optimizers.errors import SettingError

Array = NDArray[np.float64]
Procedure = Literal["rank", "means"]

ALPHA = 0.05
_MOST_SPLITS = 13_000  # up to eight runs each, every split of the runs is counted
_DIGITS = 10  # values that agree this far differ only by rounding, and so tie


@dataclass(frozen=True)
class Difference:
    """Two algorithms compared on one case, such as a problem or a scenario.

    Attributes:
        first, second: `first` is the one ahead.
        p: Two-sided, corrected for the number of comparisons; None if no test was possible.
        effect: Vargha and Delaney's A: the chance that a run of `first` beats a run of `second`,
            a tie counting half.
    """

    case: str
    first: str
    second: str
    test: str
    p: float | None
    effect: float

    @property
    def significant(self) -> bool:
        return self.p is not None and self.p < ALPHA

    @property
    def magnitude(self) -> str:
        """The effect in Vargha and Delaney's words."""
        levels = ((0.71, "large"), (0.64, "medium"), (0.56, "small"))
        return next((word for least, word in levels if self.effect >= least), "negligible")


def differences(
    cases: Mapping[str, Mapping[str, ArrayLike]], procedure: Procedure = "rank"
) -> list[Difference]:
    """Test every pair of algorithms in every case. Smaller values are better, and NaN is worst.

    "rank" is Mann and Whitney's test, with Holm's correction over all pairs of all cases.
    "means" is, within each case, Levene's test and then Tukey's or, if the variances differ,
    Tamhane's T2.
    """
    if procedure not in ("rank", "means"):
        raise SettingError(f'The test is "rank" or "means", not {procedure!r}.')
    found: list[Difference] = []
    for case, samples in cases.items():
        groups = {name: _cleaned(values) for name, values in samples.items() if np.size(values)}
        if len(groups) > 1:
            found += (_by_rank if procedure == "rank" else _by_means)(case, groups)
    if procedure == "rank":
        corrected = holm([one.p for one in found if one.p is not None])
        found = [replace(one, p=float(p)) for one, p in zip(found, corrected, strict=True)]
    return found


def holm(p_values: Sequence[float]) -> Array:
    """Holm's step-down correction, in the order given."""
    order = np.argsort(p_values)
    corrected = np.empty(len(order))
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    corrected[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return corrected


def effect_size(a: Array, b: Array) -> float:
    """The chance that a value of `a` is below one of `b`, a tie counting half."""
    ordered = np.sort(b)
    not_above = np.searchsorted(ordered, a, "left") + np.searchsorted(ordered, a, "right")
    return float(1 - not_above.mean() / (2 * len(b)))


def least_p(runs: int, other_runs: int) -> float:
    """The smallest p that a rank test of so many runs can give."""
    return (1 + (runs == other_runs)) / comb(runs + other_runs, runs)


def rank_test(a: Array, b: Array) -> float:
    """The two-sided p of Mann and Whitney's U test: exact for few runs, even with ties.

    SciPy's takes the normal approximation for ties, which flatters a few runs, and importing it
    would add most of a second to every experiment.
    """
    _, value, ties = np.unique(np.concatenate([a, b]), return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties - 1) / 2)[value] - (len(value) + 1) / 2  # centred on 0
    observed = abs(ranks[: len(a)].sum())
    if not observed:
        return 1.0
    if comb(len(ranks), len(a)) <= _MOST_SPLITS:
        return float(np.mean(np.abs(ranks[_splits(len(a), len(b))].sum(axis=1)) >= observed))
    variance = len(a) * len(b) * ranks.var() / (len(ranks) - 1)
    return max(erfc((observed - 0.5) / sqrt(2 * variance)), least_p(len(a), len(b)))


def sign_test(leads: Array) -> float:
    """The two-sided p that differences are as often above 0 as below. Zeros are left out."""
    above, below = int((leads > 0).sum()), int((leads < 0).sum())
    tail = sum(comb(above + below, k) for k in range(min(above, below) + 1))
    return min(1.0, 2 * tail / 2 ** (above + below))


def friedman(losses: Array) -> tuple[Array, float | None]:
    """The mean ranks (k,), from 1 for the best, of k algorithms' losses (n, k) on n problems.

    Also the p of Friedman's test that they rank alike, by chi-squared and corrected for ties, or
    None for a single problem. SciPy's takes no fewer than three algorithms, and gives no ranks.
    """
    from scipy.special import chdtrc

    n, k = losses.shape
    behind = losses[:, :, None] > losses[:, None]
    ranks = (behind.sum(axis=2) - behind.sum(axis=1)) / 2  # centred on 0
    means, scatter = ranks.mean(axis=0) + (k + 1) / 2, np.square(ranks).sum()
    if n < 2 or not scatter:
        return means, None if n < 2 else 1.0
    return means, float(chdtrc(k - 1, (k - 1) * np.square(ranks.sum(axis=0)).sum() / scatter))


@cache
def _splits(first: int, second: int) -> NDArray[np.intp]:
    return np.array(list(combinations(range(first + second), first)))


def tamhane_t2(a: Array, b: Array, pairs: int) -> float:
    """Welch's t-test, with Sidak's correction for `pairs` comparisons."""
    from scipy import stats

    if not np.ptp(a) and not np.ptp(b):
        return float(a[0] == b[0])
    p = stats.ttest_ind(a, b, equal_var=False).pvalue
    return float(-np.expm1(pairs * np.log1p(-p))) if p < 1 else 1.0


def _cleaned(values: ArrayLike) -> Array:
    numbers = np.asarray(values, dtype=float)
    return np.array([np.inf if isnan(x) else float(f"{x:.{_DIGITS}e}") for x in numbers])


def _by_rank(case: str, groups: dict[str, Array]) -> list[Difference]:
    found = []
    for pair in combinations(groups, 2):
        first, second = pair if effect_size(groups[pair[0]], groups[pair[1]]) >= 0.5 else pair[::-1]
        a, b = groups[first], groups[second]
        test = "Mann-Whitney with Holm"
        found.append(Difference(case, first, second, test, rank_test(a, b), effect_size(a, b)))
    return found


def _by_means(case: str, groups: dict[str, Array]) -> list[Difference]:
    from scipy import stats

    usable = {name: x for name, x in groups.items() if len(x) > 1 and np.isfinite(x).all()}
    names, samples = list(usable), list(usable.values())
    found = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about samples that do not vary, which are provided for
        levene = stats.levene(*samples, center="mean").pvalue if len(samples) > 1 else nan
        tukey = stats.tukey_hsd(*samples).pvalue if levene >= ALPHA else None
        for first, second in combinations(sorted(groups, key=lambda x: groups[x].mean()), 2):
            a, b = groups[first], groups[second]
            if first not in usable or second not in usable:
                test, p = "none", None
            elif tukey is None:
                test, p = "Tamhane T2", tamhane_t2(a, b, comb(len(names), 2))
            else:
                test, p = "Tukey", float(tukey[names.index(first), names.index(second)])
            found.append(Difference(case, first, second, test, p, effect_size(a, b)))
    return found
