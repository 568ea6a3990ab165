"""Numbers, units and names as every table, picture and page writes them."""

import re
import unicodedata
from collections.abc import Iterable
from math import floor, isfinite, log10

MISSING = "-"
_LONGEST_NAME = 60  # characters: under the 255 bytes that file systems allow, in any script
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def printable(name: str) -> str:
    """Replace line breaks and control characters, which would upset a terminal or an SVG."""
    return "".join(letter if letter.isprintable() else " " for letter in name)


def safe_name(name: str) -> str:
    """Turn a name that a user typed into one harmless file name, on any system."""
    kept = "".join(
        letter if letter in "._" or unicodedata.category(letter)[0] in "LMN" else "-"
        for letter in name
    )
    safe = re.sub("-+", "-", kept).strip(".-")[:_LONGEST_NAME].rstrip(".-") or "unnamed"
    return f"_{safe}" if _WINDOWS_DEVICE.match(safe) else safe


def shortened(text: str, most: int) -> str:
    """Cut the middle out of `text` if it has more than `most` characters."""
    return text if len(text) <= most else f"{text[: most // 2 - 1]}…{text[-(most // 2) :]}"


def with_unit(label: str, unit: str) -> str:
    """`length (m)`, or just `length` where the unit is unknown."""
    return f"{label} ({unit})" if unit else label


def counted(count: int, noun: str) -> str:
    """`1 path`, `5,000 evaluations`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def formatted(value: float, spec: str) -> str:
    """As `format`, but a value that rounds to zero has no minus sign."""
    text = format(value, spec)
    return text if float(text.removesuffix("%")) else text.removeprefix("-")


def column(values: Iterable[float | None], digits: int = 4, spare: int = 0) -> list[str]:
    """Write numbers alike, at any scale, with `digits` significant in the largest.

    Up to `spare` more digits appear where that tells neighbours apart or shows a small value.
    """
    given = [value if value is not None and isfinite(value) else None for value in values]
    known = {value for value in given if value is not None}
    largest = max(map(abs, known), default=0.0)
    magnitude = floor(log10(largest)) if largest else digits - 1
    decimals, kind = max(digits - 1 - magnitude, 0), "f"
    if not -4 <= magnitude < 9:
        decimals, kind = digits - 1, "e"

    def shown(places: int) -> int:
        return len({formatted(value, f".{places}{kind}") for value in known | {0.0}})

    places = max(range(decimals, decimals + spare + 1), key=shown)
    return [MISSING if value is None else formatted(value, f".{places}{kind}") for value in given]


def number(value: float | None, digits: int = 4) -> str:
    """One number, as `column` would write it."""
    return column([value], digits)[0]
