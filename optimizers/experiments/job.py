"""One unit of an experiment, and what it takes to name it and to try it."""

import contextlib
import dataclasses
import hashlib
import importlib.util
import inspect
import json
import sys
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from optimizers.errors import SettingError


@dataclass(frozen=True)
class Job:
    """The call `function(**settings)`, which returns a record of JSON values and arrays.

    The record must follow from the settings alone: give seeds, and a file's content rather than
    its name. Settings are JSON values, arrays or dataclasses of them.

    Attributes:
        function: A module-level function. If it has a `checkpoint` parameter, that is given a
            path for `minimize`, or None where nothing is stored.
        label: Names the job where it fails; no part of its identity.
    """

    function: Callable[..., Mapping[str, Any]]
    settings: Mapping[str, Any]
    label: str = ""

    def key(self, code: str) -> str:
        """The job's identity: a digest of its function, its settings and the `code` digest."""
        identity = [self.function.__module__, self.function.__qualname__, self.settings, code]
        text = json.dumps(identity, sort_keys=True, default=_plain)
        return hashlib.sha256(text.encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Failure:
    """A job that raised an error or killed its worker. `details` holds the traceback."""

    label: str
    error: str
    details: str = ""


@dataclass(frozen=True)
class Task:
    """A job that has yet to run, with its place in the store."""

    key: str
    job: Job
    checkpoint: Path | None


Finish = Callable[[Task, str | Failure], None]


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    raise TypeError(f"a job's settings and record must be JSON values, not {value!r}")


@cache
def code_digest(packages: tuple[str, ...]) -> str:
    """A digest of the packages' source and NumPy's version: other code gives other results."""
    digest = hashlib.sha256(np.__version__.encode())
    for package in packages:
        spec = importlib.util.find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or ():
            for file in sorted(Path(folder).rglob("*.py"), key=Path.as_posix):
                digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def attempt(task: Task) -> str | Failure:
    """Run a task, wherever this is, and return its record as JSON text."""
    job, checkpoint = task.job, task.checkpoint
    settings = dict(job.settings)
    if "checkpoint" in inspect.signature(job.function).parameters:
        # A worker on another machine may not see the store.
        settings["checkpoint"] = checkpoint if checkpoint and checkpoint.parent.is_dir() else None
    try:
        # Threaded linear algebra rounds by its thread count. A print would corrupt --json.
        with threadpool_limits(1), contextlib.redirect_stdout(sys.stderr):
            return json.dumps(job.function(**settings), default=_plain)
    except (Exception, SystemExit) as error:
        kind = "" if isinstance(error, SettingError) else f"{type(error).__name__}: "
        return Failure(job.label, f"{kind}{error}", traceback.format_exc())
