"""Check the project as users get it: a wheel and a git URL, at both ends of what it supports."""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import tomli
from pythons import ENDS, ROOT, install, run

PROJECT = tomli.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
VERSIONS = "import numpy, sys; print('Python', sys.version.split()[0], 'NumPy', numpy.__version__)"
NUMPY = {"oldest": "NumPy 1.26.", "newest": "NumPy 2."}


def oldest(requirements: list[str]) -> list[str]:
    return [requirement.replace(">=", "==") for requirement in requirements]


def solve(tools: Path, folder: Path, pattern: str) -> None:
    """Solve the shipped scenarios that match, far from the checkout."""
    folder.mkdir()
    away = {"folder": folder, "PYTHONPATH": ""}
    run(tools / "planner", "examples", "scenarios", **away)
    for scenario in sorted(folder.glob(f"scenarios/{pattern}.json")):
        run(tools / "planner", "solve", scenario, **away)
    run(tools / "planner", "report", "runs/map1", **away)
    for package in ("planner", "worlds", "optimizers"):
        assert any(tools.parent.glob(f"lib/*/site-packages/{package}/py.typed"))


def check(end: str, wheel: Path, folder: Path) -> Path:
    """Install each way into an empty environment. Returns the programs of the git URL's."""
    pins = oldest(PROJECT["dependencies"]) if end == "oldest" else []
    tools = install(folder / f"{end}-wheel", end, wheel, *pins)
    solve(tools, folder / f"{end}-wheel-work", "*" if pins else "map1")

    # Here pip installs the project, as most users' will. Fetching the rest is left to uv's cache.
    tools = install(folder / f"{end}-git", end, "pip", "-r", ROOT / "pyproject.toml", *pins)
    run(tools / "pip", "install", f"git+{ROOT.as_uri()}", folder=folder)
    solve(tools, folder / f"{end}-git-work", "map1")
    found = subprocess.check_output([tools / "python", "-c", VERSIONS], text=True).strip()
    assert found.startswith(f"Python {ENDS[end]}.") and NUMPY[end] in found, found
    print(f"A wheel and a git URL each install and solve on {found}.", flush=True)
    return tools


def main() -> None:
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(len(ENDS)) as pool:
        folder = Path(name)
        run(sys.executable, "-m", "uv", "build", "--wheel", "--out-dir", folder)
        wheel = next(folder.glob("*.whl"))
        tools, _ = pool.map(lambda end: check(end, wheel, folder), ENDS)
        if "--no-tests" in sys.argv:
            return
        pins = oldest([*PROJECT["dependencies"], *EXTRAS["geo"], *EXTRAS["cluster"]])
        testing = [need for need in EXTRAS["test"] if not need.startswith(PROJECT["name"])]
        install(tools.parent, "oldest", *pins, *testing, *EXTRAS["pymoo"])
        print("The tests, with the oldest versions that pyproject.toml allows:", flush=True)
        command = [tools / "python", "-m", "pytest", "-q", "-n", "auto"]
        sys.exit(subprocess.run(command, cwd=ROOT).returncode)


if __name__ == "__main__":
    main()
