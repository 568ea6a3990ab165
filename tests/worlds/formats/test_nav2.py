"""The robot in a Nav2 parameter file."""

import json
import math
from pathlib import Path

import pytest

import worlds
from tests.worlds.formats.samples import NAV2, ROS, SCENARIO, image_bytes, write
from worlds.errors import InputError, MapWarning
from worlds.formats.nav2.params import read_params
from worlds.formats.scenario_file import from_dict

FILES = Path(__file__).parents[2] / "data/nav2"
SPOT_TURNS = math.degrees(1.8)
SPIN_UP = {"max_turn_acceleration_deg": math.degrees(3.2)}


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
        "reverse_penalty": 2,
        "room": 0.32,
        **SPIN_UP,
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
            {"reverse": False, "turn_in_place": True, "max_speed": 0.26}
            | {"max_acceleration": 2.5, "max_turn_rate_deg": math.degrees(2.5), **SPIN_UP},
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
            {
                "reverse": False,
                "turn_in_place": True,
                "max_speed": 0.4,
                "max_turn_rate_deg": SPOT_TURNS,
                **SPIN_UP,
            },
        ),
        (
            controller(
                "plugin: RotationShimController, "
                "primary_controller: {plugin: RegulatedPurePursuitController, max_linear_vel: 2}"
            ),
            {
                "reverse": False,
                "turn_in_place": True,
                "max_speed": 2,
                "max_turn_rate_deg": SPOT_TURNS,
                **SPIN_UP,
            },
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
            {"reverse": True, "min_turn_radius": 0.5, "turn_in_place": True, "reverse_penalty": 2},
        ),
        (
            node("velocity_smoother", "max_velocity: [1, 0, 0, 0, 0, 1.5707963267948966]"),
            {"max_speed": 1, "max_turn_rate_deg": 90, "max_acceleration": 2.5, **SPIN_UP},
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
        node("/**", "robot_radius: 9")
        + node("/**/global_costmap/global_costmap", "robot_radius: 0.3"),
        node("local_costmap", "robot_radius: 9") + node("local_costmap", "robot_radius: 0.3"),
        "shared: &a {robot_radius: 0.3}\n" + node("global_costmap", "<<: *a"),
    ],
)
def test_namespaces_wildcards_and_repeats(read, text):
    assert read(text).robot == {"radius": 0.3, "margin": 0.01, "room": 0.24}


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("frame-and-unknown", {"unknown": "free", "robot_frame": "rear_axle", "tolerance": 0.5}),
        ("reverse-car", {"reverse": True, "reverse_penalty": 2, "tolerance": 0.25}),
        ("lattice-own-file", {"min_turn_radius": 1.5, "turn_in_place": False}),
        ("lattice-default", {"min_turn_radius": 0.5, "turn_in_place": False}),
        ("smoother-defaults", {"max_speed": 0.5, "max_acceleration": 2.5}),
        ("smoother-defaults", {"max_turn_rate_deg": math.degrees(2.5)}),
        ("dwb-silent-min", {"reverse": False, "max_speed": 2}),
        ("rpp-both", {"reverse": False, "max_acceleration": None}),
        ("rpp-both", {"max_turn_rate_deg": SPOT_TURNS}),
        ("wildcard-last", {"radius": 0.5}),
    ],
)
def test_a_file_means_what_it_does_to_nav2(name, expected):
    params = read_params(FILES / f"{name}.yaml")
    assert {key: params.get(key) for key in expected} == expected


@pytest.mark.parametrize(
    "text",
    [
        controller("plugin: mppi, az_max: 2"),
        controller("plugin: dwb, acc_lim_theta: 3, decel_lim_theta: -2"),
        controller("plugin: teb, acc_lim_theta: 2"),
        controller("plugin: RotationShimController, max_angular_accel: 2"),
        controller("plugin: PurePursuit, use_dynamic_window: true, max_angular_decel: -2"),
        node("velocity_smoother", "max_accel: [1, 0, 2]"),
    ],
)
def test_the_angular_acceleration(read, text):
    assert read(text).robot["max_turn_acceleration_deg"] == math.degrees(2)


