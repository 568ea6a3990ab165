"""The `planner` command: finds the subcommand and turns errors into exit codes."""

import atexit
import gc
import importlib
import io
import os
import sys
import traceback
import warnings
from typing import Any

import click

from optimizers.errors import SettingError
from planner.errors import NoPathError, PlanningError
from worlds.errors import InputError

# Summaries stand here so that `planner --help` imports no command, and so no NumPy.
COMMANDS = {
    "solve": "Plan the best trade-offs: by default, length against smoothness.",
    "check": "Read, summarise and draw a map without planning.",
    "export": "Write one path of a result as CSV, GeoJSON or a ROS path.",
    "batch": "Answer many queries on one prepared map.",
    "ros": "Plan on a robot, as a ROS 2 node.",
    "animate": "Film the search, or the robot driving a path.",
    "report": "Make one offline web page from a result or an experiment.",
    "compare": "Compare algorithms on scenarios, with statistics.",
    "bench": "Run algorithms on benchmark problems.",
    "validate": "Rerun the papers' experiments beside their figures.",
    "list": "Show the algorithms, problems and indicators on offer.",
    "examples": "Copy out the shipped scenarios.",
}
FAILED, BAD_INPUT, NO_PATH, NOT_FOUND, INTERRUPTED = 1, 2, 3, 4, 130
TRACEBACK = "PLANNER_TRACEBACK"


class Commands(click.Group):
    """Imports `planner.cli.NAME` for its `command` only when NAME is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return importlib.import_module(f"planner.cli.{cmd_name}").command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        # Imports and geometry make many long-lived objects, which the collector would rescan.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        # OpenBLAS's threads would spin for a tenth of a second after each small product.
        os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "16")
        if isinstance(sys.stdout, io.TextIOWrapper):  # a name must not break a legacy console
            sys.stdout.reconfigure(errors="replace")
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            raise  # click ends quietly when the reader of a pipe has gone
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            click.echo(f"Error: {where}{error.strerror or error}. Check the path.", err=True)
            ctx.exit(BAD_INPUT)
        except (InputError, SettingError) as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(BAD_INPUT)
        except PlanningError as error:
            click.echo(str(error), err=True)
            ctx.exit(NO_PATH if isinstance(error, NoPathError) else NOT_FOUND)
        except (click.ClickException, click.Abort, click.exceptions.Exit):
            raise
        except MemoryError:
            click.echo("Error: out of memory. Crop or simplify the input.", err=True)
            ctx.exit(FAILED)
        except Exception as error:
            if os.environ.get(TRACEBACK):
                raise
            click.echo(_unforeseen(error), err=True)
            ctx.exit(FAILED)


def _unforeseen(error: Exception) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    place = f"{os.path.basename(frame.filename)}, line {frame.lineno}"
    detail = " ".join(str(error).split())
    return (
        f"Error: the planner failed on this input ({type(error).__name__} in {place}: {detail}). "
        f"That is its own fault: please report it, with the output under {TRACEBACK}=1."
    )


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {message}", err=True)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="pareto-planner")
def main() -> None:
    """Plan short, smooth, collision-free paths for mobile robots.

    \b
    Example:
      planner examples scenarios
      planner solve scenarios/map1.json
    """
