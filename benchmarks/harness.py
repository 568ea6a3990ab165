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


def command(*words: object, stdin: str = "") -> dict[str, Any]:
    """Run a program; gives its whole `seconds`, peak `megabytes` and standard `output`."""
    began = time.perf_counter()
    pipe = subprocess.PIPE
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONWARNINGS": "ignore"}
    with subprocess.Popen(
        list(map(str, words)), stdin=pipe, stdout=pipe, text=True, env=environment
    ) as child:
        assert child.stdin and child.stdout
        child.stdin.write(stdin)
        child.stdin.close()
        output = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"failed: {' '.join(map(str, words))}")
    seconds = usage.ru_utime + usage.ru_stime if USE_CPU_TIME else time.perf_counter() - began
    scale = 2**20 if sys.platform == "darwin" else 2**10
    return {"seconds": seconds, "megabytes": usage.ru_maxrss / scale, "output": output}


def job(name: str, python: object = sys.executable, **arguments: Any) -> dict[str, Any]:
    """Call `benchmarks.jobs.NAME` (module.function) in a new process; it times itself."""
    done = command(python, "-m", "benchmarks.harness", name, stdin=json.dumps(arguments))
    return {"megabytes": done["megabytes"]} | json.loads(done["output"].splitlines()[-1])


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
    work = getattr(import_module(f"benchmarks.jobs.{module}"), function)
    print("\n" + json.dumps(work(**json.load(sys.stdin))))
