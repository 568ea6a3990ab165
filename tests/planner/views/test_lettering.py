"""Any text of the user's in a picture."""

import warnings
from xml.dom import minidom

import numpy as np
import pytest

from planner.views.style import drawing
from worlds.errors import MapWarning

PIECES = ["$", "$\\micro$", "\\", "^{", "_", "%s", "{}", "<&>", "\n", "\0", "\x1b", "é", "\ud800"]


def draw(path, text):
    with drawing(path, (2, 1.5), layout=None) as figure:
        axes = figure.subplots()
        axes.plot([0, 1], [0.002, 300], label=text)
        axes.set(title=text, xlabel=text, yscale="log", yticks=[0.01, 100])
        axes.set_xticks([0, 1], [text, "b"])
        axes.annotate(text, (0, 1))
        figure.legend(axes.lines, [f" {text}"])
    return axes


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_any_text_in_any_place_is_drawn(tmp_path, suffix):
    text = "".join(np.random.default_rng(1).permutation(np.array(PIECES * 2, object))) + "x" * 199
    draw(path := tmp_path / f"a{suffix}", text)
    assert path.stat().st_size
    if suffix == ".svg":
        assert minidom.parse(str(path)).documentElement.tagName == "svg"


def test_a_dollar_is_a_dollar_and_powers_of_ten_need_no_formula(tmp_path):
    axes = draw(tmp_path / "a.png", "$\\micro$m")
    assert axes.get_xlabel() == "$\\micro$m"
    assert {"10⁻²", "10²"} <= {label.get_text() for label in axes.get_yticklabels()}


def test_a_letter_that_the_usual_font_lacks_comes_from_another(tmp_path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        axes = draw(
            tmp_path / "a.png", "\u2a0c\u29eb\u210a"
        )  # Matplotlib ships STIX, which has them
    assert len(axes.xaxis.label.get_fontfamily()) > 1


def test_a_letter_that_no_font_has_is_warned_of(tmp_path, monkeypatch):
    monkeypatch.setattr("planner.views.lettering._installed", list)
    with pytest.warns(MapWarning, match="no installed font has '仓库'"):
        draw(tmp_path / "a.png", "仓库 1")
