"""Files of many starts and goals on one map: Moving AI `.scen`, and CSV."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import numpy as np

from worlds import limits
from worlds.errors import InputError, warn, within
from worlds.formats import query_table, shapes, values
from worlds.formats.assembly import with_room
from worlds.formats.scenario_file import stop
from worlds.formats.text import FileName, read_text
from worlds.robots.robot import Robot
from worlds.world import Bounds, Point, World

_SCEN_FIELDS = ("width", "height", "start_x", "start_y", "goal_x", "goal_y", "length")
_END_KEYS = (
    "start_heading_deg",
    "goal_heading_deg",
    "start_speed",
    "goal_speed",
    "goal_tolerance",
    "goal_heading_tolerance_deg",
)


@dataclass(frozen=True, slots=True)
class Query:
    """A start and a goal in the world's coordinates.

    Attributes:
        line: Where it stands in its file, from 1.
        expected: The length that the file gives for it.
    """

    line: int
    start: Point
    goal: Point
    name: str = ""
    expected: float | None = None
    start_heading_deg: float | None = None
    goal_heading_deg: float | None = None
    start_speed: float | None = None
    goal_speed: float | None = None
    goal_tolerance: float | None = None
    goal_heading_tolerance_deg: float | None = None

    @property
    def keys(self) -> dict[str, float | None]:
        """What it says of its two ends, by a scenario's names; None where it says nothing."""
        return {name: getattr(self, name) for name in _END_KEYS}


@dataclass(frozen=True, slots=True)
class BadQuery:
    """A line that could not be read. `error` names the file, the line and the cause."""

    line: int
    error: str
    name: str = ""


def read_queries(path: FileName, world: World, at: str | None = None) -> list[Query | BadQuery]:
    """Every query in a file, in order. Only a fault of the whole file is an `InputError`.

    Args:
        at: "centre" or "corner": the point of a Moving AI cell that a query means. By default a
            `.scen` file means the centre, and a CSV file's numbers are taken as they stand.
    """
    with within(path):
        text = read_text(path)
        limits.check(text.count("\n"), limits.QUERIES, "lines", "Split it.")
        lines = text.split("\n")
        is_scen = Path(path).suffix.lower() == ".scen" or re.match(r"(?i)\s*version\s+\d", text)
        with within("at"):
            at = values.word(at, ("centre", "center", "corner")) if at is not None else None
        on_centres = at != "corner" if at else bool(is_scen)
        if (is_scen or on_centres) and world.unit != "cells":
            raise InputError("its queries are cells of a Moving AI map. Give that .map file.")
        rows = _scen_rows(path, lines, world) if is_scen else query_table.rows(path, lines)
        found: list[Query | BadQuery] = []
        for line, cells in rows:
            try:
                if isinstance(cells, InputError):
                    raise cells
                found.append(_query(line, cells, world, 0.5 * on_centres))
            except InputError as error:
                name = cells.get("name", "") if isinstance(cells, dict) else ""
                found.append(BadQuery(line, f"{path}: line {line}: {error}", name))
        if not found:
            raise InputError("holds no queries. Add rows of start_x, start_y, goal_x, goal_y.")
        return found


def bounds_for(queries: Sequence[Query], world: World, robot: Robot) -> list[Bounds]:
    """Bounds for each query: the world's own, widened where they were only fitted to its shapes.

    Queries that reach about equally far out share their bounds, so that few maps need preparing
    and one mistyped point changes nothing for the rest.
    """
    if world.contents is None:
        return [world.bounds] * len(queries)
    contents, size = np.reshape(world.contents, (2, 2)), shapes.longer_side(world.bounds)
    ranks: list[int | None] = []
    points: dict[int | None, list[Point]] = {}
    for query in queries:
        box = shapes.extent(np.vstack([contents, query.start, query.goal]))
        doublings = math.ceil(math.log2(max(shapes.longer_side(box) / size, 1)))
        ranks.append(None if box == world.contents else doublings)
        points.setdefault(ranks[-1], []).extend([query.start, query.goal])
    bounds = {
        rank: with_room(shapes.extent(np.vstack([contents, stops])), robot)
        for rank, stops in points.items()
    }
    return [world.bounds if rank is None else bounds[rank] for rank in ranks]


def _query(line: int, cells: Mapping[str, str], world: World, shift: float) -> Query:
    def read(column: str) -> float:
        with within(column):
            return values.number(cells.get(column) or None)

    def end(name: str) -> Point:
        return stop(world, name, (read(f"{name}_x") + shift, read(f"{name}_y") + shift))

    if "width" in cells and world.enclosed and (read("width"), read("height")) != world.bounds[2:]:
        raise InputError(
            f"is for a map of {read('width'):g} x {read('height'):g} cells, but this one has "
            f"{world.bounds[2]:g} x {world.bounds[3]:g}. Give the map that it names."
        )
    extras = (read(column) if cells.get(column) else None for column in ("length", *_END_KEYS))
    return Query(line, end("start"), end("goal"), cells.get("name", ""), *extras)


def _scen_rows(path: FileName, lines: list[str], world: World) -> Iterator[query_table.Row]:
    names = set()
    for number, line in enumerate(lines, start=1):
        fields = line.split()  # from the right, since a map's name may hold spaces
        if not fields or fields[0].lower() == "version" or fields[0].startswith("#"):
            continue
        if len(fields) < 9 or ("\t" in line.strip() and _tabbed(line) != 9):
            wanted = ", ".join(("bucket", "map", *_SCEN_FIELDS))
            yield number, InputError(f"needs the 9 fields {wanted}.")
            continue
        names.add(PureWindowsPath(" ".join(fields[1:-7])).stem)
        yield number, dict(zip(_SCEN_FIELDS, fields[-7:], strict=True))
    given = Path(world.reference.get("map", ""))
    others = [name for name in sorted(names) if name.lower() != given.stem.lower()]
    if others and given.suffix.lower() == ".map":
        warn(f"{path} has queries for the map {others[0]!r}, but is used on {given.name}.")


def _tabbed(line: str) -> int:
    return sum(bool(field.strip()) for field in line.split("\t"))
