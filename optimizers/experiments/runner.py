"""The one experiment runner, under compare, bench and validate."""

import json
import os
import re
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from optimizers.errors import SettingError
from optimizers.experiments.job import Failure, Job, Task, code_digest
from optimizers.experiments.local import run_locally
from optimizers.experiments.store import Store

_ADDRESS = re.compile(r"(\w+://)?[^\s/]+:\d{1,5}|inproc://\S+")


@dataclass(frozen=True)
class Outcome:
    """What became of the jobs.

    Attributes:
        records: One for each job, in order, as JSON values; None where the job failed.
        failures: By the job's index. They are not stored, so the next call tries them again.
        reused: How many records came from the store.
    """

    records: list[dict[str, Any] | None]
    failures: dict[int, Failure]
    reused: int


@dataclass(frozen=True)
class Runner:
    """Where jobs run and where their records are kept. Neither changes the records.

    Attributes:
        store: A folder that takes each record as it is made. Jobs found there are not run again.
        workers: How many local processes to use; 1 is this process alone. By default work starts
            here, and the other cores join in if enough is left to repay their start-up.
        scheduler: The address of a Dask scheduler, to use in place of local processes.
        fresh: Whether to run everything again, whatever is stored.
        progress: Called with the share of jobs done, from any thread.
    """

    store: str | os.PathLike[str] | None = None
    workers: int | None = None
    scheduler: str | None = None
    fresh: bool = False
    progress: Callable[[float], None] | None = None

    def __post_init__(self) -> None:
        if self.workers is not None and self.workers < 1:
            raise SettingError(f"workers must be at least 1, not {self.workers}.")
        if self.workers is not None and self.scheduler is not None:
            raise SettingError("A cluster has its own workers: give --workers or --scheduler.")
        # Dask would fill in whatever is missing with a guess.
        if self.scheduler is not None and not _ADDRESS.fullmatch(self.scheduler):
            raise SettingError(
                f"--scheduler: {self.scheduler!r} is not HOST:PORT. Give the address that "
                "`dask scheduler` prints, such as tcp://127.0.0.1:8786."
            )

    def run(self, jobs: Sequence[Job], packages: tuple[str, ...] = ("optimizers",)) -> Outcome:
        """Run the jobs that are not stored yet. Ctrl-C raises, with every finished job stored.

        Records made by other source code of `packages` are never reused.
        """
        store, code = Store(self.store), code_digest(packages)
        keys = [job.key(code) for job in jobs]
        distinct = dict(zip(keys, jobs, strict=True))
        if self.fresh:
            for key in distinct:
                store.drop(key)
        records = {key: record for key in distinct if (record := store.load(key)) is not None}
        reused = sum(key in records for key in keys)
        tasks = [
            Task(key, job, store.checkpoint(key))
            for key, job in distinct.items()
            if key not in records
        ]
        failures: dict[str, Failure] = {}
        lock = threading.Lock()

        def report() -> None:
            if self.progress and distinct:
                self.progress((len(records) + len(failures)) / len(distinct))

        def finish(task: Task, answer: str | Failure) -> None:
            with lock:
                if isinstance(answer, Failure):
                    failures[task.key] = answer
                else:
                    records[task.key] = record = json.loads(answer)
                    store.save(task.key, task.job.label, record)
                report()

        report()
        if tasks:
            with store.in_use() as died:
                if self.scheduler is not None:
                    from optimizers.experiments.cluster import run_on_cluster

                    run_on_cluster(tasks, finish, self.scheduler, packages)
                else:
                    # If a job crashed this process last time, it must not get to do so again.
                    run_locally(tasks, finish, self.workers, isolated=died)
        failed = {index: failures[key] for index, key in enumerate(keys) if key in failures}
        return Outcome([records.get(key) for key in keys], failed, reused)
