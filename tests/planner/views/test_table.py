from dataclasses import replace

from planner.views.table import print_plan
from tests.planner import plans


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
