from dataclasses import replace

import pytest

from planner.views.table import print_plan
from tests.planner import plans
from tests.planner.views import passed_over
from worlds.scenario import Robot


def test_rows_are_numbered_as_the_paths_and_the_recommended_is_starred(capsys):
    print_plan(plans.polylines())
    rows = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert ["*", "0", "10.770", "0.00%", "0.761", "0", "graph"] in rows
    assert ["1", "12.000", "11.42%", "1.287", "0", "graph"] in rows


def test_a_table_of_curves_fits_80_columns_and_names_stay_text(capsys):
    print_plan(plans.curves(30, name="[red]a[/] :smile:\x1b[2J"))
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80
    assert text.startswith("[red]a[/] :smile: [2J: 30 paths")


def test_a_narrow_terminal_loses_no_digit(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    print_plan(plans.polylines())
    assert "12.000  11.42%" in capsys.readouterr().out


def test_a_partial_or_empty_plan_says_why(capsys):
    print_plan(replace(plans.polylines(), partial=True, message="Out of time."))
    print_plan(plans.unsolved())
    text = capsys.readouterr().out
    for words in ("a partial front", "Out of time.", "no path exists", "A wall parts"):
        assert words in text


def test_a_path_that_beats_the_shortest_length_takes_its_place(capsys):
    plan = plans.curves(1)
    print_plan(replace(plan, shortest_length=1.002 * plan.best.length))
    text = capsys.readouterr().out
    assert " 0.00%" in text
    assert f"over the shortest path, {plan.best.length:.3f} m, known to about 0.5%." in text


def test_the_shortest_path_of_a_point_among_polygons_is_exact(capsys):
    print_plan(plans.polylines())
    assert "* recommended. Excess is over the shortest path, 10.770 m.\n" in capsys.readouterr().out


def test_the_length_in_reverse_has_a_column_just_when_a_path_reverses(capsys):
    shunt = plans.shunt()
    print_plan(shunt)
    lines = capsys.readouterr().out.splitlines()
    end = next(line for line in lines if "reverse" in line).index("reverse") + len("reverse")
    assert next(line for line in lines if "* 0" in line)[:end].endswith(" 3.14")
    assert max(map(len, lines)) <= 80
    print_plan(plans.curves(robot=Robot(0.3, reverse=True)))
    assert "reverse" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("plan", "merit"),
    [
        (passed_over.reversing(), "reverses less"),
        (passed_over.slower(), "is faster"),
        (passed_over.cramped(), "keeps more room"),
    ],
)
def test_a_dominated_recommendation_gives_its_reason(plan, merit, capsys):
    print_plan(plan)
    assert f"* recommended: it {merit} than path 0.\n" in capsys.readouterr().out
    print_plan(replace(plan, recommended=0))
    assert "* recommended. Excess" in capsys.readouterr().out
