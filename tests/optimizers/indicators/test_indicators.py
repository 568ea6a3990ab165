from math import inf, isnan, sqrt

import moocore
import numpy as np
import pytest
from pymoo.indicators.gd import GD
from pymoo.indicators.hv import HV
from pymoo.indicators.igd import IGD
from pymoo.indicators.igd_plus import IGDPlus
from pymoo.indicators.spacing import SpacingIndicator
from scipy.spatial.distance import cdist

from optimizers import indicators as ind
from optimizers.errors import SettingError
from optimizers.indicators.dominance import scaled_hypervolume

LINE = np.array([[0, 4], [1, 3], [2, 2], [3, 1], [4, 0]])


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_agreement_with_pymoo_and_brute_force(objectives):
    rng = np.random.default_rng(objectives)
    F, reference = rng.random((60, objectives)), rng.random((5000, objectives))
    corner = np.full(objectives, 0.9)
    assert ind.gd_mean(F, reference) == pytest.approx(GD(reference)(F))
    assert ind.igd(F, reference) == pytest.approx(IGD(reference)(F))
    assert ind.igd_plus(F, reference) == pytest.approx(IGDPlus(reference)(F))
    assert ind.hypervolume(F, corner) == pytest.approx(HV(ref_point=corner)(F))
    assert ind.spacing(F) == pytest.approx(SpacingIndicator()(F) * sqrt(60 / 59))
    nearest = cdist(F, reference).min(axis=1)
    assert ind.gd_rss(F, reference) == pytest.approx(np.linalg.norm(nearest) / 60)
    covered = (F[:, None] <= reference).all(axis=2).any(axis=0)
    assert ind.set_coverage(F, reference) == covered.mean()


def test_the_two_generational_distances_differ():
    F, reference = [[3, 0], [0, 4]], [[0, 0]]
    assert (ind.gd_mean(F, reference), ind.gd_rss(F, reference)) == (3.5, 2.5)
    assert ind.igd(F, reference) == 3
    assert ind.igd_plus([[3, -4]], reference) == 3


def test_tiny_distances_far_from_the_origin_survive():
    assert ind.gd_rss([[1e6, 1e-9]], [[1e6, 0]]) == pytest.approx(1e-9)


def test_hypervolume_by_hand():
    assert ind.hypervolume([[1, 3], [2, 1], [9, 0]], [4, 4]) == 7
    assert ind.hypervolume([[5, 5]], [4, 4]) == 0
    assert scaled_hypervolume([[2, 20]], LINE * [1, 10]) == pytest.approx((0.6 / 1.1) ** 2)


def test_the_many_objective_estimate_is_close_and_repeats():
    F, corner = np.random.default_rng(0).random((15, 8)) * 0.7, np.ones(8)
    estimate = ind.hypervolume(F, corner)
    assert estimate == pytest.approx(moocore.hypervolume(F, corner), rel=0.02)
    assert estimate == ind.hypervolume(F, corner)


def test_spread_by_hand():
    assert ind.spacing(LINE) == 0
    assert ind.spacing(LINE[[0, 1, 4]]) == pytest.approx(np.std([2, 2, 6], ddof=1))
    assert ind.maximum_spread([[-1, 4], [2, 3]], LINE) == pytest.approx(sqrt((1 / 4 + 1 / 16) / 2))
    assert ind.maximum_spread(LINE + 10, LINE) == 0


def test_equal_points_are_covered_but_still_correct():
    F = [[1, 3], [2, 2.5], [0.5, 3.2], [5, 5]]
    assert ind.set_coverage(LINE, F) == 3 / 4
    assert ind.set_coverage(F, LINE) == 1 / 5
    assert ind.correctness(F, LINE) == 2 / 4


def test_a_reference_point_is_claimed_once():
    assert ind.coverness(LINE, LINE) == 1
    assert ind.coverness([[0, 4]] * 5, LINE) == pytest.approx(1 / 5)
    # Halfway is 0.177 from both neighbours, within 1/5, so the second copy takes the other.
    assert ind.coverness([[0.5, 3.5]] * 3 + [[4, 4]] * 2, LINE) == pytest.approx(2 / 5)


def test_diversity_metric_by_axes():
    assert ind.diversity_metric(LINE, LINE) == 1
    assert ind.diversity_metric(LINE[::2], LINE, 5) == pytest.approx(0.718)
    assert ind.diversity_metric(LINE + 9, LINE, 5) == pytest.approx(0.2)


def test_diversity_metric_on_a_full_grid():
    # Along one axis of a 3 x 3 grid, a corner scores 0.5 + 0.5 and the centre 0.5 + 0.75 + 0.5.
    assert ind.diversity_metric([[2, 2]], LINE[::2], 3, "grid") == pytest.approx(1.75 / 3.75)
    with pytest.raises(SettingError, match="divisions"):
        ind.diversity_metric(np.eye(10), np.eye(10), 10, "grid")


def test_targets():
    assert ind.success_rate([0.1, 0.5, np.nan, 0.2], 0.2) == 0.5
    assert ind.evaluations_to_target([10, 20, 30], [5, 1, 0], 1) == 20
    assert ind.evaluations_to_target([10], [5], 1) == inf


def test_an_empty_front_is_the_worst():
    for distance in (ind.gd_mean, ind.gd_rss, ind.igd, ind.igd_plus):
        assert distance([], LINE) == inf
    for share in (ind.maximum_spread, ind.correctness, ind.coverness, ind.set_coverage):
        assert share([], LINE) == 0
    assert ind.hypervolume([], [1, 1]) == 0
    assert isnan(ind.spacing([[1, 1]]))


@pytest.mark.parametrize(
    ("F", "reference"), [([[1, 2, 3]], LINE), ([1, 2], LINE), ([[np.nan, 1]], LINE), (LINE, [])]
)
def test_malformed_fronts_are_refused(F, reference):
    with pytest.raises(SettingError):
        ind.igd(F, reference)


def test_scaled_igd_sees_an_error_in_the_objective_of_small_range():
    reference = np.array([[0, 0.001], [100, 0]])
    assert ind.scaled_igd(np.add(reference, [0, 0.0005]), reference) == pytest.approx(0.5)
