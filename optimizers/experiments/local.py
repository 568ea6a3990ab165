"""Running tasks on this machine's cores, in joblib's worker processes.

Each worker has an executor of its own, fed by a thread. So a worker that dies takes only its
own task with it, and workers can join a queue that this process has already begun.
"""

import contextlib
import importlib
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from multiprocessing import resource_tracker
from typing import Any

from optimizers.experiments.job import Failure, Finish, Task, attempt

_PATIENCE = 0.25  # seconds between looks at how much work is left
_WORTH_WORKERS = 3.0  # seconds of work left; a worker takes about one to start


def run_locally(tasks: Sequence[Task], finish: Finish, workers: int | None, isolated: bool) -> None:
    """Call `finish` for every task. If `isolated`, none runs in this process."""
    queue = _Queue(tasks, finish)
    try:
        if isolated or (workers or 1) > 1:
            queue.hire(workers or _cores())
        else:
            if workers is None:
                queue.start(queue.hire_when_worthwhile)
            queue.work_here()
        queue.wait()
    finally:
        queue.close()


def _cores() -> int:
    import joblib

    return joblib.cpu_count()  # it heeds affinity and container limits


class _Queue:
    def __init__(self, tasks: Sequence[Task], finish: Finish) -> None:
        self.waiting, self.total, self.finish = deque(tasks), len(tasks), finish
        self.module = tasks[0].job.function.__module__
        self.finished: list[float] = []  # when each task ended
        self.executors: list[Any] = []
        self.error: BaseException | None = None
        self.over = threading.Event()
        self.lock = threading.Lock()

    def take(self) -> Task | None:
        with self.lock:
            return self.waiting.popleft() if self.waiting and not self.over.is_set() else None

    def settle(self, task: Task, answer: str | Failure) -> None:
        with self.lock:
            if not self.over.is_set():
                self.finish(task, answer)
                self.finished.append(time.monotonic())
                if len(self.finished) == self.total:
                    self.over.set()

    def work_here(self) -> None:
        while task := self.take():
            with _insisting_on_ctrl_c():
                answer = attempt(task)
            self.settle(task, answer)

    def hire_when_worthwhile(self) -> None:
        began = time.monotonic()
        while not self.over.wait(_PATIENCE) and self.waiting:
            # The first task also pays for imports and caches, so it says little of the rest.
            now, done = time.monotonic(), len(self.finished)
            if done:
                left = (now - self.finished[0]) / done * len(self.waiting)
            else:
                left = 2 * (now - began)
            if left > _WORTH_WORKERS:
                self.hire(_cores() - 1)
                return

    def hire(self, count: int) -> None:
        for _ in range(min(count, len(self.waiting))):
            self.start(self.feed_worker)

    def start(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except BaseException as error:  # a full disk, say: the caller must hear of it
                if not self.over.is_set():
                    self.error = error
                    self.over.set()

        threading.Thread(target=guarded, daemon=True).start()

    def feed_worker(self) -> None:
        from joblib.externals.loky import BrokenProcessPool

        executor = self.new_worker()
        while task := self.take():
            try:
                self.settle(task, executor.submit(attempt, task).result())
            except BrokenProcessPool as error:
                cause = "its process died: it crashed, was killed or ran out of memory"
                self.settle(task, Failure(task.job.label, cause, str(error)))
                executor = self.new_worker()

    def new_worker(self) -> Any:
        """A worker that has done its imports, so that no task waits for them."""
        from joblib.externals.loky import ProcessPoolExecutor

        with self.lock:
            if self.over.is_set():
                return None
            executor = ProcessPoolExecutor(1)
            self.executors.append(executor)
            if hasattr(signal, "pthread_sigmask"):
                # The worker inherits the mask, and so is deaf to Ctrl-C even while it starts.
                resource_tracker.ensure_running()  # now, since starting it clears the mask
                signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
            ready = executor.submit(_enlist, os.getpid(), self.module)
        ready.result()
        return executor

    def wait(self) -> None:
        while not self.over.wait(_PATIENCE):  # on Windows an endless wait is deaf to Ctrl-C
            pass
        if self.error:
            raise self.error

    def close(self) -> None:
        with self.lock:
            self.over.set()
        for executor in self.executors:
            executor.shutdown(kill_workers=True)


@contextlib.contextmanager
def _insisting_on_ctrl_c() -> Iterator[None]:
    """Raise after the block if Ctrl-C came: `minimize` catches it, and returns half a run."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not usual or threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed = False

    def note(*_: Any) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed:
        raise KeyboardInterrupt


def _enlist(parent: int, module: str) -> None:
    """Set up a worker: only its parent stops it, and it does not outlive a killed parent."""

    def follow_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_PATIENCE)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=follow_parent, daemon=True).start()
    with contextlib.suppress(ImportError):  # a notebook's function travels by value
        importlib.import_module(module)
