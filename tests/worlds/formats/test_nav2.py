"""The robot in a Nav2 parameter file."""

import math

import pytest

from tests.worlds.formats.samples import NAV2, SCENARIO, write
from worlds.errors import InputError, MapWarning
from worlds.formats.nav2.params import read_params
from worlds.formats.scenario_file import from_dict


def node(name, parameters):
    return f"{name}:\n  ros__parameters: {{{parameters}}}\n"


def controller(parameters):
    return node("controller_server", f"FollowPath: {{{parameters}}}")


@pytest.fixture
def read(tmp_path):
    return lambda text, suffix="": read_params(f"{write(tmp_path / 'p.yaml', text)}{suffix}")


def test_the_strictest_limits_are_taken_and_each_disagreement_is_named(read):
    params = read(NAV2)
    assert params.robot == {
        "footprint": ((0.5, 0.25), (0.5, -0.25), (-0.2, -0.25), (-0.2, 0.25)),
        "margin": 0.03,
        "min_turn_radius": 0.9,
        "reverse": True,
        "turn_in_place": False,
        "max_speed": 0.8,
        "max_reverse_speed": 0.3,
        "max_acceleration": 1.5,
        "max_turn_rate_deg": math.degrees(1.9),
    }
    assert [doubt.partition(" is ")[0] for doubt in params.doubts] == [
        "the body",
        "margin",
        "min_turn_radius",
        "max_speed",
    ]
    assert "0.8 by velocity_smoother.max_velocity, but 1 by controller_server" in params.doubts[3]


@pytest.mark.parametrize(
    ("text", "robot"),
    [
        (
            controller("plugin: dwb_core::DWBLocalPlanner, min_vel_x: 0.0, max_vel_x: 0.26")
            + node("velocity_smoother", "min_velocity: [-0.26, 0.0, 0.0]"),
            {"reverse": False, "turn_in_place": True, "max_speed": 0.26},
        ),
        (
            controller(
                "plugin: nav2_mppi_controller::MPPIController, motion_model: DiffDrive, "
                "AckermannConstraints: {min_turning_r: 0.2}"
            ),
            {"turn_in_place": True},
        ),
        (
            controller(
                "plugin: nav2_mppi_controller::MPPIController, motion_model: car, "
                "car: {plugin: 'mppi::AckermannMotionModel', min_turning_r: 2}"
            ),
            {"turn_in_place": False, "min_turn_radius": 2},
        ),
        (
            controller(
                "plugin: nav2_rotation_shim_controller::RotationShimController, "
                "primary_controller: RegulatedPurePursuitController, desired_linear_vel: 0.4, "
                "use_rotate_to_heading: false"
            ),
            {"reverse": False, "turn_in_place": True, "max_speed": 0.4},
        ),
        (
            controller(
                "plugin: RotationShimController, "
                "primary_controller: {plugin: RegulatedPurePursuitController, max_linear_vel: 2}"
            ),
            {"reverse": False, "turn_in_place": True, "max_speed": 2},
        ),
        (
            controller("plugin: TebLocalPlannerROS, min_turning_radius: 1, max_vel_x_backwards: 2"),
            {"reverse": True, "turn_in_place": False, "min_turn_radius": 1, "max_reverse_speed": 2},
        ),
        (
            node("planner_server", "planner_plugins: [A], A.plugin: smac/SmacPlannerHybrid"),
            {"reverse": False, "min_turn_radius": 0.4},
        ),
        (
            node(
                "planner_server",
                "GridBased: {plugin: SmacPlannerLattice, allow_reverse_expansion: True, "
                "lattice_filepath: 5cm_resolution/0.5m_turning_radius/diff/output.json}",
            ),
            {"reverse": True, "min_turn_radius": 0.5},
        ),
        (
            node("velocity_smoother", "max_velocity: [1, 0, 0, 0, 0, 3.141592653589793]"),
            {"max_speed": 1, "max_turn_rate_deg": 180},
        ),
    ],
    ids=["dwb", "mppi", "mppi car", "shim", "nested shim", "teb", "hybrid", "lattice", "six axes"],
)
def test_each_plugins_own_words(read, text, robot):
    assert read(text).robot == robot


@pytest.mark.parametrize(
    "text",
    [
        node("/**", "robot_radius: 0.3"),
        node("/tb1/global_costmap/global_costmap", "robot_radius: 0.3, footprint: '[]'"),
        node("/**/global_costmap/global_costmap", "robot_radius: 0.3")
        + node("/**", "robot_radius: 9"),
        node("local_costmap", "robot_radius: 9") + node("local_costmap", "robot_radius: 0.3"),
        "shared: &a {robot_radius: 0.3}\n" + node("global_costmap", "<<: *a"),
    ],
)
def test_namespaces_wildcards_and_repeats(read, text):
    assert read(text).robot == {"radius": 0.3, "margin": 0.01}


def test_one_of_several_robots_must_be_chosen(read):
    text = "".join(node(f"r{n}/global_costmap", f"robot_radius: {n}") for n in (1, 2))
    with pytest.raises(InputError, match=r"different robots: r1, r2.*p\.yaml:r1"):
        read(text)
    assert read(text, ":r2").robot["radius"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("image: map.pgm", "says nothing of a robot"),
        (node("global_costmap", "robot_radius: $(var r)"), "robot_radius: is left for a launch"),
        (node("global_costmap", "footprint: '[[1, 1], [2, 2]]'"), "footprint: needs at least 3"),
        (node("velocity_smoother", "max_accel: 2"), "max_accel: expected"),
    ],
)
def test_a_fault_names_the_file_and_the_parameter(read, text, message):
    with pytest.raises(InputError, match=f"p.yaml: .*{message}"):
        read(text)


def test_a_speed_filter_on_another_scale_is_doubted(read):
    info = node("speed_info_server", "type: 2, base: 0.0, multiplier: 0.01")
    assert "scales a speed mask" in read(NAV2 + info).doubts[0]


def test_an_unknown_controller_is_doubted(read):
    params = read(node("global_costmap", "robot_radius: 1") + controller("plugin: my::Own, v: 2"))
    assert params.doubts[0].startswith("controller_server.FollowPath is no controller")


def test_the_file_overrides_a_scenario_and_keywords_override_the_file(tmp_path):
    with pytest.warns(MapWarning, match="The first was taken"):
        robot = from_dict(SCENARIO, nav2_params=write(tmp_path / "p.yaml", NAV2), radius=2).robot
    assert (robot.radius, robot.footprint, robot.margin, robot.max_speed) == (2, None, 0.03, 0.8)
