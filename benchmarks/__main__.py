"""`python -m benchmarks MAPS`: the measured tables of the docs."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import click

from benchmarks import (
    driving,
    far_maps,
    growth,
    manoeuvres,
    nav2,
    peers,
    planning,
    realtime,
    replanning,
    speckle,
    speeds,
)


class Options(NamedTuple):
    maps: Path
    repeats: int
    queries: int
    against: Path | None


# Each part prints one Markdown table or, where it has a peer, its rows of one.
PEER_PARTS: dict[str, Callable[[Options], None]] = {
    "zdt1": lambda o: peers.zdt1(o.repeats),
    "raw": lambda o: peers.raw_paths(),
    "berlin": lambda o: peers.berlin(o.maps, o.repeats),
    "longest": lambda o: peers.longest_queries(o.maps, o.repeats),
    "start-up": lambda o: peers.start_up(o.repeats),
}
PARTS: dict[str, Callable[[Options], None]] = PEER_PARTS | {
    "latency": lambda o: realtime.latency(o.maps, o.queries, o.against),
    "kinds": lambda o: realtime.kinds(o.maps, max(o.queries // 2, 1)),
    "nav2": lambda o: nav2.one_path(o.maps, max(o.queries // 2, 1), o.against),
    "first-command": lambda o: nav2.first_command(o.maps, o.repeats, o.against),
    "laps": lambda o: realtime.laps(o.maps, min(o.repeats, 3)),
    "length": lambda o: realtime.by_length(min(o.repeats, 3)),
    "growth": lambda o: growth.growth(min(o.repeats, 3)),
    "time-limit": lambda o: growth.time_limits(),
    "workers": lambda o: growth.workers(min(o.repeats, 3)),
    "shares": lambda o: planning.shares(o.repeats),
    "maps": lambda o: planning.real_maps(o.maps, o.queries),
    "replanning": lambda o: replanning.replanning(o.maps, o.queries),
    "previous": lambda o: replanning.with_previous(o.maps, max(o.queries // 4, 1)),
    "far": lambda o: far_maps.far_from_origin(),
    "speckle": lambda o: speckle.speckle(min(o.repeats, 3)),
    "tracks": lambda o: speeds.tracks(o.maps),
    "nav2-masks": lambda o: speeds.nav2_masks(o.maps),
    "parking": lambda o: manoeuvres.parking(o.maps, o.repeats),
    "clutter": lambda o: manoeuvres.clutter(o.maps),
    "driving": lambda o: driving.driving(o.maps),
}
FOLDER = click.Path(exists=True, file_okay=False, resolve_path=True, path_type=Path)


@click.command()
@click.argument("maps", type=FOLDER)
@click.option("--only", type=click.Choice(list(PARTS)), multiple=True, help="Run just this part.")
@click.option("--repeats", default=5, show_default=True, help="Runs behind each median.")
@click.option("--queries", default=100, show_default=True, help="Random queries on each map.")
@click.option("--against", type=FOLDER, help="A checkout of another version, to time beside this.")
def main(maps: Path, only: tuple[str, ...], repeats: int, queries: int, against: Path) -> None:
    """Measure us and the peers, and print Markdown tables.

    MAPS is a folder of real maps; docs/performance.md says which.
    """
    chosen = [part for part in PARTS if part in only or not only]
    if chosen[0] in PEER_PARTS:
        peers.start_table()
    for part in chosen:
        PARTS[part](Options(maps, repeats, queries, against))


if __name__ == "__main__":
    main()
