import threading
from types import SimpleNamespace

import pytest
import shapely
from click.testing import CliRunner

import worlds
from planner import NotFoundError, Planner
from planner.cli.main import main
from planner.planning import pool, prepared
from planner.planning.stages.optimizer import run
from planner.planning.stages.routes.search import Routes
from planner.planning.stages.select.front import Front
from planner.planning.stages.shape.spline import SplineShaper
from worlds.space import mesh

BLOCK = worlds.make_scenario(
    obstacles=[shapely.box(4, -1, 6, 2)], bounds=(-1, -5, 11, 5), start=(0, 0), goal=(10, 0)
)


def failing(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("error", [ValueError, RuntimeError, shapely.errors.GEOSException])
@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (Routes, "cheapest_first"),
        (run, "minimize"),
        (SplineShaper, "shape"),
        (SplineShaper, "trade_off"),
        (pool, "with_speeds"),
        (pool, "is_valid"),
        (Front, "best"),
        (prepared, "space_for"),
    ],
)
def test_a_stage_that_breaks_is_never_passed_over(owner, name, error, monkeypatch):
    monkeypatch.setattr(owner, name, failing(error("broken")))
    with pytest.raises(error, match="broken"):
        Planner(BLOCK).solve(evaluations=50)


def test_a_failed_preparation_is_a_plan_without_paths(monkeypatch):
    broken = SimpleNamespace(insert_vertices=failing(RuntimeError("duplicate vertex")))
    monkeypatch.setattr(mesh.pythoncdt, "Triangulation", lambda *_: broken)
    with pytest.raises(NotFoundError, match=r"Preparing the map failed \(RuntimeError: duplicate"):
        Planner(BLOCK).shortest()


@pytest.mark.parametrize("argument", ["callback", "progress"])
def test_the_callers_own_error_reaches_the_caller(argument):
    with pytest.raises(RuntimeError, match="mine"):
        Planner(BLOCK).solve(**{argument: failing(RuntimeError("mine"))})


def test_no_command_ends_in_a_traceback(monkeypatch):
    monkeypatch.setattr(worlds, "load", failing(IndexError("odd")))
    monkeypatch.delenv("PLANNER_TRACEBACK", raising=False)
    done = CliRunner().invoke(main, ["solve", __file__])
    assert done.exit_code == 1 and "IndexError" in done.stderr and "odd" in done.stderr
    assert isinstance(done.exception, SystemExit)


def test_a_time_limit_ends_the_wait_for_the_map_and_the_work_is_kept(monkeypatch):
    may_go_on, calls, original = threading.Event(), [], mesh._triangulated

    def slow(*arguments):
        calls.append(may_go_on.wait(60))
        return original(*arguments)

    monkeypatch.setattr(mesh, "_triangulated", slow)
    monkeypatch.setattr(prepared, "FEW_VERTICES", 0)
    planner = Planner(BLOCK)
    with pytest.raises(NotFoundError, match="while the map was being prepared"):
        planner.solve(time_limit=0.01)
    may_go_on.set()
    assert planner.shortest().best.length == pytest.approx(2 + 2 * 17**0.5)
    assert calls == [True]
