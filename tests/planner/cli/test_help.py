import re

import click
import pytest
from click.testing import CliRunner

from planner.cli.main import main


def sections(name):
    """The first flag of each option, by heading."""
    text = CliRunner().invoke(main, [name, "--help"]).stdout
    _, *parts = re.split(r"^(\S.*):$", text, flags=re.MULTILINE)
    flags = [re.findall(r"^  (?:-h, )?(--[\w-]+)", part, re.MULTILINE) for part in parts[1::2]]
    return dict(zip(parts[::2], flags, strict=True))


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("solve", ["--start", "--goal", "--radius", "--min-turn-radius", "--out"]),
        ("batch", ["--shortest-only", "--radius", "--min-turn-radius", "--max-paths", "--out"]),
    ],
)
def test_help_begins_with_five_flags(name, first):
    found = sections(name)
    assert next(iter(found.items())) == ("Most used", first)
    assert {"--snap", "--goal-heading"} <= set(found["Stops"])
    assert "--reverse" in found["How the robot moves"]
    assert found["Other options"] == ["--json", "--help"]


@pytest.mark.parametrize("name", ["solve", "batch", "check", "compare", "ros"])
def test_long_help_has_every_flag_once_under_a_heading(name):
    found = sections(name)
    assert len(found["Most used"]) == 5
    options = main.get_command(click.Context(main), name).params
    flags = [each.opts[0] for each in options if isinstance(each, click.Option)]
    assert sorted(flag for own in found.values() for flag in own) == sorted([*flags, "--help"])
