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
TERRAIN = {
    "start": [0, 0],
    "goal": [9, 0],
    "via": [[3, 3], [6, -3]],
    "via_heading_deg": [90, None],
    "any_order": True,
    "minimize": ["length", "cost", "time"],
    "falloff": 0.5,
    "max_paths": 3,
    "zones": [
        {"polygon": [[1, 1], [2, 1], [2, 2]], "cost": 0.5},
        {"circle": [5, 0], "radius": 1, "max_speed": 0.3},
        {"wall": [[7, -2], [7, 2]], "thickness": 0.5, "cost": 2, "max_speed": 0.5},
    ],
    "cost_map": {
        "size": [2, 2],
        "resolution": 1,
        "origin": [2, -2, 0],
        "cells": "eJxjMEqRBAABewCw",
    },
    "robot": {
        "footprint": [[0.6, 0.3], [-0.6, 0.3], [-0.6, -0.3], [0.6, -0.3]],
        "reverse": True,
        "turn_in_place": True,
        "max_speed": 1,
        "max_reverse_speed": 0.4,
        "max_acceleration": 0.5,
        "max_lateral_acceleration": 0.6,
        "max_turn_rate_deg": 45,
    },
}
NAV2 = """global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.2
      footprint: "[ [0.5, 0.25], [0.5, -0.25], [-0.2, -0.25], [-0.2, 0.25] ]"
      footprint_padding: 0.03
local_costmap:
  local_costmap:
    ros__parameters:
      robot_radius: 0.2
planner_server:
  ros__parameters:
    planner_plugins: ["GridBased"]
    GridBased:
      plugin: "nav2_smac_planner/SmacPlannerHybrid"
      motion_model_for_search: "REEDS_SHEPP"
      minimum_turning_radius: 0.7
controller_server:
  ros__parameters:
    FollowPath:
      plugin: "nav2_mppi_controller::MPPIController"
      vx_max: 1.0
      vx_min: -0.3
      wz_max: 1.9
      motion_model: "Ackermann"
      AckermannConstraints:
        min_turning_r: 0.9
velocity_smoother:
  ros__parameters:
    max_velocity: [0.8, 0.0, 1.9]
    max_accel: [2.5, 0.0, 3.2]
    max_decel: [-1.5, 0.0, -3.2]
"""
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
