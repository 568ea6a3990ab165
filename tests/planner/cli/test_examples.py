import pytest
from click.testing import CliRunner

import worlds
from planner.cli.main import main
from planner.shipped import scenario_folder
from worlds.space.workspace import Workspace


def test_examples_are_copied_and_a_changed_one_is_kept(tmp_path):
    folder = tmp_path / "new" / "place"
    assert CliRunner().invoke(main, ["examples", str(folder)]).exit_code == 0
    assert worlds.load(folder / "lab.json").world.bounds == (-2, -2, 10, 7)
    assert (folder / "schema" / "scenario.json").exists()
    (folder / "map1.json").write_text("mine")
    (folder / "map2.json").unlink()
    again = CliRunner().invoke(main, ["examples", str(folder)])
    assert (folder / "map1.json").read_text() == "mine"
    assert "yours differs" in again.stdout and "Copied 1 file." in again.stdout


@pytest.mark.filterwarnings("error::worlds.errors.MapWarning")
@pytest.mark.parametrize(
    "path", sorted(scenario_folder().glob("*.json")), ids=lambda path: path.stem
)
def test_every_shipped_scenario_has_a_way_through(path):
    scenario = worlds.load(path)
    assert Workspace(scenario.world, scenario.robot.clearance).connect(scenario.stops)
