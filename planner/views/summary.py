"""A plan in words and columns, shared by the table, the picture and the report."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.objectives.registry import is_mapped, kind
from planner.results.plan import Path, Plan, costs, objectives
from planner.views.wording import MISSING, column, counted, formatted, number, printable, with_unit
from worlds.scenario import Scenario

_OUTCOMES = {"no_path": "no path exists", "not_found": "no path found"}


class Column(NamedTuple):
    """One figure of every path, already written out."""

    name: str
    unit: str
    cells: list[str]


def headline(plan: Plan) -> str:
    """`map1: 3 paths by geometry`, or `hills: 20 paths, 19 by eapo and 1 by geometry`."""
    outcome = _credit(plan) if plan.paths else _OUTCOMES.get(plan.status, "no path yet")
    if plan.status == "interrupted":
        outcome += ", interrupted"
    elif plan.partial and plan.paths:
        outcome += ", a partial front"
    return printable(f"{plan.scenario.name}: {outcome}")


def _credit(plan: Plan) -> str:
    count = len(plan.paths)
    own = sum(path.found_by == "optimizer" for path in plan.paths)
    if own in (0, count):
        return f"{counted(count, 'path')} by {plan.algorithm if own else 'geometry'}"
    return f"{count} paths, {own} by {plan.algorithm} and {count - own} by geometry"


def effort(plan: Plan) -> str:
    """`crmoapo, seed 1, 5,000 evaluations, 0.20 s`; only the time where no optimizer ran."""
    search = f"{plan.algorithm}, seed {plan.seed}, {counted(plan.evaluations, 'evaluation')}, "
    return f"{search if plan.evaluations else ''}{plan.seconds:.2f} s"


def footnote(plan: Plan) -> str:
    """What a table's star and its excess mean."""
    star = "* recommended."
    if merit := hidden_merit(plan):
        star = f"* recommended: it {merit[1]} than path {merit[0]}."
    if not (shortest := shortest_known(plan)):
        return star
    return (
        star + ("\n" if merit else " ") + f"Excess is over {excess_base(plan.scenario, shortest)}."
    )


def excess_base(scenario: Scenario, shortest: float) -> str:
    """The length that excess is measured from, in words: `the shortest path, 12.5 m`."""
    world, robot = scenario.world, scenario.robot
    # Circles, and the arcs round grown corners, are planned as polygons that lie outside them.
    is_round = len(world.discs) or (robot.clearance and not world.solid.is_empty)
    base = (
        "a lower bound" if robot.footprint or scenario.terrain.lanes.strict else "the shortest path"
    )
    length = f"{number(shortest, 5)} {world.unit}".strip()
    return f"{base}, {length}{', known to about 0.5%' if is_round else ''}"


def shortest_known(plan: Plan) -> float | None:
    """The plan's `shortest_length`, or that of a path which hugs round corners more closely."""
    return plan.shortest_length and min(plan.shortest_length, *(p.length for p in plan.paths))


def hidden_merit(plan: Plan) -> tuple[int, str] | None:
    """A path that dominates the recommended one, if any does, and why it was passed over."""
    F, best = costs(plan.paths, plan.objectives), plan.best
    own = F[plan.recommended]
    for index in np.flatnonzero((own >= F).all(axis=1) & (own > F).any(axis=1)).tolist():
        other = plan.paths[index]
        merits = {
            "reverses less": reversed_length(best) < reversed_length(other),
            "is faster": best.value("time") < other.value("time"),
            "has fewer cusps": best.value("cusps") < other.value("cusps"),
        }
        if found := " and ".join(filter(merits.get, merits)):
            return index, found
        if plan.scenario.robot.room:
            return index, "keeps more room"
    return None


def reversed_length(path: Path) -> float:
    """How far it is driven in reverse."""
    return 0.0 if path.directions is None else float(path.poses.sizes[path.directions < 0].sum())


def optimizer_label(plan: Plan) -> str:
    """`crmoapo alone`, or `eapo from the routes` if it started from the lattice's routes."""
    is_seeded = any(is_mapped(name) and not kind(name).is_geometric for name in plan.objectives)
    return f"{plan.algorithm} {'from the routes' if is_seeded else 'alone'}"


