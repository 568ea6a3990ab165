"""Waiting no longer than a time limit for work that cannot be interrupted, such as GEOS's."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from math import inf
from typing import TypeVar

T = TypeVar("T")


class OutOfTimeError(Exception):
    """The work goes on, but its caller cannot wait."""


class Background:
    """Runs one job at a time. One that is given up on runs to its end, so nothing is lost."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None

    def wait(self, seconds: float = inf) -> None:
        """Wait until no job runs. Raises `OutOfTimeError` if that takes over `seconds`."""
        if self._thread is not None:
            self._thread.join(min(seconds, threading.TIMEOUT_MAX))
            if self._thread.is_alive():
                raise OutOfTimeError
            self._thread = None

    def run(self, job: Callable[[], T], seconds_left: Callable[[], float]) -> T:
        """The job's result. Without a limit it runs in the caller's own thread."""
        self.wait(seconds_left())
        if seconds_left() == inf:
            return job()
        outcome: Future[T] = Future()

        def work() -> None:
            try:
                outcome.set_result(job())
            except BaseException as error:
                outcome.set_exception(error)

        self._thread = threading.Thread(target=work, daemon=True)
        self._thread.start()
        self.wait(seconds_left())
        return outcome.result()
