from math import inf, nan

import numpy as np
import pytest
from scipy import stats

from optimizers.experiments.statistics import (
    differences,
    effect_size,
    friedman,
    holm,
    rank_test,
    sign_test,
    tamhane_t2,
)
from optimizers.experiments.verdict import verdict

TEN = np.arange(10.0)


def judged(procedure="rank", **samples):
    return differences({"case": samples}, procedure)


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.7]).tolist() == [1, 1]


def test_effect_size_counts_pairings():
    a, b = np.random.default_rng(0).integers(5, size=(2, 30))
    assert effect_size(a, b) == pytest.approx(np.mean((a[:, None] < b) + (a[:, None] == b) / 2))


def test_few_runs_get_the_exact_p_even_with_ties():
    (apart,) = judged(a=[5, 6, 7, 8], b=[1, 2, 3, 4])
    assert (apart.first, apart.effect, apart.p) == ("b", 1, pytest.approx(2 / 70))
    (tied,) = judged(a=[0, 0, 0], b=[1, 1, 1])
    assert tied.p == pytest.approx(2 / 20) and not tied.significant


@pytest.mark.parametrize("sizes", [(3, 9), (8, 8), (20, 20), (15, 40)])
def test_the_rank_test_agrees_with_scipy(sizes):
    rng = np.random.default_rng(sizes)
    for _ in range(10):
        a, b = rng.random(sizes[0]), rng.random(sizes[1]) + 0.1
        if sizes[0] > 8:
            a, b = a.round(1), b.round(1)  # ties, where SciPy approximates as we do
        assert rank_test(a, b) == pytest.approx(stats.mannwhitneyu(a, b).pvalue)


def test_the_correction_spans_all_cases():
    alone = judged(a=TEN, b=TEN + 5)[0].p
    assert alone == pytest.approx(stats.mannwhitneyu(TEN, TEN + 5).pvalue)
    both = differences({"x": {"a": TEN, "b": TEN + 5}, "y": {"a": TEN, "b": TEN}})
    assert [one.p for one in both] == pytest.approx([2 * alone, 1])


def test_rounding_noise_ties_and_missing_values_lose():
    assert judged(a=[0.3] * 20, b=[0.1 + 0.2] * 20)[0].p == 1
    (one,) = judged(a=[nan, inf] * 5, b=TEN)
    assert (one.first, one.significant) == ("b", True)


def test_equal_algorithms_are_seldom_told_apart():
    rng = np.random.default_rng(1)
    trials = [judged(**dict(zip("abc", rng.random((3, 12)), strict=True))) for _ in range(150)]
    assert np.mean([any(one.significant for one in found) for found in trials]) < 0.08


def test_equal_variances_take_tukey_which_for_two_is_the_t_test():
    (one,) = judged("means", a=TEN + 3, b=TEN)
    assert (one.test, one.first) == ("Tukey", "b")
    assert one.p == pytest.approx(stats.ttest_ind(TEN + 3, TEN).pvalue)


def test_unequal_variances_take_tamhane():
    found = judged("means", a=TEN, b=TEN * 20, c=TEN + 1)
    (one,) = [one for one in found if (one.first, one.second) == ("a", "b")]
    u = np.array([1, 400]) * TEN.var(ddof=1) / 10
    welch = 2 * stats.t.sf(85.5 / np.sqrt(u.sum()), 9 * u.sum() ** 2 / (u**2).sum())
    assert (one.test, one.p) == ("Tamhane T2", pytest.approx(1 - (1 - welch) ** 3))


def test_samples_that_do_not_vary():
    assert tamhane_t2(np.ones(3), np.ones(3), 1) == 1
    assert judged("means", a=[1, 1], b=[2, 2])[0].p == 0
    assert "cannot be tested" in verdict(judged("means", a=[1, inf], b=[2, 3]), "IGD")


def test_verdicts():
    assert verdict(judged(slow=TEN + 5, fast=TEN), "IGD") == (
        "fast is better than slow in IGD (p = 0.0051, Mann-Whitney with Holm). "
        "The effect is large: a run of fast beats a run of slow 88% of the time."
    )
    assert verdict(judged(a=TEN, b=TEN), "IGD") == (
        "There is no significant difference in IGD between a and b (p = 1, Mann-Whitney with Holm)."
    )
    several = verdict(judged(a=TEN + 50, b=TEN + 0.5, c=TEN, d=TEN + 20), "IGD")
    assert "c is better than a and d" in several and "between c and b" in several
    assert verdict(judged(a=TEN), "IGD") == ""


def test_the_sign_test_agrees_with_scipy_and_leaves_out_ties():
    leads = np.array([1.0] * 9 + [-np.inf] * 2 + [0.0] * 5)
    assert sign_test(leads) == pytest.approx(stats.binomtest(9, 11).pvalue)
    assert sign_test(np.zeros(3)) == 1


def test_friedmans_ranks_and_test_are_scipys_with_ties_and_failures():
    losses = np.array([[1, 2, 3], [1, 1, 2], [2, np.inf, np.inf], [3, 1, 2], [1, 3, 2]])
    ranks, p = friedman(losses)
    assert ranks == pytest.approx(stats.rankdata(losses, axis=1).mean(axis=0))
    assert p == pytest.approx(stats.friedmanchisquare(*losses.clip(max=9).T).pvalue)
    assert friedman(losses[:1])[1] is None and friedman(np.ones((3, 2)))[1] == 1
