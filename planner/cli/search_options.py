"""Options shared by every command that runs an optimizer."""

import click


def _pairs(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    params = {}
    for item in given:
        key, equals, value = item.partition("=")
        if not equals or not key.strip():
            raise click.BadParameter(f"{item!r} is not KEY=VALUE; write it like population=80")
        params[key.strip()] = value.strip()
    return params


evaluations = click.option(
    "--evaluations",
    type=click.IntRange(min=1),
    metavar="N",
    help="The budget of objective evaluations for a run.",
)
seed = click.option(
    "--seed",
    type=click.IntRange(min=0),
    default=1,
    metavar="N",
    help="The same seed gives the same result.  [default: 1]",
)
params = click.option(
    "--param",
    "params",
    multiple=True,
    callback=_pairs,
    metavar="K=V",
    help="Set a parameter of the algorithm; `planner list` names them. Repeatable.",
)
