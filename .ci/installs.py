"""Check the project as users get it: a wheel with the oldest dependencies, and a git URL."""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

import tomllib

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def run(*words: object, folder: Path) -> None:
    subprocess.run(list(map(str, words)), cwd=folder, check=True, stdout=subprocess.DEVNULL)


def oldest(requirements: list[str]) -> list[str]:
    return [requirement.replace(">=", "==") for requirement in requirements]


def install_and_solve(folder: Path, *requirements: object) -> Path:
    """In an empty environment outside the checkout, solve every shipped scenario."""
    venv.create(folder / "env", with_pip=True)
    tools = folder / "env/bin"
    run(tools / "pip", "install", "--quiet", *requirements, folder=folder)
    run(tools / "planner", "examples", "scenarios", folder=folder)
    scenarios = sorted(folder.glob("scenarios/*.json"))
    assert len(scenarios) >= 6, scenarios
    for scenario in scenarios:
        run(tools / "planner", "solve", scenario, folder=folder)
    run(tools / "planner", "report", "runs/map1", folder=folder)
    for package in ("planner", "worlds", "optimizers"):
        assert any(folder.glob(f"env/lib/*/site-packages/{package}/py.typed"))
    return tools


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        wheel, git = Path(name, "wheel"), Path(name, "git")
        wheel.mkdir()
        git.mkdir()
        run(sys.executable, "-m", "pip", "wheel", "--quiet", "--no-deps", ROOT, folder=wheel)
        pins = oldest(PROJECT["dependencies"])
        tools = install_and_solve(wheel, next(wheel.glob("*.whl")), *pins)
        print("The wheel installs, and its scenarios solve.")

        extras = PROJECT["optional-dependencies"]
        pins += oldest(extras["geo"] + extras["cluster"])
        testing = [need for need in extras["test"] if not need.startswith(PROJECT["name"])]
        run(tools / "pip", "install", "--quiet", *pins, *testing, folder=wheel)
        print("The tests, with the oldest versions that pyproject.toml allows:", flush=True)
        subprocess.run([tools / "python", "-m", "pytest", "-q", "-n", "auto"], cwd=ROOT, check=True)

        install_and_solve(git, f"git+{ROOT.as_uri()}")
        print("A git URL installs, and its scenarios solve.")


if __name__ == "__main__":
    main()
