"""`planner examples`: copy out the shipped scenarios."""

import os
from pathlib import Path

import click

from optimizers.files import replacing
from planner.shipped import scenario_folder
from planner.views.wording import counted


@click.command()
@click.argument(
    "folder", metavar="[DIR]", default="scenarios", type=click.Path(file_okay=False, path_type=Path)
)
def command(folder: Path) -> None:
    """Copy the shipped scenarios, their files and their JSON Schema into DIR (default: scenarios).

    A file that is already there is never replaced.

    \b
    Example:
      planner examples scenarios
      planner solve scenarios/warehouse.json
    """
    shipped, copied = scenario_folder(), 0
    for source in sorted(shipped.rglob("[!.]*.*")):
        if "__pycache__" in source.parts:  # an installer compiles the scenarios' functions
            continue
        name = source.relative_to(shipped).as_posix()
        target, content = folder / name, source.read_bytes()
        if not os.path.lexists(target):
            with replacing(target) as scratch:
                scratch.write_bytes(content)
            copied += 1
            state = "copied"
        elif target.is_file() and target.read_bytes() == content:
            state = "already there"
        else:
            state = "kept: yours differs. Remove it to get the original."
        click.echo(f"  {name:<22} {state}")
    click.echo(f"Copied {counted(copied, 'file')}. Try: planner solve {folder / 'map1.json'}")
