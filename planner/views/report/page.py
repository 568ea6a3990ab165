"""The parts of a page as HTML. All text is escaped here, so a typed name stays text."""

import base64
import io
from collections.abc import Iterable, Sequence
from html import escape
from importlib.resources import files

from matplotlib.figure import Figure

from planner.views.wording import printable

# The page may fetch nothing, so it shows the same anywhere and tells nobody that it was opened.
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def text(tag: str, words: str, kind: str = "") -> str:
    """An element of CSS class `kind` that holds `words`; nothing if there are none."""
    attributes = f' class="{kind}"' if kind else ""
    return f"<{tag}{attributes}>{escape(printable(words))}</{tag}>" if words else ""


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table that scrolls sideways on a narrow screen."""

    def row(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(text(tag, cell or ' ') for cell in cells)}</tr>"

    body = "".join(row("td", cells) for cells in rows)
    head = row("th", headings)
    return f'<div class="scroll"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def image(figure: Figure, description: str) -> str:
    """`figure` as an embedded SVG image."""
    svg = io.BytesIO()
    figure.savefig(svg, format="svg", metadata={"Date": None})
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode()
    return f'<img alt="{escape(description)}" src="{source}">'


def document(title: str, parts: Iterable[str]) -> str:
    """A whole page round `parts`, which are HTML already."""
    style, script = (
        (files(__package__) / name).read_text(encoding="utf-8") for name in ("page.css", "page.js")
    )
    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        text("title", title),
        f"<style>\n{style}</style>\n</head>\n<body>",
        text("h1", title),
        *parts,
        f"<script>\n{script}</script>\n</body>\n</html>\n",
    ]
    return "\n".join(lines)
