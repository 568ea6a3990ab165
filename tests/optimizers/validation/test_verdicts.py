"""Each verdict, on samples whose answer is plain."""

from math import inf, nan

import pytest

from optimizers.validation.papers import Cause, Claim, Paper, Setup, Trial
from optimizers.validation.verdicts import judge, mean

SPREAD = {"igd": 0.01, "igd_limit": 0.2, "points": 100}
RUN = Setup("zdt1", "nsga2")


def first_row(figures, *runs, setup=RUN, **paper):
    return judge(Paper("key", "", "", [Trial("A", setup, figures)], **paper), [runs])[0]


@pytest.mark.parametrize(
    ("measure", "measured", "verdict"),
    [
        ("gd", 0.1, "met"),
        ("gd", 0.4, "met"),
        ("gd", 0.8, "reproduced"),
        ("gd", 0.81, "not reproduced"),
        ("gd", nan, "not reproduced"),
        ("coverness", 0.5, "met"),
        ("coverness", 0.2, "reproduced"),
        ("coverness", 0.19, "not reproduced"),
        ("scaled_igd", 0.4, "holds"),
        ("scaled_igd", 0.41, "fails"),
    ],
)
def test_a_mean_is_met_reproduced_within_twice_or_missed(measure, measured, verdict):
    assert first_row({measure: 0.4}, SPREAD | {measure: measured}).verdict == verdict


def test_a_perfect_gd_does_not_pass_without_igd():
    narrow = {"gd": 0, "igd": 0.5, "igd_limit": 0.2, "points": 9}
    row = first_row({"gd": 0.1}, narrow)
    assert row.verdict == "not reproduced" and "IGD" in row.cause
    assert first_row({"gd": 0.1, "igd": 0.24}, narrow).verdict == "not reproduced"
    assert first_row({"gd": 0.1, "igd": 0.25}, narrow).verdict == "met"
    assert first_row({"gd": 0.1, "igd": 9}, narrow | {"points": 1}).verdict == "not reproduced"


def test_failed_runs_add_to_the_cost_of_a_success():
    won, lost = {"success": 1, "cost": 100}, {"success": 0, "cost": 1000}
    assert mean([won, won, lost], "cost") == 600
    assert mean([lost], "cost") == inf


def test_figures_that_cannot_be_tested_get_no_verdict():
    quoted = first_row({"gd": 0.1}, setup=Setup("zdt1"))
    assert (quoted.verdict, quoted.measured) == ("quoted", None)
    assert first_row({"length": 9}, {"length": 1}, comparable=False).verdict == "other map"


def test_only_a_miss_gets_its_cause():
    causes = [Cause("other", problems=["zdt2"]), Cause("this", names=["A"], measures=["gd"])]
    assert first_row({"gd": 0.1}, SPREAD | {"gd": 1}, causes=causes).cause == "this"
    assert first_row({"gd": 0.1}, SPREAD | {"gd": 0}, causes=causes).cause == ""
    assert first_row({"gd": 0.1}, causes=causes).cause == "Every run failed."


@pytest.mark.parametrize(
    ("measure", "own", "verdict"),
    [
        ("spacing", [1, 2, 3, 4], "holds"),
        ("spacing", [1, 2, 3, 9], "undecided"),
        ("spacing", [9, 10, 11, nan], "fails"),
        ("spacing", [], "undecided"),
        ("maximum_spread", [1, 2, 3, 4], "fails"),
        ("maximum_spread", [9, 10, 11, 12], "holds"),
    ],
)
def test_a_claim_needs_a_significant_difference_the_right_way(measure, own, verdict):
    trials = [Trial("A", RUN, {}), Trial("B", RUN, {})]
    samples = [[{measure: value} for value in values] for values in (own, [5, 6, 7, 8])]
    [row] = judge(Paper("key", "", "", trials, [Claim(measure, "A", "B")]), samples)
    assert (row.verdict, row.rival, row.rival_measured) == (verdict, "B", 6.5)
