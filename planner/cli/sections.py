"""Options in groups, and help that lists them under the groups' headings."""

from collections.abc import Callable, Sequence
from typing import Any

import click

Decorator = Callable[[Any], Any]

FIRST, REST = "Most used", "Other options"


def group(*options: Decorator, heading: str = "") -> Decorator:
    """One decorator for several options, or groups of them, in this order."""

    def apply(function: Any) -> Any:
        for option in reversed(options):
            function = option(function)
            if heading:
                function.__click_params__[-1].heading = heading
        return function

    return apply


class Sectioned(click.Command):
    """A command whose help begins with the flags `first`, and has the rest under headings."""

    def __init__(self, *args: Any, first: Sequence[str], **settings: Any) -> None:
        super().__init__(*args, **settings)
        self._first = first

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {FIRST: []}
        for option in self.get_params(ctx):
            if isinstance(option, click.Option) and (record := option.get_help_record(ctx)):
                is_first = option.opts[0] in self._first
                heading = FIRST if is_first else getattr(option, "heading", REST)
                sections.setdefault(heading, []).append(record)
        for heading in sorted(sections, key=lambda heading: heading == REST):
            with formatter.section(heading):
                formatter.write_dl(sections[heading], col_max=24)