@pytest.mark.parametrize(
    ("text", "sideways"),
    [
        (controller("plugin: mppi, motion_model: Omni, vy_max: 0.3"), 0.3),
        (controller("plugin: mppi, motion_model: m, m.plugin: 'mppi::OmniMotionModel'"), None),
        (controller("plugin: dwb, max_vel_y: 0.4, min_vel_y: -0.3"), 0.3),
        (controller("plugin: teb, max_vel_y: 0.3"), 0.3),
        (node("velocity_smoother", "max_velocity: [1, 0.3, 1]"), 0.3),
        (
            node(
                "planner_server",
                "GridBased: {plugin: Lattice, lattice_filepath: 1m_turning_radius/omni/a.json}",
            ),
            None,
        ),
    ],
)
def test_a_holonomic_robot_is_recognised(read, text, sideways):
    robot = read(text).robot
    assert robot["holonomic"] is True and "min_turn_radius" not in robot
    assert robot.get("max_sideways_speed") == sideways


def test_a_section_that_cannot_go_sideways_overrules_one_that_can(read):
    assert "holonomic" not in read(controller("plugin: mppi, vy_max: 0.5")).robot
    omni = controller("plugin: mppi, motion_model: Omni, vy_max: 0.5")
    params = read(omni + node("velocity_smoother", "max_velocity: [1, 0, 1]"))
    assert params.robot["holonomic"] is False and "max_sideways_speed" not in params.robot
    assert "holonomic is false by velocity_smoother.max_velocity, but true" in params.doubts[0]


def test_pure_pursuit_has_limits_only_in_a_dynamic_window(read):
    text = "plugin: PurePursuit, max_linear_decel: -0.1, max_angular_vel: 1, allow_reversing: true"
    params = read(controller(f"{text}, use_dynamic_window: true"))
    assert params.get("max_acceleration") == 0.1
    assert params.get("max_turn_rate_deg") == math.degrees(1)
    assert "give --reverse" in params.doubts[0]
    robot = read(controller(f"{text}, use_rotate_to_heading: false")).robot
    assert robot == {"reverse": True, "turn_in_place": False, "max_speed": 0.5}


def test_the_smoothers_default_limits_reversing_but_does_not_allow_it(read):
    smoother = node("velocity_smoother", "use_sim_time: true")
    assert "reverse" not in read(smoother).robot
    assert read(smoother + controller("plugin: mppi, vx_min: -1")).get("max_reverse_speed") == 0.5


@pytest.mark.parametrize(("stated", "taken"), [(3.5, 3.5), (0.5, 1)])
def test_smacs_reverse_penalty(read, stated, taken):
    text = (FILES / "reverse-car.yaml").read_text().replace("penalty: 2.0", f"penalty: {stated}")
    assert read(text).robot["reverse_penalty"] == taken


@pytest.mark.parametrize(
    ("layers", "room"),
    [
        ("inflation_layer.inflation_radius: 0.7", 0.49),
        ("plugins: [a], a: {plugin: InflationLayer, inflation_radius: 1}", 0.79),
        ("plugins: [a], a: {plugin: InflationLayer, inflation_radius: 0.1}", 0),
        ("filters: [a], a: {plugin: InflationLayer, inflation_radius: 1}", 0.79),
        ("plugins: [static_layer], inflation_layer.inflation_radius: 1", None),
        ("inflation_layer: {enabled: false}", None),
        ("footprint: '[[1, .3], [1, -.3], [-1, -.3], [-1, .3]]'", 0.24),
    ],
)
def test_the_room_is_the_inflation_beyond_the_inscribed_radius(read, layers, room):
    local = node("local_costmap", "inflation_layer.inflation_radius: 5")
    assert read(local + node("global_costmap", f"robot_radius: 0.2, {layers}")).get("room") == room


def test_what_a_plan_can_do_without_may_be_left_to_a_launch_file(read):
    params = read(node("global_costmap", "robot_radius: 1, robot_base_frame: $(var frame)"))
    assert params.get("robot_frame") is None and "--robot-frame" in params.doubts[0]


@pytest.mark.parametrize(
    ("metadata", "cause"),
    [
        (None, "there is no file"),
        ([], "lattice_metadata: expected keys"),
        ({"motion_model": "diff"}, "turning_radius: expected a number"),
        ({"motion_model": "diff", "turning_radius": -1}, "turning_radius: is -1"),
        ({"motion_model": "hover", "turning_radius": 1}, "motion_model: 'hover'"),
    ],
)
def test_a_lattice_that_cannot_be_read_is_doubted(read, tmp_path, metadata, cause):
    if metadata is not None:
        write(tmp_path / "car.json", json.dumps({"lattice_metadata": metadata}))
    params = read(
        node("planner_server", "GridBased: {plugin: Lattice, lattice_filepath: car.json}")
    )
    assert params.get("min_turn_radius") is None
    assert all(part in params.doubts[0] for part in ("car.json", cause, "--min-turn-radius"))


