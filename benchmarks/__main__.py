"""`python -m benchmarks MAPS`: every table of docs/performance.md."""

from pathlib import Path

import click

from benchmarks import driving, far_maps, growth, peers, planning, replanning, speeds

PEER_PARTS = ("zdt1", "raw", "berlin", "longest", "start-up")
PARTS = (*PEER_PARTS, "growth", "time-limit", "workers", "shares", "maps", "replanning", "far")
PARTS += ("tracks", "nav2-masks", "driving")


@click.command()
@click.argument("maps", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--only", type=click.Choice(PARTS), multiple=True, help="Run just this part.")
@click.option("--repeats", default=5, show_default=True, help="Runs behind each median.")
@click.option("--queries", default=100, show_default=True, help="Random queries on each map.")
def main(maps: Path, only: tuple[str, ...], repeats: int, queries: int) -> None:
    """Measure us and the peers, and print Markdown tables.

    MAPS is a folder of real maps. Its movingai/ must hold Berlin_1_256, AcrosstheCape and
    maze512-32-9 with their .scen files.
    """
    work = {
        "zdt1": lambda: peers.zdt1(repeats),
        "raw": peers.raw_paths,
        "berlin": lambda: peers.berlin(maps, repeats),
        "longest": lambda: peers.longest_queries(maps, repeats),
        "start-up": lambda: peers.start_up(repeats),
        "growth": lambda: growth.growth(min(repeats, 3)),
        "time-limit": growth.time_limits,
        "workers": lambda: growth.workers(min(repeats, 3)),
        "shares": lambda: planning.shares(repeats),
        "maps": lambda: planning.real_maps(maps, queries),
        "replanning": lambda: replanning.replanning(maps, queries),
        "far": far_maps.far_from_origin,
        "tracks": lambda: speeds.tracks(maps),
        "nav2-masks": lambda: speeds.nav2_masks(maps),
        "driving": lambda: driving.driving(maps),
    }
    chosen = [part for part in PARTS if part in only or not only]
    if chosen[0] in PEER_PARTS:
        peers.start_table()
    for part in chosen:
        work[part]()


if __name__ == "__main__":
    main()
