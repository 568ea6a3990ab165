"""Options and reporting shared by the commands that run experiments."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from optimizers.experiments.job import Failure
from optimizers.experiments.runner import Runner
from optimizers.files import write_text
from planner.cli.sections import Decorator, group
from planner.views.progress import progress_bar
from planner.views.wording import counted, printable

SOME_FAILED = 1
_MOST_RUNS = 100_000
_MOST_SHOWN = 5


def names(_: click.Context, __: click.Parameter, given: str | None) -> list[str] | None:
    """Read an option such as `--algorithms a,b`."""
    if given is None:
        return None
    found = [name.strip() for name in given.split(",") if name.strip()]
    if not found:
        raise click.BadParameter("give one or more names, with commas between them")
    return found


def algorithms(default: str) -> Decorator:
    """The --algorithms option, as a list."""
    return click.option(
        "--algorithms",
        default=default,
        callback=names,
        metavar="A,B",
        help=f"`planner list` names them.  [default: {default}]",
    )


def runs(default: int) -> Decorator:
    """The --runs option."""
    return click.option(
        "--runs",
        type=click.IntRange(1, _MOST_RUNS),
        default=default,
        metavar="N",
        help=f"Runs of each algorithm, with seeds counted up from --seed.  [default: {default}]",
    )


test = click.option(
    "--test",
    type=click.Choice(["rank", "means"]),
    default="rank",
    help="rank: rank tests with Holm's correction. means: Levene's test, then Tukey's or "
    "Tamhane's T2.  [default: rank]",
)


figures = click.option(
    "--figures",
    type=click.Choice(["png", "pdf", "svg"], case_sensitive=False),
    default="png",
    help="The pictures' format. pdf and svg are for papers, and have no title.  [default: png]",
)


# The values of these three are the arguments of `running`.
execution = group(
    click.option(
        "--workers",
        type=click.IntRange(1, 1024),
        metavar="N",
        help="Local processes to use.  [default: every core, if the work repays it]",
    ),
    click.option(
        "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler."
    ),
    click.option("--fresh", is_flag=True, help="Run everything again, whatever is stored."),
)


@contextmanager
def running(
    label: str, folder: Path | None, workers: int | None, scheduler: str | None, fresh: bool
) -> Iterator[Runner]:
    """Yield a runner that shows progress and keeps its records in `folder`/store."""
    store = folder and folder / "store"
    try:
        with progress_bar(label) as update:
            yield Runner(store, workers, scheduler, fresh, update)
    except KeyboardInterrupt:
        if store is None:
            click.echo("Nothing was stored; with --out DIR the command can resume.", err=True)
        else:
            again = "Repeat the command" + (" without --fresh" if fresh else "")
            click.echo(f"Finished runs are kept in {store}. {again} to resume.", err=True)
        raise


def conclude(failures: Iterable[Failure], reused: int, folder: Path | None) -> None:
    """Say on standard error what was reused and what failed; exit with 1 if anything did."""
    if reused:
        click.echo(f"Reused {counted(reused, 'stored run')}; --fresh runs them again.", err=True)
    failures = list(failures)
    log = folder and folder / "failures.txt"
    if not failures:
        if log:
            log.unlink(missing_ok=True)
        return
    click.echo(f"{counted(len(failures), 'run')} failed:", err=True)
    causes: dict[str, list[str]] = {}
    for failure in failures:
        causes.setdefault(failure.error, []).append(failure.label)
    for error, labels in list(causes.items())[:_MOST_SHOWN]:
        more = f" and {len(labels) - 1} more" if len(labels) > 1 else ""
        click.echo(printable(f"  {labels[0]}{more}: {error}"), err=True)
    if log:
        write_text(log, "\n".join(f"{f.label}: {f.error}\n{f.details}" for f in failures))
        click.echo(f"Details are in {log}. The same command retries only these.", err=True)
    raise click.exceptions.Exit(SOME_FAILED)
