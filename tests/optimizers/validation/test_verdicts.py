"""Each verdict, on samples whose answer is plain."""

from math import inf, nan

import pytest

from optimizers.validation.claims import Finding
from optimizers.validation.papers import Cause, Claim, Paper, Setup, Trial
from optimizers.validation.samples import Evidence
from optimizers.validation.verdicts import judge

SPREAD = {"igd": 0.01, "igd_limit": 0.2, "points": 100}
RUN = Setup("zdt1", "nsga2")


def first_row(figures, *runs, setup=RUN, control=(), **paper):
    trial = Trial("A", setup, figures)
    return judge(Paper("key", "", "", [trial], **paper), [Evidence(trial, runs * 2, control)])[0]


def entrant(name, measure, values, figures=None, control=(), setup=RUN, **others):
    runs, control = ([SPREAD | others | {measure: x} for x in one] for one in (values, control))
    return Evidence(Trial(name, setup, figures or {}), runs, control)


def claimed(measure, *evidence, **options):
    claim = Claim("A beats B", [measure], ["A"], **{"losers": ["B"], **options})
    return [row for row in judge(Paper("key", "", "", [], [claim]), evidence) if row.claim]


@pytest.mark.parametrize(
    ("measure", "measured", "verdict"),
    [
        ("gd", 0.19, "far better"),
        ("gd", 0.2, "met"),
        ("gd", 0.4, "met"),
        ("gd", 0.8, "reproduced"),
        ("gd", 0.81, "not reproduced"),
        ("gd", nan, "not reproduced"),
        ("coverness", 0.5, "met"),
        ("coverness", 0.2, "reproduced"),
        ("coverness", 0.19, "not reproduced"),
        ("coverness", 0.81, "far better"),
    ],
)
def test_a_mean_is_met_reproduced_within_twice_or_missed(measure, measured, verdict):
    assert first_row({measure: 0.4}, SPREAD | {measure: measured}).verdict == verdict


def test_a_perfect_gd_does_not_pass_without_igd():
    narrow = {"gd": 0.06, "igd": 0.5, "igd_limit": 0.2, "points": 9}
    row = first_row({"gd": 0.1}, narrow)
    assert row.verdict == "not reproduced" and "IGD" in row.cause
    assert first_row({"gd": 0.1, "igd": 0.24}, narrow).verdict == "not reproduced"
    assert first_row({"gd": 0.1, "igd": 0.25}, narrow).verdict == "met"
    assert first_row({"gd": 0.1, "igd": 9}, narrow | {"points": 1}).verdict == "not reproduced"


def test_failed_runs_add_to_the_cost_of_a_success():
    won, lost = {"success": 1, "cost": 100}, {"success": 0, "cost": 1000}
    assert first_row({"cost": 1}, won, won, lost).measured == 600
    assert first_row({"cost": 1}, lost).measured == inf


def test_a_single_run_earns_no_verdict_on_a_figure_or_a_bound():
    once = entrant("A", "success", [1], {"success": 1})
    paper = Paper("key", "", "", [], [Claim("A succeeds", ["success"], ["A"], bound=1)])
    assert [row.verdict for row in judge(paper, [once])] == ["one run", "undecided"]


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
    [row] = claimed(measure, entrant("A", measure, own), entrant("B", measure, [5, 6, 7, 8]))
    assert (row.verdict, row.rival, row.rival_measured) == (verdict, "B", 6.5)


def test_a_pass_that_a_random_population_matches_cannot_tell_but_a_miss_stays():
    def verdict(own, chance):
        return first_row({"gd": 1}, SPREAD | {"gd": own}, control=[SPREAD | {"gd": chance}]).verdict

    assert [verdict(1, 2), verdict(1, 2.1), verdict(3, 1)] == [
        "cannot tell",
        "met",
        "not reproduced",
    ]
    rival = entrant("B", "gd", [5, 6, 7, 8])
    for chance, expected in (([4] * 4, "cannot tell"), ([9] * 4, "holds")):
        [row] = claimed("gd", entrant("A", "gd", [1] * 4, control=chance), rival)
        assert row.verdict == expected


def test_an_ordering_fails_although_both_algorithms_beat_their_figures():
    own, rival = entrant("A", "gd", [2] * 4, {"gd": 3}), entrant("B", "gd", [1] * 4, {"gd": 9})
    paper = Paper("key", "", "", [], [Claim("A beats B", ["gd"], ["A"], ["B"])])
    assert [row.verdict for row in judge(paper, [own, rival])] == ["met", "far better", "fails"]


def test_nothing_is_claimed_where_the_paper_has_the_rival_ahead():
    assert not claimed("gd", entrant("A", "gd", [1], {"gd": 3}), entrant("B", "gd", [2], {"gd": 2}))


def test_a_lead_won_by_collapsing_does_not_hold():
    [row] = claimed("gd", entrant("A", "gd", [0] * 4, igd=0.5), entrant("B", "gd", [1] * 4))
    assert row.verdict == "cannot tell" and "do not cover" in row.cause


@pytest.mark.parametrize(
    ("own", "verdict"), [([104] * 4, "holds"), ([106] * 4, "fails"), ([100], "undecided")]
)
def test_being_level_must_be_shown_and_not_just_go_unrefuted(own, verdict):
    evidence = entrant("A", "length", own), entrant("B", "length", [100] * 4)
    assert claimed("length", *evidence, margin=0.05)[0].verdict == verdict


def test_runs_are_set_against_a_quoted_mean_and_a_failure_costs_most():
    quoted = entrant("B", "cost", [], {"cost": 50}, setup=Setup("zdt1"))
    [won] = claimed("cost", entrant("A", "cost", [10] * 6, success=1), quoted)
    [lost] = claimed("cost", entrant("A", "cost", [10] * 6, success=0), quoted)
    assert (won.verdict, won.p, lost.verdict) == ("holds", 2 / 2**6, "fails")


def test_coverage_is_taken_both_ways():
    own = entrant("A", "front", [[[0, 1], [1, 0]]] * 6)
    [row] = claimed("coverage", own, entrant("B", "front", [[[0, 2], [0.5, 0.5]]] * 6))
    assert (row.measured, row.rival_measured, row.verdict) == (0.5, 0, "holds")


@pytest.mark.parametrize(("values", "verdict"), [([1, 1], "holds"), ([1, 1, 0], "fails")])
def test_a_bound_must_be_reached_in_full(values, verdict):
    [row] = claimed("success", entrant("A", "success", values), losers=[], bound=1)
    assert row.verdict == verdict


@pytest.mark.parametrize(
    ("counts", "verdict"),
    [
        ((2, 0, 1), "holds"),
        ((9, 1, 0), "in part"),
        ((1, 0, 1), "in part"),
        ((1, 2, 9), "fails"),
        ((0, 0, 3), "undecided"),
    ],
)
def test_a_claim_holds_only_if_most_comparisons_do_and_none_is_reversed(counts, verdict):
    assert Finding(Claim("", [], []), *counts).verdict == verdict


def test_a_lead_in_most_runs_does_not_hold_against_the_means():
    [row] = claimed("gd", entrant("A", "gd", [1] * 19 + [99]), entrant("B", "gd", [2] * 20))
    assert row.p < 0.05 and row.verdict == "undecided" and "means" in row.cause
