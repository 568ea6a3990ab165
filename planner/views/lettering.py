"""Any text in any picture: drawn as it was typed, in a font that has its letters."""

import functools
import os
import re
from contextlib import suppress
from typing import Any

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text
from matplotlib.ticker import FixedFormatter, Formatter, FuncFormatter, LogFormatterSciNotation

from planner.views.wording import printable, shortened
from worlds.errors import warn

_LONGEST_LINE = 200  # characters; no picture has room for more
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class LetteredFigure(Figure):
    """Makes its text fit to draw, whoever wrote it. Formulas are off, so `$` is a dollar."""

    def draw(self, renderer: Any) -> None:
        """Draw as usual, after seeing to the text."""
        for axes in self.axes:
            for axis in (axes.xaxis, axes.yaxis):
                for ticker in (axis.major, axis.minor):
                    ticker.formatter = formatter = _plain_formatter(ticker.formatter)
                    formatter.set_axis(axis)
        texts = self.findobj(Text)
        for text in texts:
            text.set_text(_drawable(text.get_text()))
        letters = frozenset("".join(text.get_text() for text in texts)) - {"\n"}
        families, missing = _fallbacks(frozenset(filter(_is_unusual, letters)))
        for text in texts if families else ():
            text.set_fontfamily(list(dict.fromkeys([*text.get_fontfamily(), *families])))
        if missing:
            warn(
                f"no installed font has {shortened(missing, 12)!r}, which pictures show as boxes. "
                "Install one that does, such as Noto Sans or Noto Sans CJK."
            )
        super().draw(renderer)


def _drawable(text: str) -> str:
    return "\n".join(shortened(printable(line), _LONGEST_LINE) for line in text.split("\n"))


def _plain_formatter(formatter: Any) -> Formatter:
    """The ticks' labels are written only while drawing, so their formatter must see to them."""
    if type(formatter) is LogFormatterSciNotation:
        return _PowersOfTen()
    return _Names(formatter) if type(formatter) in (FuncFormatter, FixedFormatter) else formatter


class _Names(FuncFormatter):
    """The labels of ticks that were given names."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return _drawable(str(self.func(x, pos)))


class _PowersOfTen(LogFormatterSciNotation):
    """The labels of a logarithmic axis, with raised digits in place of a formula."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        formula = super().__call__(x, pos).removeprefix(r"$\mathdefault{").removesuffix("}$")
        raised = re.sub(r"\^\{(.*?)\}", lambda power: power[1].translate(_SUPERSCRIPTS), formula)
        return raised.replace(r"\times", "\u00d7").replace("-", "\u2212")


def _is_unusual(letter: str) -> bool:
    """Whether the usual font lacks it."""
    if letter.isascii():
        return False
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    return not usual.get_char_index(ord(letter))


@functools.lru_cache(maxsize=16)
def _fallbacks(letters: frozenset[str]) -> tuple[list[str], str]:
    """The families of installed fonts that have `letters`, and the letters that none has."""
    families, missing = [], set(letters)
    for entry in _installed() if missing else ():
        with suppress(OSError, RuntimeError):  # a font that was removed, or is damaged
            font = FT2Font(entry.fname)
            found = {letter for letter in missing if font.get_char_index(ord(letter))}
            if found and font.scalable:
                families.append(entry.name)
                missing -= found
        if not missing:
            break
    return families, "".join(sorted(missing))


def _installed() -> list[font_manager.FontEntry]:
    """Upright fonts, sans-serif first, with any that came after Matplotlib made its list."""
    manager = font_manager.fontManager
    listed = {os.path.realpath(entry.fname) for entry in manager.ttflist}
    for path in font_manager.findSystemFonts():
        if os.path.realpath(path) not in listed:
            with suppress(OSError, RuntimeError, ValueError):
                manager.addfont(path)
    # Last Resort has a box for every letter.
    usable = (e for e in manager.ttflist if e.style == "normal" and "Last Resort" not in e.name)
    return sorted(usable, key=lambda entry: ("Sans" not in entry.name, entry.name))
