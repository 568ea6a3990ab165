"""`planner list`: the algorithms, problems and indicators on offer."""

import inspect
import typing
from dataclasses import fields
from typing import Any, Literal

import click

from optimizers.algorithms import registry
from optimizers.core.parameters import unknown
from optimizers.errors import SettingError
from optimizers.problems import PROBLEMS, get_problem
from optimizers.pymoo_bridge.catalogue import PYMOO_ALGORITHMS
from optimizers.pymoo_bridge.names import is_pymoo_name
from planner.cli.output import print_json
from planner.experiments.measures import BENCH_MEASURES, PATH_MEASURES
from planner.views.experiments.terminal import say
from planner.views.wording import counted

Entry = dict[str, Any]

_TOPICS = ("algorithms", "problems", "indicators")
_PYMOO_PROBLEMS = (
    "wfg1 to wfg9, mw1 to mw14, ctp1 to ctp8, dascmop1 to dascmop9, zcat1 to zcat20, g1 to g24, "
    "c2dtlz2, welded_beam, truss2d, carside, osy, tnk and more"
)
_EXACT: Entry = {
    "name": "exact",
    "summary": "no optimizer: the exact front of polylines, for `planner solve`",
    "single_objective": False,
    "description": "A search of the graph of obstacle corners for every polyline that no other "
    "beats in both length and total turn. It takes no seed and no budget of evaluations, and says "
    "so if a very large map makes it stop early.\n\n"
    "Use it as `planner solve MAP --algorithm exact`. It cannot take part in `bench` or `compare`, "
    "but a comparison under `turning` gives each algorithm's gap to it.",
    "parameters": [],
}


@click.command()
@click.argument("topic", required=False, metavar="[algorithms|problems|indicators|ALGORITHM]")
@click.option("--json", "as_json", is_flag=True, help="Print only JSON.")
def command(topic: str | None, as_json: bool) -> None:
    """Show the algorithms, problems and indicators, or one algorithm in full.

    \b
    Example:
      planner list problems
      planner list crmoapo
    """
    if topic and topic.lower() not in _TOPICS:
        try:
            is_exact = topic.strip().lower() == _EXACT["name"]
            algorithm = _EXACT if is_exact else _algorithm(registry.canonical(topic))
        except SettingError:
            if is_pymoo_name(topic):
                raise
            name = topic.lower()
            if name in PROBLEMS or name in {*BENCH_MEASURES, *PATH_MEASURES}:
                part = "problems" if name in PROBLEMS else "indicators"
                raise SettingError(f"{name} is described under `planner list {part}`.") from None
            raise unknown(
                "topic", topic, [*_TOPICS, *registry.ALGORITHMS, _EXACT["name"]]
            ) from None
        (print_json if as_json else _print_algorithm)(algorithm)
        return
    sections = {
        "algorithms": (lambda: list(map(_algorithm, registry.ALGORITHMS)), _print_algorithms),
        "problems": (lambda: list(map(_problem, PROBLEMS)), _print_problems),
        "indicators": (_indicators, _print_indicators),
    }
    offered = {key: sections[key][0]() for key in ([topic.lower()] if topic else _TOPICS)}
    if as_json:
        print_json(offered)
        return
    for index, (key, entries) in enumerate(offered.items()):
        if index:
            click.echo()
        sections[key][1](entries)


def _algorithm(name: str) -> Entry:
    method = registry.load(name)
    hints = typing.get_type_hints(method.Parameters)
    parameters = []
    for one in fields(method.Parameters):
        about = {key: value for key, value in one.metadata.items() if value is not None}
        if typing.get_origin(hints[one.name]) is Literal:
            about["choices"] = typing.get_args(hints[one.name])
        parameters.append({"name": one.name, "default": one.default, **about})
    return {
        "name": name,
        "summary": (PYMOO_ALGORITHMS.get(name) or registry.ALGORITHMS[name]).summary,
        "single_objective": registry.is_single_objective(name),
        "description": inspect.getdoc(method),
        "parameters": parameters,
    }


def _problem(name: str) -> Entry:
    problem, entry = get_problem(name), PROBLEMS[name]
    sizes = {"objectives": problem.n_objectives, "variables": problem.n_variables}
    return {"name": name, "summary": entry.summary, **sizes, "scalable": entry.sizes}


def _indicators() -> list[Entry]:
    tables = {"bench": BENCH_MEASURES, "compare": PATH_MEASURES}
    return [
        {"name": name, "command": user, "summary": one.summary}
        | {"larger_is_better": one.larger_is_better}
        for user, measures in tables.items()
        for name, one in measures.items()
    ]


def _row(name: str, width: int, text: str) -> None:
    say(f"  {name:{width}}  {text}", indent=" " * (width + 4))


def _setting(parameter: Entry) -> str:
    default = parameter["default"]
    if isinstance(default, tuple):
        default = ",".join(f"{part:g}" for part in default)
    shown = f"{default:g}" if isinstance(default, float) else str(default).lower()
    return f"{parameter['name']}={'auto' if default is None else shown}"


def _print_algorithms(entries: list[Entry]) -> None:
    say("Algorithms, with their parameters; `planner list NAME` explains them", bold=True)
    for entry in entries:
        _row(entry["name"], 8, entry["summary"] + " (one objective)" * entry["single_objective"])
        _row("", 10, " ".join(map(_setting, entry["parameters"])))
    _row(_EXACT["name"], 8, _EXACT["summary"])
    say("With pymoo installed; each takes population=100", bold=True)
    for name, borrowed in PYMOO_ALGORITHMS.items():
        _row(name, 14, borrowed.summary)


def _print_algorithm(entry: Entry) -> None:
    say(f"{entry['name']}: {entry['summary']}", bold=True)
    for paragraph in entry["description"].split("\n\n"):
        click.echo()
        for item in paragraph.replace("\n- ", "\n\n- ").split("\n\n"):
            say(" ".join(item.split()), indent="  " * item.startswith("- "))
    if not entry["parameters"]:
        return
    click.echo()
    say("Parameters and their defaults; set them with --param K=V", bold=True)
    width = max(len(_setting(one)) for one in entry["parameters"])
    words = {"low": "at least", "above": "above", "high": "at most"}
    for one in entry["parameters"]:
        limits = ", ".join(f"{word} {one[key]:,g}" for key, word in words.items() if key in one)
        allowed = " or ".join(map(str, one.get("choices", ()))) or limits
        _row(_setting(one), width, one["help"] + f" ({allowed})" * bool(allowed))


def _print_problems(entries: list[Entry]) -> None:
    say("Problems; * can be set with --objectives or --variables", bold=True)
    for entry in entries:
        objectives, variables = (
            counted(entry[f"{word}s"], word) + "*" * (f"{word}s" in entry["scalable"])
            for word in ("objective", "variable")
        )
        click.echo(f"  {entry['name']:12} {objectives:13} {variables:13} {entry['summary']}")
    click.echo("  file.py:name your own optimizers.Problem, or pymoo Problem")
    _row("pymoo:NAME", 11, f"with pymoo installed, any of its problems: {_PYMOO_PROBLEMS}")


def _print_indicators(entries: list[Entry]) -> None:
    for user in ("bench", "compare"):
        if user == "compare":
            click.echo()
        say(f"Indicators of `planner {user}`; + marks those where larger is better", bold=True)
        for entry in entries:
            if entry["command"] == user:
                _row(entry["name"] + " +" * entry["larger_is_better"], 21, entry["summary"])
