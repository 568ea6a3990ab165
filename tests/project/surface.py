"""What a program can depend on: public names and their arguments, commands and their flags."""

import dataclasses
import importlib
import inspect

import click

from planner.cli.main import COMMANDS, main

PACKAGES = ("planner", "worlds", "optimizers", "optimizers.indicators", "optimizers.problems")


def surface():
    calls, members = {}, {}
    for package in PACKAGES:
        module = importlib.import_module(package)
        for name in module.__all__:
            thing, full = getattr(module, name), f"{package}.{name}"
            calls[full] = _arguments(thing)
            if inspect.isclass(thing) and not issubclass(thing, BaseException):
                fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
                public = {f.name for f in fields} | {n for n in dir(thing) if n[0] != "_"}
                members[full] = sorted(public)
                methods = inspect.getmembers(thing, inspect.isfunction)
                calls |= {f"{full}.{n}": _arguments(each) for n, each in methods if n in public}
    commands = {name: main.get_command(click.Context(main), name) for name in COMMANDS}
    flags = {
        name: sorted(flag for p in one.params for flag in p.opts + p.secondary_opts if "-" in flag)
        for name, one in commands.items()
    }
    return {"calls": calls, "members": members, "flags": flags}


def _arguments(thing):
    """Names in order: `*` before one that must be given by keyword, `=` after an optional one."""
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return []
    return [
        "*" * (p.kind in (p.KEYWORD_ONLY, p.VAR_KEYWORD))
        + p.name
        + "=" * (p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
        for p in parameters
    ]
