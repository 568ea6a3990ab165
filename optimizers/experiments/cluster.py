"""Running tasks on a Dask cluster. Records come back to this process, which stores them."""

import logging
import threading
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager

from optimizers.errors import SettingError
from optimizers.experiments.job import Failure, Finish, Task, attempt, code_digest

CONNECT_SECONDS = 10

# A worker's threads would share prepared maps, and slow each other's timed runs.
_one_at_a_time = threading.Lock()


def run_on_cluster(
    tasks: Sequence[Task], finish: Finish, address: str, packages: tuple[str, ...]
) -> None:
    """Call `finish` for every task. Dask gives a lost worker's tasks to the others."""
    try:
        from distributed import Client, as_completed
    except ImportError as error:
        raise SettingError(
            '--scheduler needs Dask. Install it with: pip install "pareto-planner[cluster]"'
        ) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SettingError(
            f"No Dask scheduler answers at {address!r}. Start one with `dask scheduler`, "
            "and give the address that it prints, such as tcp://127.0.0.1:8786."
        ) from error
    with _without_dask_tracebacks(), client:
        if not client.nthreads():
            message = f"The cluster has no workers; waiting for `dask worker {address}`."
            warnings.warn(message, stacklevel=1)
        code = code_digest(packages)
        pending = {
            client.submit(_Call(task, packages, code), pure=False, priority=-order): task
            for order, task in enumerate(tasks)
        }
        for future in as_completed(pending, loop=client.loop):
            task = pending.pop(future)
            try:
                answer = future.result()
            except CancelledError as error:
                raise SettingError(
                    f"The scheduler at {address} went away. Start it again and repeat the command."
                ) from error
            except Exception as error:  # it killed one worker after another, or none can load it
                answer = Failure(task.job.label, f"{type(error).__name__}: {error}")
            finish(task, answer)


@contextmanager
def _without_dask_tracebacks() -> Iterator[None]:
    """The client logs a page for a lost scheduler, which the caller hears of in one line."""
    log = logging.getLogger("distributed.client")
    was, log.disabled = log.disabled, True
    try:
        yield
    finally:
        log.disabled = was


class _Call:
    """A task as a plain callable, which Dask sends whole rather than searching it for futures."""

    def __init__(self, task: Task, packages: tuple[str, ...], code: str) -> None:
        self.task, self.packages, self.code = task, packages, code

    def __call__(self) -> str | Failure:
        if code_digest(self.packages) != self.code:
            cure = "install the same versions on every machine, and restart the workers"
            return Failure(self.task.job.label, f"a worker has other code or NumPy; {cure}")
        with _one_at_a_time:
            return attempt(self.task)
