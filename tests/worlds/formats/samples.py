"""Small files in every format, and ways to write them."""

import io
import json

import numpy as np
import shapely
from PIL import Image

SCENARIO = {
    "format": "planner-scenario/1",
    "name": "Büro",
    "bounds": [-5, 0, 50, 50],
    "start": [-0.5, 25],
    "goal": [50, 17],
    "via": [[20, 5]],
    "obstacles": [
        [[5, 17], [13, 6.5], [18, 25]],
        {
            "polygon": [[20, 30], [30, 30], [30, 40], [20, 40]],
            "holes": [[[22, 32], [28, 32], [25, 38]]],
        },
        {"circle": [40, 10], "radius": 3},
        {"wall": [[35, 20], [35, 45]], "thickness": 0.2},
    ],
    "robot": {"radius": 0.5, "min_turn_radius": 2, "margin": 0.25},
    "start_heading_deg": 0,
    "goal_heading_deg": -90,
    "maximize_clearance": True,
    "max_detour": 2,
    "optimizer": {"name": "crmoapo", "population": 50},
}
GRID = "type octile\nheight 3\nwidth 4\nmap\n..@.\nGT.S\nW...\n"
ROS = """image: map.pgm
resolution: 0.5
origin: [10, 20, 0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
"""
PIXELS = [[0, 254, 254], [254, 254, 205]]
WKT = "POLYGON ((0 0, 4 0, 4 3, 0 0))\nLINESTRING (5 5, 9 5)\n"
QUERIES = "name,start_x,start_y,goal_x,goal_y,length\na,0.5,-1.25,3,2,4\nb,1,2,3.125,0,\n"
SCEN = "version 1\n0\tmaps/grid.map\t4\t3\t0\t0\t3\t2\t4.5\n"


def feature(kind, coordinates, /, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def collection(*features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def square(x, y, side):
    return [[[x, y], [x + side, y], [x + side, y + side], [x, y + side], [x, y]]]


SITE = collection(feature("Polygon", square(10, 60, 0.001), level=0))


def image_bytes(pixels=PIXELS, kind="PPM", dtype=np.uint8):
    buffer = io.BytesIO()
    Image.fromarray(np.array(pixels, dtype=dtype)).save(buffer, kind)
    return buffer.getvalue()


def write(path, content):
    """Write bytes, text or JSON data, and return the path."""
    if not isinstance(content, bytes | str):
        content = json.dumps(content, ensure_ascii=False)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def picture(world, columns):
    """The world as rows of # and . from the lowest y up, sampled at the centres of cells."""
    left, bottom, right, top = world.bounds
    cell = (right - left) / columns
    x = np.arange(left + cell / 2, right, cell)
    rows = (shapely.contains_xy(world.solid, x, y) for y in np.arange(bottom + cell / 2, top, cell))
    return ["".join(np.where(row, "#", ".")) for row in rows]
