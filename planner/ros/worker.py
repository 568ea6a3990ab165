"""Planning in a process of its own, one job at a time.

A thread would share the interpreter's lock with the node, and Nav2 gives a server only 20 ms to
acknowledge a goal. A process can also crash or hang, and be replaced, while the node lives on.
"""

import multiprocessing
import signal
import threading
import time
import traceback
import warnings
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Literal

from optimizers.errors import SettingError
from planner.ros.requests import CANCELLED, Answer, Fault, Grid, Options, Refusal, Request
from worlds.errors import InputError

MOST_WAITING = 100  # requests
LOOK_UP = 0.02  # seconds between two looks at whether the job in hand was cancelled
PATIENCE = 30.0  # seconds that a cancelled job may run on, before its process is replaced
_BUSY = Answer(f"{MOST_WAITING} requests are waiting already. Ask less often.", Fault.TIMEOUT)
_LOST = Answer("The planning process ended unexpectedly, and is started again.", Fault.UNKNOWN)


@dataclass(eq=False)
class Job:
    """Work for the process. `done` is called with the answer, from another thread."""

    work: Grid | Request | Literal["rehearse"]
    done: Callable[[Answer], None]
    is_cancelled: bool = False


_REHEARSAL = Job("rehearse", lambda _: None)


class Worker:
    """Answers requests in order, each on the newest map. Older maps that wait are skipped.

    It accepts jobs at once, but first plans a trial query, which loads the compiled kernels.
    `ready` gets that trial's answer.
    Raises `InputError` for unusable options.
    """

    def __init__(self, options: Options) -> None:
        self._options = options
        self._changed = threading.Condition()
        self._requests: deque[Job] = deque()
        self._newest_map: Job | None = None
        self._map: Job | None = None  # the last that the process was given
        self._is_closed = False
        self.ready: Future[Answer] = Future()
        try:
            self._greeting = self._start()
        except EOFError:
            raise InputError("the planning process ended as it started; see above.") from None
        self._thread = threading.Thread(target=self._dispatch, daemon=True)
        self._thread.start()

    def submit(self, job: Job) -> None:
        with self._changed:
            if isinstance(job.work, Grid):
                self._newest_map = job
            else:
                self._requests = deque(each for each in self._requests if not each.is_cancelled)
                if len(self._requests) >= MOST_WAITING:
                    return job.done(_BUSY)
                self._requests.append(job)
            self._changed.notify()

    def close(self) -> None:
        with self._changed:
            self._is_closed = True
            self._process.kill()
            self._changed.notify()
        self._thread.join()
        self._process.join()

    def _start(self) -> Answer:
        context = multiprocessing.get_context("spawn")  # a fork would inherit DDS's locks
        with self._changed:
            if self._is_closed:
                raise EOFError
            self._pipe, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(theirs, self._options))
            self._process.daemon = True
            self._process.start()
        theirs.close()
        greeting = self._pipe.recv()
        if greeting.fault:
            raise InputError(greeting.message)
        return greeting

    def _dispatch(self) -> None:
        rehearsed = self._run(_REHEARSAL)
        self.ready.set_result(rehearsed._replace(notes=self._greeting.notes + rehearsed.notes))
        while not self._is_closed:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._is_closed or self._requests or self._newest_map is not self._map
                )
                # The map and the request are taken together, so that a stream of maps starves none.
                new_map = self._newest_map if self._newest_map is not self._map else None
                request = self._requests.popleft() if self._requests else None
            if new_map is not None:
                new_map.done(self._run(new_map))
                self._map = new_map
            if request is not None and not request.is_cancelled:
                request.done(self._run(request))

    def _run(self, job: Job) -> Answer:
        try:
            if not self._process.is_alive():
                self._revive(with_map=isinstance(job.work, Request))
            return self._exchange(job)
        except (EOFError, OSError, InputError) as error:
            self._process.kill()
            self._process.join()
            return Answer(str(error), Fault.UNKNOWN) if isinstance(error, InputError) else _LOST

    def _revive(self, with_map: bool) -> None:
        self._pipe.close()
        self._start()
        self._exchange(_REHEARSAL)
        if with_map and self._map is not None:
            self._exchange(self._map)

    def _exchange(self, job: Job) -> Answer:
        self._pipe.send(job.work)
        deadline = None
        while not self._pipe.poll(LOOK_UP):
            if job.is_cancelled and deadline is None:
                self._pipe.send(None)
                deadline = time.monotonic() + PATIENCE
            elif deadline is not None and time.monotonic() > deadline:
                raise TimeoutError
        return self._pipe.recv()


class _Cancelled(BaseException):
    """Passes through whatever catches the faults of a user's function."""


def _serve(pipe: Connection, options: Options) -> None:
    """The planning process. It ends when the node does, whose end of the pipe then closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # a terminal sends Ctrl-C to both
    from planner.ros.session import Session

    session: Session

    def start() -> Answer:
        nonlocal session
        session = Session(options)
        return Answer("Started.")

    def look_up(_: float) -> None:
        if pipe.poll():  # nothing but a cancellation comes during a job
            raise _Cancelled

    try:
        pipe.send(guarded(start))
        while True:
            if isinstance(work := pipe.recv(), Grid):
                pipe.send(guarded(session.set_map, work))
            elif work == _REHEARSAL.work:
                pipe.send(guarded(session.rehearse))
            elif work is not None:
                pipe.send(guarded(session.answer, work, look_up))
    except (EOFError, OSError):
        return


def guarded(function: Callable[..., Answer], *arguments: object) -> Answer:
    """The function's answer with its warnings as notes, or else the reason that it gave none."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            answer = function(*arguments)
        except _Cancelled:
            answer = CANCELLED
        except Refusal as refusal:
            answer = refusal.answer
        except (InputError, SettingError) as error:
            answer = Answer(str(error), Fault.UNKNOWN)
        except Exception as error:
            warnings.warn(traceback.format_exc(), stacklevel=1)
            answer = Answer(f"The planner failed with {error!r}. Please report it.", Fault.UNKNOWN)
    return answer._replace(notes=tuple(dict.fromkeys(str(each.message) for each in caught)))
