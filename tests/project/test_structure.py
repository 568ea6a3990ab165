"""The rules of docs/architecture.md."""

import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from planner.cli.main import COMMANDS, main

ROOT = Path(__file__).parents[2]
# Each may import only from itself and from those before it.
LAYERS = ["smoothing", "manoeuvres", "objectives", "encodings", "results", "exports", "planning"]
LAYERS += ["experiments", "views", "ros", "cli"]


def imports(folder):
    """(file, imported module) for every import under a folder, those inside functions included."""
    files = list((ROOT / folder).rglob("*.py"))
    assert files
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((file.name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{file} has a relative import"
                yield from ((file.name, f"{node.module}.{alias.name}") for alias in node.names)


def offenders(folder, forbidden):
    prefixes = tuple(f"{name}." for name in forbidden)
    return [(file, name) for file, name in imports(folder) if f"{name}.".startswith(prefixes)]


@pytest.mark.parametrize(("package", "other"), [("worlds", "optimizers"), ("optimizers", "worlds")])
def test_the_libraries_stand_alone_and_draw_nothing(package, other):
    assert not offenders(package, [other, "planner", "matplotlib", "rich", "click"])


@pytest.mark.parametrize("layer", LAYERS)
def test_data_flows_one_way_in_the_application(layer):
    later = [f"planner.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :]]
    assert not offenders(f"planner/{layer}", [*later, "tests", "benchmarks", "pymoo", "pygmo"])


def test_only_its_command_imports_the_ros_node():
    inside = {file.name for file in (ROOT / "planner/ros").glob("*.py")}
    assert {file for file, _ in offenders("planner", ["planner.ros"])} - inside == {"ros.py"}


@pytest.mark.parametrize("package", ["planner", "worlds", "optimizers", "optimizers.indicators"])
def test_every_public_name_exists_and_is_documented(package):
    module = importlib.import_module(package)
    assert all(getattr(module, name).__doc__ for name in module.__all__)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_has_an_example_and_fits_a_terminal(name):
    text = CliRunner().invoke(main, [name, "--help"]).stdout
    assert "Example" in text and f"  planner {name}" in text
    assert max(map(len, text.splitlines())) <= 80


def test_help_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "planner", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in done.stdout and "numpy" not in done.stderr
