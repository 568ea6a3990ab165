import json

from click.testing import CliRunner

from optimizers.algorithms.registry import ALGORITHMS, parameters
from optimizers.problems import PROBLEMS
from planner.cli.main import main


def listed(*arguments):
    return CliRunner().invoke(main, ["list", *arguments], catch_exceptions=False)


def test_everything_is_named_within_80_columns():
    lines = listed().stdout.splitlines()
    assert {*ALGORITHMS, *PROBLEMS, "gd_rss", "gap"} <= {line.split()[0] for line in lines if line}
    assert max(map(len, lines)) <= 80


def test_the_defaults_shown_can_be_typed_back():
    for name in ALGORITHMS:
        lines = listed(name).stdout.partition("Parameters and their defaults")[2].splitlines()[1:]
        shown = dict(line.split()[0].split("=") for line in lines if line[2] != " ")
        assert set(shown) == set(vars(parameters(name)))
        assert parameters(name, shown) == parameters(name)


def test_json_and_a_misspelt_topic():
    problems = json.loads(listed("problems", "--json").stdout)["problems"]
    assert [one["variables"] for one in problems if one["name"] == "dtlz7"] == [22]
    result = listed("problem")
    assert result.exit_code == 2 and "did you mean 'problems'" in result.stderr


def test_exact_is_described_and_a_problem_or_indicator_is_pointed_to():
    runner = CliRunner()
    assert "total turn" in runner.invoke(main, ["list", "Exact"]).stdout
    assert json.loads(runner.invoke(main, ["list", "exact", "--json"]).stdout)["parameters"] == []
    assert "planner list problems" in runner.invoke(main, ["list", "zdt1"]).stderr
    assert "planner list indicators" in runner.invoke(main, ["list", "igd"]).stderr