def optimizer_note(plan: Plan) -> str:
    """What the optimizer reached before any polish; empty if that is the front itself."""
    if not plan.evaluations or {path.origin for path in plan.paths} == {"optimizer"}:
        return ""
    if not plan.optimizer_front:
        return f"The result holds no path of {plan.algorithm}'s own."
    own, final = np.array(plan.optimizer_front), objectives(plan.paths, plan.objectives)
    bests = []
    for name, reached, known in zip(plan.objectives, own.T, final.T, strict=True):
        best = np.min if kind(name).sign > 0 else np.max
        alone, here = column([best(reached), best(known)], spare=1)
        bests.append(f"{kind(name).label(name, plan.best.bending is not None)} {alone} ({here})")
    return printable(
        f"{optimizer_label(plan)} reached {counted(len(own), 'path')}. Its best, with this "
        f"front's in brackets: {', '.join(bests)}."
    )


def per(unit: str) -> str:
    """The unit of curvature and of bending."""
    return f"1/{unit.removesuffix('s')}" if unit else ""


def axis_label(name: str, scenario: Scenario, is_curve: bool) -> str:
    """An objective's name and unit."""
    return with_unit(kind(name).label(name, is_curve), kind(name).unit(scenario, is_curve))


def columns(plan: Plan) -> list[Column]:
    """The objectives in order, then the other figures, leaving out those that no path has."""
    paths, scenario, is_curve = plan.paths, plan.scenario, plan.best.bending is not None
    figures = _figures(paths, scenario.world.unit, shortest_known(plan))
    first = []
    for name in plan.objectives:
        label, unit = kind(name).label(name, is_curve), kind(name).unit(scenario, is_curve)
        values = column(objectives(paths, [name])[:, 0].tolist(), spare=2)
        first.append(figures.pop(label, Column(printable(label), unit, values)))
        if name == "length":
            first.append(figures.pop("excess"))
    if not any(path.cusps for path in paths):  # unless they are an objective
        figures.pop("cusps", None)
    return [each for each in [*first, *figures.values()] if set(each.cells) != {MISSING}]


def _figures(paths: Sequence[Path], unit: str, shortest: float | None) -> dict[str, Column]:
    excess = [
        formatted(path.length / shortest - 1, ".2%") if shortest else MISSING for path in paths
    ]
    bending = [_unless_noise(path.bending, path.turning) for path in paths]
    mean_turn = [_unless_noise(path.mean_turn, path.turning) for path in paths]
    curvature = [_unless_noise(path.max_curvature, path.turning) for path in paths]
    clearance = [_unless_noise(p.clearance, (p.clearance or 0) / (p.length or 1)) for p in paths]
    reverse = [reversed_length(path) for path in paths]
    found = [
        Column("length", unit, column([path.length for path in paths], 5, spare=2)),
        Column("excess", "", excess),
        Column("time", "s", column([path.time for path in paths], spare=2)),
        Column("bending", per(unit), column(bending, spare=2)),
        Column("reverse", unit, column(reverse, 3) if any(reverse) else [MISSING]),
        Column("cusps", "", [str(path.cusps or 0) for path in paths]),
        Column("turning", "rad", [f"{path.turning:.3f}" for path in paths]),
        Column("sharp turns", "", [str(path.sharp_turns or MISSING) for path in paths]),
        Column("mean turn", "rad", column(mean_turn, 3)),
        Column("least radius", unit, column([1 / k if k else None for k in curvature])),
        Column("clearance", unit, column(clearance, 3)),
        Column("origin", "", [_origin(path) for path in paths]),
    ]
    return {each.name: each for each in found}


def _origin(path: Path) -> str:
    is_shared = path.origin == "polished" and path.found_by == "optimizer"
    return "optimizer+polish" if is_shared else path.origin


def _unless_noise(value: float | None, relative_size: float) -> float | None:
    """Zero in place of a value that is only rounding, such as the bending of a straight path."""
    return 0.0 if value and relative_size < 1e-5 else value
