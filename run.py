"""Run a command in this checkout's own environment, which is set up on first use.

python3 run.py planner solve scenarios/map1.json
python3 run.py pytest -n auto
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = ROOT / ".venv"
BIN = HOME / ("Scripts" if os.name == "nt" else "bin")
EXTRAS = ["", "[test]", "[dev]"]  # each includes those before it
NEEDS = {"planner": "", "pytest": "[test]", "ruff": "[dev]", "mypy": "[dev]"}


def stamp(extra: str) -> Path:
    """The file that says that this extra of this pyproject.toml is installed."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + extra.encode()).hexdigest()
    return HOME / f"installed-{digest[:12]}"


def install(extra: str) -> None:
    """Install the project with an extra, unless it or a larger one is there already."""
    if any(stamp(larger).exists() for larger in EXTRAS[EXTRAS.index(extra) :]):
        return
    print(f"Installing into {HOME}; this takes a minute, once.", file=sys.stderr)
    if not any(BIN.glob("pip*")):
        venv.create(HOME, with_pip=True)
    pip = [str(BIN / "python"), "-m", "pip", "install", "--quiet", "--editable", f"{ROOT}{extra}"]
    if subprocess.run(pip, stdout=sys.stderr).returncode:
        sys.exit("The installation failed; pip's message above says why.")
    stamp(extra).touch()


def main() -> int:
    if sys.version_info < (3, 10):  # noqa: UP036 - this is the check that tells the user
        sys.exit("pareto-planner needs Python 3.10 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in (*NEEDS, "python"):
        sys.exit(f"Usage: python3 run.py {{{','.join(NEEDS)},python}} [ARGUMENTS]")
    program, *arguments = sys.argv[1:]
    is_check = program == "python" and any(Path(word).parent.name == ".ci" for word in arguments)
    install("[dev]" if is_check else NEEDS.get(program, ""))
    command = [str(BIN / program), *arguments]
    if os.name != "nt":
        os.execv(command[0], command)  # so that Ctrl-C reaches the command alone
    return subprocess.run(command).returncode


if __name__ == "__main__":
    sys.exit(main())
