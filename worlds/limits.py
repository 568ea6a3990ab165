"""How large an input may be: well above real use, and refused before it fills 1 GB."""

from worlds.errors import InputError

FILE_BYTES = 150_000_000  # of text; a Moving AI map spends one byte a cell
YAML_BYTES = 2_000_000
YAML_CHARACTERS = 10_000_000  # with every alias expanded
YAML_VALUES = 500_000  # with every alias expanded
NAME_LENGTH = 500  # of a ROS parameter, with its node and namespace
PATH_LENGTH = 4096  # of a file that another names; Linux opens no longer one
NAMESPACES = 100  # that are compared, where none is chosen
SHARED_PARAMETERS = 100_000  # under wildcards, counted once for each of those
LATTICE_BYTES = 10_000_000
JSON_VALUES = 7_000_000
NESTING = 64
PIXELS = 150_000_000
SIDE = 1_000_000  # pixels
VERTICES = 2_000_000
ROUND = 32  # vertices that a circle, or a bend in a thick wall, counts as
CROSSINGS = 250_000  # of edges, where shapes overlap; each becomes a vertex
SELF_CROSSINGS = 2_000  # within one shape, where they are far dearer to mend
# Pairs of edges that touch, where a shape runs over itself. GEOS needs about 1 GB for so many.
RING_CONTACTS, LINE_CONTACTS, WALL_CONTACTS = 4_000_000, 1_200_000, 180_000
CLOSE_PAIRS = 500_000_000  # of edges whose boxes overlap; GEOS compares 20 million a second
FOOTPRINT_CORNERS = 1_000
ZONES = 10_000
QUERIES = 1_000_000
MAGNITUDE = 1e15  # of any number; beyond it floats cannot hold whole units
HARMLESS_ROUNDING = 1e-3  # a length; rounding passes it only where the bounds are vast or far off
SMALLEST_FEATURE = 10  # times such rounding; at 30 paths are still right, at 3 they cross walls


def check(count: int, limit: int, what: str, cure: str) -> None:
    """Refuse a `count` of `what` above `limit`."""
    if count > limit:
        raise InputError(f"has more than the limit of {limit:,} {what}. {cure}")


def check_pixels(width: int, height: int) -> None:
    """Refuse a raster by its stated size, before any of it is read."""
    check(width * height, PIXELS, f"pixels ({width:,} x {height:,})", "Crop it or scale it down.")
    check(max(width, height), SIDE, "pixels a side", "Crop it or scale it down.")


def check_vertices(count: int) -> None:
    """Refuse a map with too many corners."""
    check(count, VERTICES, "vertices", "Crop or simplify it, or clean it of speckle.")


def check_nesting(depth: int) -> None:
    """Refuse brackets or collections nested too deeply."""
    check(depth, NESTING, "levels of nesting", "Check the brackets.")
