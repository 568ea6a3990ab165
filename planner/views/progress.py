"""Progress on standard error, for work that turns out to be long."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from planner.views.wording import printable
from worlds.compiling import is_compiling

_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 10.0
_COMPILING = "Compiling, once for this installation"


class _Display(threading.Thread):
    """Shows `fraction` from a thread, so that a long step with no updates still shows life."""

    def __init__(self, label: str, delay: float) -> None:
        super().__init__(daemon=True)
        self.label, self.delay = printable(label), delay
        self.began = time.monotonic()
        self.fraction = 0.0
        self.finished = threading.Event()

    def update(self, fraction: float) -> None:
        self.fraction = min(max(fraction, 0.0), 1.0)

    @property
    def activity(self) -> str:
        return _COMPILING if is_compiling() else self.label

    def run(self) -> None:
        if self.finished.wait(self.delay):
            return
        if sys.stderr.isatty():
            self._show_bar()
        else:
            self._show_lines()

    def _show_lines(self) -> None:
        said: set[str] = set()
        due = 0.0
        while True:
            seconds, activity = time.monotonic() - self.began, self.activity
            if seconds >= due or activity not in said:
                done = f"{self.fraction:.0%}" if self.fraction else "still working"
                print(f"{activity}: {done} after {seconds:.0f} s", file=sys.stderr)
                said.add(activity)
                due = seconds + max(_LOG_SECONDS, seconds / 10)
            if self.finished.wait(_REDRAW_SECONDS):
                return

    def _show_bar(self) -> None:
        from rich import progress
        from rich.console import Console

        with progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeRemainingColumn(),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,  # results must stay on standard output
        ) as bar:
            task = bar.add_task(self.label, total=1.0)
            while not self.finished.wait(_REDRAW_SECONDS):
                bar.update(task, description=self.activity, completed=self.fraction, refresh=True)


@contextmanager
def progress_bar(label: str, delay: float = 1.0) -> Iterator[Callable[[float], None]]:
    """Yield `update(fraction)`, which costs next to nothing to call.

    Nothing shows for `delay` seconds. Then a terminal gets a bar, which goes when the work
    ends, and a log gets a plain line now and then.
    """
    display = _Display(label, delay)
    display.start()
    try:
        yield display.update
    finally:
        display.finished.set()
        display.join()
