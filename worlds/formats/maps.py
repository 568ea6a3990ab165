"""The map formats, and telling which one a file is in. A reader is imported only when needed."""

import importlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from worlds import limits
from worlds.errors import InputError
from worlds.formats.json_text import parse_json
from worlds.formats.text import read_text
from worlds.formats.values import fold
from worlds.world import World

# Each module here has `read(path, content, **options) -> World`; an image's takes no content.
READERS = {
    "ros": ("a ROS map", {"unknown", "min_area"}),
    "image": ("an image", {"resolution", "origin", "negate", "unknown", "min_area"}),
    "movingai": ("a Moving AI map", {"min_area"}),
    "geojson": ("GeoJSON", {"where", "wall_thickness", "coordinates"}),
    "wkt": ("WKT", {"wall_thickness", "coordinates"}),
}
_IMAGES = {".png", ".pgm", ".pbm", ".ppm", ".pnm", ".bmp", ".gif", ".jpg", ".jpeg"}
_IMAGES |= {".tif", ".tiff", ".webp"}
_SUFFIXES = {
    ".json": "json",
    ".geojson": "json",
    ".yaml": "yaml",
    ".yml": "yaml",
    ".map": "movingai",
    ".wkt": "wkt",
}
_OPENINGS = {
    "json": r"\s*(\{|//|/\*)",
    "movingai": r"\s*type\s+octile",
    "wkt": r"\s*(srid=|(multi)?(polygon|linestring)|geometrycollection)",
    "yaml": r"(.*\n)*?image *:",
}


@dataclass(frozen=True)
class Document:
    """An opened file: its `kind` is "scenario" or one of `READERS`."""

    path: Path
    kind: str
    content: Any = None


def open_document(path: Path) -> Document:
    """Parse a file as its extension says or, failing that, as its first words do."""
    suffix = path.suffix.lower()
    if suffix in _IMAGES and path.exists():
        return Document(path, "image")
    syntax = _SUFFIXES.get(suffix)
    text = read_text(path, limits.YAML_BYTES if syntax == "yaml" else limits.FILE_BYTES)
    syntax = syntax or _sniff(text[:4096], suffix)
    if syntax == "json":
        data = parse_json(text)
    elif syntax == "yaml":
        from worlds.formats.yaml_text import parse_yaml

        data = parse_yaml(text)
    else:
        return Document(path, syntax, text)
    keys = {fold(key) for key in data} if isinstance(data, dict) else set()
    if suffix == ".geojson" or ("type" in keys and not keys & {"start", "obstacles", "image"}):
        return Document(path, "geojson", data)
    is_ros = keys & {"image", "occupied_thresh", "free_thresh"}
    return Document(path, "ros" if is_ros else "scenario", data)


def _sniff(opening: str, suffix: str) -> str:
    for syntax, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return syntax
    if suffix in (".scen", ".csv"):
        raise InputError("holds queries, not a map. Use `planner batch MAP QUERIES`.")
    raise InputError(
        "is in no known format. Give a scenario (.json), a ROS map (.yaml), a Moving AI map "
        "(.map), GeoJSON, WKT or an image."
    )


def read_map(document: Document, options: Mapping[str, Any]) -> World:
    """The world in a map file. Unless it is `enclosed`, its bounds fit its shapes tightly."""
    title, taken = READERS[document.kind]
    refuse_options(options.keys() - taken, title)
    reader = importlib.import_module(f"worlds.formats.{document.kind}")
    content = () if document.kind == "image" else (document.content,)
    return reader.read(document.path, *content, **options)


def refuse_options(unused: set[str], title: str) -> None:
    """Refuse an option that would have no effect on a file described as `title`."""
    if unused:
        option = min(unused)
        others = " or ".join(name for name, taken in READERS.values() if option in taken)
        raise InputError(f"{option}: applies to {others}, but this is {title}. Leave it out.")
