"""The result file: a plan as JSON, with all that is needed to redraw it elsewhere."""

import json
from dataclasses import fields
from typing import Any

import numpy as np

from optimizers.files import write_text
from planner.results.plan import Path, Plan
from worlds.errors import InputError, within
from worlds.formats import geo, scenario_file, values
from worlds.formats.json_text import read_json
from worlds.formats.text import FileName

FORMAT = "planner-result/1"


def to_dict(plan: Plan, with_map: bool = True) -> dict[str, Any]:
    """The data of a result file. Without `with_map`, it names the map's file instead."""
    return {
        "format": FORMAT,
        "status": plan.status,
        "message": plan.message,
        "partial": bool(plan.partial),
        "algorithm": plan.algorithm,
        "seed": int(plan.seed),
        "evaluations": int(plan.evaluations),
        "seconds": plan.seconds,
        "shortest_length": plan.shortest_length,
        "recommended": None if plan.recommended is None else int(plan.recommended),
        "objectives": list(plan.objectives),
        "optimizer_front": [list(row) for row in plan.optimizer_front],
        **({"via_order": list(plan.via_order)} if plan.via_order else {}),
        "paths": [path_to_dict(path, plan.scenario.world.crs) for path in plan.paths],
        "scenario": scenario_file.to_dict(plan.scenario, with_map),
    }


def path_to_dict(path: Path, crs: str | None = None) -> dict[str, Any]:
    """One entry of `paths`; with a `crs`, its points in longitude and latitude too."""
    given = {field: getattr(path, field.name) for field in fields(path)}
    data = {f.name: v for f, v in given.items() if v is not None or f.default is not None}
    data["objectives"] = dict(path.objectives)
    for name in [name for name, value in data.items() if isinstance(value, np.ndarray)]:
        data[name] = data.pop(name).tolist()  # last, so that the figures are easy to find
    if crs:
        data["lonlat"] = geo.to_lonlat(crs, path.points).tolist()
    return data


def save_result(plan: Plan, path: FileName) -> None:
    """Write `plan` as JSON, with a line for each key and each path."""
    lines = []
    for key, value in to_dict(plan).items():
        if key == "paths" and value:
            text = (
                "[\n  " + ",\n  ".join(json.dumps(row, allow_nan=False) for row in value) + "\n ]"
            )
        else:
            text = json.dumps(value, allow_nan=False)
        lines.append(f' "{key}": {text}')
    write_text(path, "{\n" + ",\n".join(lines) + "\n}\n")


def load_result(path: FileName) -> Plan:
    """Read a result file. Any fault is an `InputError` that names the file and the field."""
    return from_dict(read_json(path), str(path))


def stated_format(data: Any) -> str:
    """The `format` that JSON data gives itself, or "" if none."""
    return str(values.folded(data).get("format") or "").strip() if isinstance(data, dict) else ""


def from_dict(data: Any, source: str = "") -> Plan:
    """The plan in a result file's data. Messages name the file `source`."""
    from planner.results.schema import read_plan

    with within(source):
        found = stated_format(data)
        if found.startswith("planner-result/") and found != FORMAT:
            raise InputError(
                f"format: is {values.shown(found)}, not {FORMAT!r}. Upgrade pareto-planner."
            )
        if found != FORMAT:
            what = f"its format is {values.shown(found)}" if found else 'it has no "format"'
            raise InputError(
                f"is not a result: {what}. Give the result.json that `planner solve` writes."
            )
        return read_plan(data, source)
