"""`planner ros` over real DDS: its memory, for docs/performance.md, and its times.

python3 run.py python .ci/ros.py -m benchmarks.ros
"""

import time
from collections import defaultdict

import click
import numpy as np

from benchmarks.harness import heading, row
from tests.planner.ros.client import Client, pose, running
from tests.planner.ros.rooms import GOAL, RADIUS, START, rooms
from tests.planner.ros.soak import soak

KINDS = {"path": "A path", "no path": "No path exists", "bad": "A bad request"}
BUSY_GOALS = 30


@click.command()
@click.option("--requests", default=1000, show_default=True, type=click.IntRange(min=50))
def main(requests: int) -> None:
    """Check and time each answer as the client sees it, and watch the node's memory."""
    seconds, megabytes = defaultdict(list), []
    began = time.perf_counter()
    with running("--radius", RADIUS, "--max-paths", 1) as client:
        start_up = time.perf_counter() - began
        for kind, taken in soak(client, requests):
            seconds[KINDS[kind]].append(taken)
            megabytes.append(client.megabytes)
    with running("--radius", RADIUS, "--evaluations", 10**7) as client:
        seconds |= _while_planning(client)

    first = seconds[KINDS["path"]][0]
    print(f"Ready after {start_up:.1f} s. The first path took {1000 * first:.0f} ms.")
    heading("Answer", "Count", "Median, ms", "99th percentile, ms")
    for kind, taken in seconds.items():
        row(kind, len(taken), *(f"{1000 * s:.1f}" for s in np.percentile(taken, [50, 99])))
    marks = [1, *(requests * fifth // 5 for fifth in range(1, 6))]
    heading("After request", *map(str, marks))
    row("Resident in both processes, MB", *(f"{megabytes[mark - 1]:.0f}" for mark in marks))


def _while_planning(client: Client) -> dict[str, list[float]]:
    """How soon a goal is accepted, and a cancelled one ends, during a long search."""
    client.show(rooms("near"))
    client.send(pose(*START), pose(*GOAL))
    accepted, cancelled = [], []
    for _ in range(BUSY_GOALS):
        began = time.perf_counter()
        handle = client.send(pose(*START), pose(*GOAL))
        accepted.append((sent := time.perf_counter()) - began)
        handle.cancel_goal_async()
        client.outcome(handle)
        cancelled.append(time.perf_counter() - sent)
    return {"A goal accepted during a search": accepted, "A goal cancelled": cancelled}


if __name__ == "__main__":
    main()
