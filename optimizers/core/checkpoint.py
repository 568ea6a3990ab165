"""A run saved to a file: JSON for its structure and NumPy arrays for its numbers."""

import hashlib
import json
import os
import zipfile
import zlib
from dataclasses import asdict
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from optimizers.core.algorithm import Algorithm
from optimizers.core.budget import Budget
from optimizers.core.parameters import Parameters
from optimizers.core.population import Array
from optimizers.core.result import Snapshot
from optimizers.core.state import Codec
from optimizers.errors import SettingError
from optimizers.files import replacing

FORMAT = "planner-checkpoint/1"
_DAMAGE = (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error)
_LEAST_INTERVAL = 1.0  # seconds between saves
_SAVING_SHARE = 0.05  # of the run's time, at most


class Checkpoint:
    """Saves one algorithm's run, and resumes it only under the settings it was started with."""

    def __init__(
        self, path: str | os.PathLike[str], algorithm: Algorithm, seed: int, budget: Budget
    ) -> None:
        self.path = Path(path)
        self.algorithm = algorithm
        problem = algorithm.problem
        self.settings = {
            "algorithm": algorithm.title,
            "problem": problem.name,
            "bounds": _digest(np.stack((problem.lower, problem.upper))),
            "integers": problem.integers.tolist(),
            "n_objectives": problem.n_objectives,
            "seed": int(seed),
            "initial": _digest(algorithm.initial),
            **_as_json(algorithm.params),
        }
        self.limits = {
            "evaluations": budget.evaluations,
            "generations": budget.generations,
            "time_limit": budget.seconds,
        }
        self.next_save = 0.0

    def due(self) -> bool:
        return perf_counter() >= self.next_save

    def save(self, seconds: float, history: list[Snapshot]) -> None:
        began = perf_counter()
        codec = Codec(self.algorithm, {})
        document = {
            "format": FORMAT,
            "settings": self.settings,
            "limits": self.limits,
            "seconds": seconds,
            "state": codec.encode(self.algorithm.checkpoint_state()),
            "history": [codec.encode(list(vars(snapshot).values())) for snapshot in history],
        }
        text = np.frombuffer(json.dumps(document).encode(), dtype=np.uint8)
        with replacing(self.path) as scratch, scratch.open("wb") as file:
            np.savez(file, document=text, **codec.arrays)
        now = perf_counter()
        self.next_save = now + max(_LEAST_INTERVAL, (now - began) / _SAVING_SHARE)

    def resume(self) -> tuple[float, list[Snapshot]]:
        """Load the file, if there is one, into the algorithm; give its seconds and history."""
        if not self.path.exists():
            return 0.0, []
        if self.path.is_dir():
            raise SettingError(f"checkpoint {self.path} is a folder; name a file")
        try:
            with self.path.open("rb") as file, np.lib.npyio.NpzFile(file) as stored:
                arrays = dict(stored)
            document = json.loads(arrays["document"].tobytes())
            if document["format"] != FORMAT:
                raise self._refusal(f"has format {document['format']!r}, not {FORMAT!r}")
            # A file from before a parameter existed stands for its default.
            defaults: dict[str, Any] = _as_json(type(self.algorithm.params)()) | {"integers": []}
            self._require_same(defaults | document["settings"], self.settings)
            codec = Codec(self.algorithm, arrays)
            state = codec.decode(document["state"])
            if state["paced"]:  # its schedules were laid out over that budget
                self._require_same(document["limits"], self.limits)
            history = [Snapshot(*codec.decode(entry)) for entry in document["history"]]
            seconds = float(document["seconds"])
        except SettingError:
            raise
        except _DAMAGE:
            raise self._refusal("is damaged or is not a checkpoint") from None
        try:
            self.algorithm.restore_checkpoint(state)
        except SettingError as error:
            raise self._refusal(str(error)) from None
        except _DAMAGE:
            raise self._refusal("is damaged or is not a checkpoint") from None
        return seconds, history

    def _require_same(self, stored: dict[str, Any], given: dict[str, Any]) -> None:
        for name, value in given.items():
            if stored.get(name) != value:
                change = f"{name} {stored.get(name)}, not {value}"
                if name in ("bounds", "integers", "initial"):
                    change = f"different {name}"
                raise self._refusal(f"was saved with {change}", "restore that setting")

    def _refusal(self, reason: str, cure: str = "delete it") -> SettingError:
        return SettingError(f"checkpoint {self.path} {reason}; {cure} or name another file")


def _as_json(params: Parameters) -> dict[str, Any]:
    return json.loads(json.dumps(asdict(params)))


def _digest(values: Array) -> str:
    return hashlib.sha256(values.astype("<f8").tobytes()).hexdigest()[:16]
