import io
import sys
import threading

import pytest

from planner.views import progress
from planner.views.progress import progress_bar


class Stream(io.StringIO):
    def __init__(self, is_terminal):
        super().__init__()
        self.isatty = lambda: is_terminal
        self.labelled = threading.Event()

    def write(self, text):
        if "[b]work" in text or "Compiling" in text:
            self.labelled.set()
        return super().write(text)


def test_quick_work_shows_nothing(capsys):
    with progress_bar("work", delay=600) as update:
        update(0.5)
    assert capsys.readouterr() == ("", "")


@pytest.mark.parametrize("is_terminal", [False, True])
def test_long_work_shows_on_standard_error_and_plainly_in_a_log(is_terminal, monkeypatch, capsys):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream := Stream(is_terminal))
    with progress_bar("[b]work", delay=0):
        assert stream.labelled.wait(60)
    assert ("\x1b" in stream.getvalue()) == is_terminal
    assert not capsys.readouterr().out


@pytest.mark.parametrize("is_terminal", [False, True])
def test_compiling_is_not_shown_as_the_work(is_terminal, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", stream := Stream(is_terminal))
    monkeypatch.setattr(progress, "is_compiling", lambda: True)
    with progress_bar("Planning", delay=0):
        assert stream.labelled.wait(60)
    assert "once for this installation" in stream.getvalue()
