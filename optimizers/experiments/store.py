"""Finished runs on disk: one file each, named by the job's key."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from optimizers.files import write_text

FORMAT = "planner-run/1"


class Store:
    """A folder of records. With no folder it holds nothing."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self.folder = None if folder is None else Path(folder).absolute()

    def load(self, key: str) -> dict[str, Any] | None:
        """The stored record, or None if it is missing or damaged, so that it is run again."""
        if self.folder is None:
            return None
        try:
            stored = json.loads((self.folder / f"{key}.json").read_bytes())
            if (stored["format"], stored["key"]) != (FORMAT, key):
                return None
            return dict(stored["record"])
        except (FileNotFoundError, ValueError, LookupError, TypeError):
            return None

    def save(self, key: str, label: str, record: dict[str, Any]) -> None:
        """Store a record, and drop the checkpoint that it makes needless."""
        if self.folder is not None:
            stored = {"format": FORMAT, "key": key, "label": label, "record": record}
            write_text(self.folder / f"{key}.json", json.dumps(stored))
            (self.folder / f"{key}.checkpoint").unlink(missing_ok=True)

    def checkpoint(self, key: str) -> Path | None:
        """Where the unfinished run keeps its state."""
        return self.folder and self.folder / f"{key}.checkpoint"

    def drop(self, key: str) -> None:
        """Forget a run, finished or not."""
        if self.folder is not None:
            for suffix in ("json", "checkpoint"):
                (self.folder / f"{key}.{suffix}").unlink(missing_ok=True)

    @contextmanager
    def in_use(self) -> Iterator[bool]:
        """Mark the store while runs go on. Yields whether its last user died without warning."""
        if self.folder is None:
            yield False
            return
        mark = self.folder / "running"
        died = mark.exists()
        write_text(mark, "")
        try:
            yield died
        finally:
            mark.unlink(missing_ok=True)
