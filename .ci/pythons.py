"""The two ends of the supported Pythons, and environments made with them.

python3 .ci/pythons.py newest    prints that interpreter's path
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENDS = {"oldest": "3.10", "newest": "3.13"}


def find(end: str) -> str:
    """An interpreter from the PATH, or else from pyenv, whose shims run only a selected version."""
    version = ENDS[end]
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    places = [shutil.which(f"python{version}"), *pyenv.glob(f"versions/{version}.*/bin/python")]
    for place in filter(None, places):
        if subprocess.run([place, "--version"], capture_output=True).returncode == 0:
            return str(place)
    sys.exit(f"The checks need Python {version}, on the PATH or in pyenv.")


def run(*words: object, folder: Path = ROOT, **variables: str) -> None:
    """Run a command. Its output is shown only if it fails, which ends the check."""
    command = list(map(str, words))
    done = subprocess.run(
        command, cwd=folder, env=os.environ | variables, capture_output=True, text=True
    )
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nFailed with {done.returncode}: {' '.join(command)}")


def install(home: Path, end: str, *requirements: object) -> Path:
    """Install into the environment at `home`, made if need be. Returns its folder of programs."""
    uv = (sys.executable, "-m", "uv", "--quiet")
    if not home.exists():
        run(*uv, "venv", "--python", find(end), home)
    run(*uv, "pip", "install", "--python", home / "bin/python", *requirements)
    return home / "bin"


if __name__ == "__main__":
    print(find(sys.argv[1]))
