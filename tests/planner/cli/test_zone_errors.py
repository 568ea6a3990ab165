"""A fault in --zones says which zone has it."""

import pytest
from click.testing import CliRunner

from planner.cli.check import command

GOOD, BAD = '{"circle": [0, 0], "radius": 1, "cost": 1}', '{"polygon": [[0]], "cost": 1}'


@pytest.mark.parametrize(
    ("given", "place"),
    [
        ([f"[{GOOD}, {BAD}]"], "zones[1].polygon: point 0"),
        ([GOOD, "z.json"], "z.json: zones[2].polygon: point 0"),
        ([GOOD, BAD], """"cost": 1}': zones[0].polygon: point 0"""),
    ],
)
def test_the_zone_and_its_file_are_named(tmp_path, monkeypatch, given, place):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "z.json").write_text(f"[{GOOD}, {GOOD}, {BAD}]")
    result = CliRunner().invoke(command, ["map.json", *(f"--zones={text}" for text in given)])
    assert result.exit_code == 2 and place in result.output
