"""The tables of a study, on runs whose figures are set by hand."""

import pytest

from planner.experiments.bench_record import Benchmark
from planner.experiments.summary import summarise
from planner.views.experiments.overview import overview
from planner.views.experiments.table_files import latex, markdown
from planner.views.experiments.tables import in_parts, text_tables

LOW, HIGH = [1, 2, 3, 4, 5, 6], [11, 12, 13, 14, 15, 16]


def study_of(igds, front=((0, 1), (1, 0))):
    """`igds` gives, by problem and algorithm, each run's IGD; None if it found nothing."""
    names = list(next(iter(igds.values())))
    sizes = {"evaluations": 1, "objectives": 2, "variables": 1, "optimum": None}
    problems = [
        {"name": name, "indicator": "igd", "reference": "true", "front": front, **sizes}
        for name in igds
    ]
    runs = [
        {"problem": problem, "algorithm": name, "seed": seed, "evaluations": 1, "seconds": 0}
        | {"front": [], "convergence": [None]}
        | {"indicators": {"igd": x, "scaled_igd": x, "points": bool(x), "feasible": bool(x)}}
        for problem, own in igds.items()
        for name, values in own.items()
        for seed, x in enumerate(values)
    ]
    settings = {"algorithms": names, "params": {}, "runs": 6, "seed": 0, "test": "rank"}
    study = Benchmark(settings=settings, tolerance=0, problems=problems, runs=runs)
    return study.model_copy(update={"summary": summarise(study)})


def test_runs_that_found_nothing_count_as_worst_and_are_never_dropped():
    lucky, unlucky = [0.1] + [None] * 5, [*LOW[:5], None]
    study = study_of({"p": {"lucky": lucky, "steady": HIGH, "unlucky": unlucky}})
    figures = [row.indicators["igd"] for row in study.summary.rows]
    assert [(one.count, one.mean, one.median) for one in figures] == [
        (1, None, None),
        (6, 13.5, 13.5),
        (5, None, 3.5),
    ]
    table = overview(study)
    assert table.rows[0] == ["p", "none [1]", "13.50 (2.5) =", "3.500 (2.5) [5] ="]
    assert table.rows[-1] == ["Friedman rank", "3.00", "2.00", "1.00"]
    assert "counts as the worst" in text_tables(study)[0].note


def test_the_overview_marks_against_the_first_and_stresses_the_best():
    table = overview(
        study_of(
            {
                "p_1": {"a": LOW, "b": HIGH},
                "[q]": {"a": HIGH, "b": LOW},
                "r": {"a": LOW, "b": [x + 0.5 for x in LOW]},
            }
        )
    )
    assert markdown(table).splitlines()[4:9] == [
        r"| p\_1 | **3.500 (2.5)** | 13.50 (2.5) - |",
        r"| \[q\] | 13.50 (2.5) | **3.500 (2.5) +** |",
        "| r | **3.500 (2.5)** | 4.000 (2.5) = |",
        "| +/=/- |  | 1/1/1 |",
        "| Friedman rank | **1.33** | 1.67 |",
    ]
    assert r"{[}q] & 13.50 (2.5) & \textbf{3.500 (2.5) $+$} \\" in latex(table)
    assert "p = 0.56" in table.verdict  # chi-squared is 1/3
    first, second = in_parts(table, 1)
    assert second.headings == ["problem", "b"] and second.bold == {(1, 1)}
    assert first.bold == {(0, 1), (2, 1), (4, 1)}


@pytest.mark.parametrize(("extent", "offered"), [(2, False), (1000, True)])
def test_scaled_igd_is_shown_where_one_objective_would_hide_the_other(extent, offered):
    [table] = text_tables(study_of({"p": {"a": LOW}}, front=[(0, extent), (1, 0)]))
    assert ("sIGD" in table.headings) == ("scaled_igd" in table.note) == offered


def test_a_reconstruction_is_called_one():
    study = study_of({"p": {"amopso-rebuilt": LOW}})
    assert all("reconstruction" in table.note for table in (overview(study), *text_tables(study)))
