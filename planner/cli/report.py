"""`planner report`: one offline web page."""

from pathlib import Path

import click

from planner.cli import output


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@output.out_file("The page to write.  [default: report.html beside FILE]")
def command(file: Path, out: Path | None) -> None:
    """Make one web page, which needs no network, from a result, comparison or benchmark.

    Pointing at a front's point lights its path and shows its figures, and the chosen path can
    be downloaded.

    \b
    Example:
      planner report runs/map1/result.json --out map1.html
    """
    from optimizers.files import write_text
    from planner.results import file as result_file
    from planner.views.progress import progress_bar
    from worlds.errors import InputError, within
    from worlds.formats.json_text import read_json

    file = output.stored_file(file)
    data = read_json(file)
    out = out or file.with_name("report.html")
    output.refuse_overwrite(out, file)
    kind = result_file.stated_format(data).partition("/")[0]
    with within(file), progress_bar("Drawing") as update:
        if kind == "planner-result":
            from planner.views.report.result import result_page

            html = result_page(result_file.from_dict(data, str(file)))
        elif kind in ("planner-comparison", "planner-benchmark"):
            from planner.experiments.file import from_dict
            from planner.views.report.study import study_page

            html = study_page(from_dict(data, str(file)), update)
        else:
            raise InputError(
                "is no result, comparison or benchmark. Give the JSON file that `planner solve`, "
                "`compare` or `bench` writes."
            )
    write_text(out, html)
    click.echo(f"Wrote {out}")
