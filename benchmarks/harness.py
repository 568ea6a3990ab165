"""Running each measurement in a fresh process, so that time and peak memory are its own."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any

ROOT = Path(__file__).parents[1]
# BENCHMARK_CLOCK=cpu gives steadier figures on a busy machine.
USE_CPU_TIME = os.environ.get("BENCHMARK_CLOCK") == "cpu"
clock = time.process_time if USE_CPU_TIME else time.perf_counter

# A child starts out with its parent's peak memory, so a bare interpreter does the launching.
_LAUNCHER = """
import os, sys, time
began = time.perf_counter()
_, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0)
print("\\n", time.perf_counter() - began, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(status != 0)
"""


def command(*words: object, stdin: str = "", **variables: object) -> dict[str, Any]:
    """Run a program; gives its whole `seconds`, peak `megabytes` and standard `output`."""
    variables = {"PYTHONPATH": ROOT} | variables
    done = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *map(str, words)],
        input=stdin,
        capture_output=True,
        text=True,
        env=os.environ | {name: str(value) for name, value in variables.items()},
    )
    if done.returncode:
        raise SystemExit(f"failed: {' '.join(map(str, words))}\n{done.stderr}")
    output, _, usage = done.stdout.rstrip().rpartition("\n")
    wall, cpu, peak = map(float, usage.split())
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return {"seconds": cpu if USE_CPU_TIME else wall, "megabytes": megabytes, "output": output}


def job(
    name: str, python: object = sys.executable, tree: Path = ROOT, **arguments: Any
) -> dict[str, Any]:
    """Call `benchmarks.jobs.NAME` (module.function) in a new process; it times itself.

    The planner that it imports is the one in the checkout `tree`.
    """
    done = command(python, "-m", "benchmarks.harness", name, tree, stdin=json.dumps(arguments))
    return {"megabytes": done["megabytes"]} | json.loads(done["output"].strip().splitlines()[-1])


def medians(measure: Callable[[int], dict[str, Any]], repeats: int) -> dict[str, Any]:
    """The median of each number over the seeds 1 to `repeats`; other values from the first."""
    runs = [measure(seed) for seed in range(1, repeats + 1)]
    return {
        key: median(run[key] for run in runs) if isinstance(value, int | float) else value
        for key, value in runs[0].items()
    }


def heading(*names: str) -> None:
    print()
    row(*names)
    print("|---" * len(names) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    from importlib import import_module

    module, function = sys.argv[1].split(".")
    sys.path.insert(0, sys.argv[2])
    work = getattr(import_module(f"benchmarks.jobs.{module}"), function)
    print("\n" + json.dumps(work(**json.load(sys.stdin))))
