"""A plan in words and columns, shared by the table, the picture and the report."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.results.plan import Path, Plan
from planner.views.wording import MISSING, column, counted, formatted, number, printable, with_unit

_OUTCOMES = {"no_path": "no path exists", "not_found": "no path found"}


class Column(NamedTuple):
    """One figure of every path, already written out."""

    name: str
    unit: str
    cells: list[str]


def headline(plan: Plan) -> str:
    """`map1: 3 paths by crmoapo`."""
    if plan.paths:
        outcome = f"{counted(len(plan.paths), 'path')} by {plan.algorithm}"
    else:
        outcome = _OUTCOMES.get(plan.status, "no path yet")
    if plan.status == "interrupted":
        outcome += ", interrupted"
    elif plan.partial and plan.paths:
        outcome += ", a partial front"
    return printable(f"{plan.scenario.name}: {outcome}")


def effort(plan: Plan) -> str:
    """`seed 1, 5,000 evaluations, 0.20 s`; only the time where no optimizer ran."""
    search = f"seed {plan.seed}, {counted(plan.evaluations, 'evaluation')}, "
    return f"{search if plan.evaluations else ''}{plan.seconds:.2f} s"


def footnote(plan: Plan) -> str:
    """What a table's star and its excess mean."""
    if not plan.shortest_length:
        return "* recommended."
    shortest = f"{number(plan.shortest_length, 5)} {plan.scenario.world.unit}".strip()
    return f"* recommended. Excess is over the true shortest path, {shortest}."


def per(unit: str) -> str:
    """The unit of curvature and of bending."""
    return f"1/{unit.removesuffix('s')}" if unit else ""


def roughness_label(curved: bool, unit: str) -> str:
    """The name of the second objective, for an axis."""
    return with_unit("bending", per(unit)) if curved else "turning (rad; sharp turns add π/2)"


def columns(paths: Sequence[Path], unit: str, shortest: float | None) -> list[Column]:
    """The figures of `paths`, leaving out those that none of them has."""
    excess = [
        formatted(path.length / shortest - 1, ".2%") if shortest else MISSING for path in paths
    ]
    bending = [_unless_noise(path.bending, path.turning) for path in paths]
    mean_turn = [_unless_noise(path.mean_turn, path.turning) for path in paths]
    curvature = [_unless_noise(path.max_curvature, path.turning) for path in paths]
    clearance = [_unless_noise(p.clearance, (p.clearance or 0) / (p.length or 1)) for p in paths]
    found = [
        Column("length", unit, column([path.length for path in paths], 5, spare=2)),
        Column("excess", "", excess),
        Column("bending", per(unit), column(bending, spare=2)),
        Column("turning", "rad", [f"{path.turning:.3f}" for path in paths]),
        Column("sharp turns", "", [str(path.sharp_turns or MISSING) for path in paths]),
        Column("mean turn", "rad", column(mean_turn, 3)),
        Column("least radius", unit, column([1 / k if k else None for k in curvature])),
        Column("clearance", unit, column(clearance, 3)),
        Column("origin", "", [path.origin for path in paths]),
    ]
    return [each for each in found if set(each.cells) != {MISSING}]


def _unless_noise(value: float | None, relative_size: float) -> float | None:
    """A straight path bends, and a taut one clears its corners, by mere rounding errors."""
    return 0.0 if value and relative_size < 1e-5 else value
