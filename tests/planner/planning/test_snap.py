from pathlib import Path

import pytest

import planner
from worlds.errors import MapWarning

DEAD_END = planner.load(Path(__file__).parents[2] / "data/choices/snap-dead-end.json")


def test_a_goal_with_its_back_to_a_wall_is_snapped_to_where_a_car_can_turn_into_it():
    with pytest.warns(MapWarning, match="the goal .* was moved"):
        plan = planner.solve(DEAD_END, snap=1.5, max_paths=1, prefer="shortest")
    # The wall is at 10. The robot's radius is 0.3, and it takes 0.5 more to turn.
    assert 9.1 < plan.scenario.goal[0] < 9.2
    assert plan.best.points[-1] == pytest.approx(plan.scenario.goal)
    assert plan.best.length == pytest.approx(8.8, rel=0.02)


@pytest.mark.parametrize("snap", [-1, float("nan"), "far"])
def test_a_bad_distance_is_refused_by_name(snap):
    with pytest.raises(planner.InputError, match=r"snap-dead-end\.json: snap: "):
        planner.Planner(DEAD_END).solve(snap=snap)
