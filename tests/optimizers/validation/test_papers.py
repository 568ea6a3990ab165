"""The published data hangs together, and a run measures what it should."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from optimizers import SettingError, get_problem
from optimizers.algorithms import registry
from optimizers.experiments.runner import Runner
from optimizers.indicators import gd_mean
from optimizers.validation.papers import (
    MEASURES,
    PAPERS,
    Paper,
    Setup,
    Trial,
    load_paper,
    published,
)
from optimizers.validation.rerun import rerun
from optimizers.validation.run import front_measures, trial_run
from optimizers.validation.samples import Evidence
from optimizers.validation.verdicts import judge


@pytest.mark.parametrize("key", PAPERS)
def test_every_trial_can_run_and_every_claim_and_cause_has_a_subject(key):
    paper = load_paper(key)
    for trial in paper.trials:
        setup = trial.setup
        if setup.algorithm is None:
            assert trial.name in ("AMOPSO", "MOEPSO", "Y-L") and not trial.runs
            continue
        registry.parameters(setup.algorithm, setup.params)
        assert 0 <= trial.quick <= trial.runs and (setup.evaluations or setup.generations)
        if paper.comparable:
            get_problem(setup.problem, setup.objectives, setup.variables)
    for form in (paper.form(full=True), paper.form(full=False)):
        rows = judge(form, [Evidence(trial, []) for trial in form.trials])
        assert {row.claim for row in rows} - {""} == {claim.text for claim in paper.claims}
    names = {trial.name for trial in paper.trials}
    assert all({*claim.winners, *claim.losers} <= names for claim in paper.claims)
    assert any(claim.headline for claim in paper.claims)
    for cause in paper.causes:
        rival = next(iter(cause.rivals), None)
        assert any(cause.explains(one, name, rival) for one in paper.trials for name in MEASURES)


def test_a_case_adds_to_its_series():
    [trial] = [
        one
        for one in load_paper("isea").trials
        if (one.name, one.setup.label) == ("ISEA", "dtlz2 m=5")
    ]
    assert replace(trial.setup, params={}) == Setup("dtlz2", "isea", 5, generations=300)
    assert {"population": 100, "spread": False, "theta": 8.5}.items() <= trial.setup.params.items()
    assert (trial.figures, trial.runs) == ({"gd": 8.3e-5, "dm": 0.952, "igd": 0.183}, 30)


def test_every_setting_that_is_not_the_papers_is_stated_whether_default_or_not():
    trial = next(one for one in load_paper("apo").trials if one.name == "RMOAPO")
    ours = {"max_speed": 0.5, "max_speed_end": None, "noise": "uniform", "archive": 100}
    assert trial.chosen == ours


def test_a_setting_of_ours_that_differs_from_row_to_row_is_counted_apart():
    for key in PAPERS:
        own = [one for one in load_paper(key).trials if one.role == "own"]
        first = {one.name: one.chosen for one in own}
        assert all(one.chosen == first[one.name] for one in own)


def test_the_forms_choose_trials_and_runs():
    run, quoted = Setup("zdt1", "nsga2"), Setup("zdt1")
    trials = [Trial("a", run, {}, 30, 3), Trial("b", run, {}, 30), Trial("c", quoted, {})]
    paper = Paper("key", "", "", trials)
    assert [(one.name, one.runs) for one in paper.form(False).trials] == [("a", 3), ("c", 0)]
    assert [one.runs for one in paper.form(True).trials] == [30, 30, 0]
    assert [one.runs for one in paper.form(True, 5).trials] == [5, 5, 0]


def test_an_unknown_paper_is_named():
    with pytest.raises(SettingError, match="did you mean 'isea'"):
        load_paper("iesa")


@pytest.mark.parametrize("name", ["zdt1", "zdt2", "zdt3", "zdt4", "zdt6"])
def test_the_appendices_lie_on_the_true_fronts(name):
    fronts, true = published("wfa4mc-fronts")[name], get_problem(name).front(10_000)
    assert (len(fronts["a"]), len(fronts["b"])) == (100, 500)
    assert gd_mean(fronts["a"] + fronts["b"], true) < 1e-4


@pytest.mark.parametrize("name", ["zdt1", "zdt2", "zdt3", "schaffer2"])
def test_no_single_point_or_cluster_gets_under_the_igd_limit(name):
    front = get_problem(name).front(100)
    for F in [*front[::20, None], front[[50]] + 1, front[48:52]]:
        found = front_measures(F, name)
        assert found["igd"] > found["igd_limit"]
    for F in (front, front[::10], front + 1):
        found = front_measures(F, name)
        assert found["igd"] < found["igd_limit"]


def test_gd_on_a_sphere_is_exact():
    F = 1.1 * np.array([[0.6, 0.8, 0], [0, 0, 1], [0, 0.6, 0.8], [0.28, 0, 0.96]])
    assert front_measures(F, "dtlz2", 3)["gd"] == pytest.approx(0.05)


def test_a_run_to_a_target_counts_its_evaluations():
    def run(target):
        return trial_run(Setup("xsin", "qgses", evaluations=300, target=target), 1, [], None)

    assert run(-1.0) == {"success": 0, "cost": 300}
    assert run(1.0) == {"success": 1, "cost": 4}


def test_runs_have_their_own_seeds_and_a_failure_loses_nothing_else():
    good, bad = Setup("zdt1", "nsga2", generations=2), Setup("nowhere", "nsga2", generations=2)
    paper = Paper("key", "", "", [Trial("a", good, {"gd_a": 1}, 2), Trial("b", bad, {}, 1)])
    found = rerun([paper], Runner(workers=1), seed=7)
    first, second = found.evidence["key"]
    assert first.runs == [trial_run(good, seed, ["gd_a"], None) for seed in (7, 8)]
    assert first.runs[0]["gd_a"] != first.runs[1]["gd_a"]
    assert len(first.control) == 10 and first.by_chance.mean("igd") > 1
    assert second.runs == [] and found.failures[0].label == "b on nowhere, seed 7"


def test_the_diversity_metric_is_near_that_of_the_isea_paper():
    setup = Setup("dtlz2", "isea", 3, generations=150, params={"theta": 2.4, "spread": False})
    assert trial_run(setup, 1, ["dm"], None)["dm"] == pytest.approx(0.974, rel=0.12)


def test_the_page_opens_with_the_headlines_of_its_generated_tables():
    docs = Path(__file__).parents[3] / "docs"
    page = " ".join((docs / "validation.md").read_text("utf-8").split())
    tables = (docs / "validation-tables.md").read_text("utf-8")
    headlines = [line for line in tables.splitlines() if line.startswith("- **")]
    assert len(headlines) == len(PAPERS) and all(line in page for line in headlines)
    assert all(claim.text in tables for key in PAPERS for claim in load_paper(key).claims)