@pytest.mark.parametrize(
    ("allowed", "tracked", "flag", "blocks"),
    [
        (True, True, None, False),
        (False, True, None, True),
        (False, False, None, False),
        (True, True, "blocked", True),
    ],
)
def test_unknown_cells_are_read_as_nav2_would(tmp_path, allowed, tracked, flag, blocks):
    text = node("global_costmap", f"track_unknown_space: {tracked}")
    text += node("planner_server", f"GridBased.allow_unknown: {allowed}")
    keys = {"nav2_params": write(tmp_path / "p.yaml", text), "unknown": flag}
    write(tmp_path / "map.pgm", image_bytes())
    grid = write(tmp_path / "map.yaml", ROS)
    task = write(tmp_path / "task.json", '{"map": "map.yaml"}')
    area = worlds.load_world(grid, unknown="blocked" if blocks else "free").solid.area
    for file in (grid, task, write(tmp_path / "outer.json", '{"map": "task.json"}')):
        assert worlds.load_world(file, **keys).solid.area == area


def test_a_scenario_keeps_its_own_word_on_unknown_cells_and_needs_none(tmp_path):
    params = FILES / "frame-and-unknown.yaml"
    assert worlds.load(FILES / "bend.json", nav2_params=params).robot.radius == 0.35
    write(tmp_path / "map.pgm", image_bytes())
    area = worlds.load_world(write(tmp_path / "map.yaml", ROS)).solid.area
    task = write(tmp_path / "t.json", '{"map": "map.yaml", "map_options": {"unknown": "blocked"}}')
    assert worlds.load_world(task, nav2_params=params).solid.area == area


def test_of_very_many_namespaces_one_must_be_chosen(read):
    text = "".join(node(f"r{n}/global_costmap", f"robot_radius: {n}") for n in range(101))
    with pytest.raises(InputError, match=r"limit of 100 namespaces.*p\.yaml:r0"):
        read(text)
    assert read(text, ":r77").robot["radius"] == 77


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (f"a: &a {'x' * 10**5}\nb: [{'*a, ' * 101}]", "10,000,000 characters"),
        (f"a: &a [{'x' * 10**5}]\nb: [{'*a, ' * 101}]", "10,000,000 characters"),
        (node("global_costmap", f"{'x' * 501}: 1"), "500 letters"),
        (
            node("/**", "a: 1, " * 1001)
            + "".join(node(f"r{n}/local_costmap", "a: 1") for n in range(100)),
            "100,000 shared parameters",
        ),
    ],
    ids=["aliased text", "aliased list", "long name", "shared"],
)
def test_a_file_that_would_swell_is_refused_with_the_limit(read, text, limit):
    with pytest.raises(InputError, match=f"p.yaml: .*limit of {limit}"):
        read(text)


def test_one_of_several_robots_must_be_chosen(read):
    text = "".join(node(f"r{n}/global_costmap", f"robot_radius: {n}") for n in (1, 2))
    with pytest.raises(InputError, match=r"different robots: r1, r2.*p\.yaml:r1"):
        read(text)
    assert read(text, ":r2").robot["radius"] == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a:\n\tb: 1\n  c: 2", "not tabs"),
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


def test_a_tab_among_spaces_is_warned_of_since_it_can_move_a_parameter(read):
    with pytest.warns(MapWarning, match="p.yaml: line 6 is indented with a tab"):
        assert (
            read(NAV2.replace("      footprint_padding", "\tfootprint_padding")).get("margin")
            == 0.01
        )


def test_an_unknown_controller_is_doubted(read):
    params = read(node("global_costmap", "robot_radius: 1") + controller("plugin: my::Own, v: 2"))
    assert params.doubts[0].startswith("controller_server.FollowPath is no controller")


def test_the_file_overrides_a_scenario_and_keywords_override_the_file(tmp_path):
    with pytest.warns(MapWarning, match="The first was taken"):
        robot = from_dict(SCENARIO, nav2_params=write(tmp_path / "p.yaml", NAV2), radius=2).robot
    assert (robot.radius, robot.footprint, robot.margin, robot.max_speed) == (2, None, 0.03, 0.8)
