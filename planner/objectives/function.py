"""The user's own function, which the planner cannot see into."""

import inspect
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from planner.objectives.base import Objective
from worlds.errors import InputError
from worlds.formats.values import suggestion
from worlds.robots.poses import Poses
from worlds.scenario import Scenario
from worlds.space.obstacles import Obstacles
from worlds.world import Array

UserFunction = Callable[[Array], Any]
# The name of a function's first parameter says what it takes: (with headings, a whole batch).
_TAKES = {"poses": (True, False), "batch": (False, True), "pose_batch": (True, True)}


class Function(Objective):
    """Calls `function` on copies of the paths, and turns any fault in it into a message."""

    is_opaque = True

    def __init__(
        self, scenario: Scenario, obstacles: Obstacles, name: str, function: UserFunction
    ) -> None:
        super().__init__(scenario, obstacles)
        self.name, self._function = name, function
        self._with_headings, self._is_batched = _TAKES.get(_parameter(function), (False, False))

    def __call__(self, paths: Poses) -> Array:
        given = paths.points.copy()
        if self._with_headings:
            given = np.concatenate([given, _headings(paths)[..., None]], axis=-1)
        if self._is_batched:
            return self._checked(given, (len(given),))
        return np.array([self._checked(path, ()) for path in given])

    def _checked(self, given: Array, shape: tuple[int, ...]) -> Array:
        try:
            answer = self._function(given)
        except (Exception, SystemExit) as error:
            place = _raised_at(error, _defined_at(self._function)[0]) or self._place
            raise InputError(
                f"{place}: {self.name} raised {_described(error)}, given an array of shape "
                f"{given.shape}. Mend the function."
            ) from error
        values = _numbers(answer)
        if values is None or (values.shape != shape and (shape or values.size != 1)):
            found = repr(answer)[:40] if values is None else f"an array of shape {values.shape}"
            wanted = f"{shape[0]} numbers, one for each path" if shape else "one number"
            raise InputError(f"{self._place}: {self.name} returned {found}. Return {wanted}.")
        if not np.isfinite(values).all():
            raise InputError(
                f"{self._place}: {self.name} returned {values[~np.isfinite(values)][0]}. Return a "
                "finite number for every path, and a large one for a path to avoid."
            )
        return values.reshape(shape)

    @property
    def _place(self) -> str:
        file, line = _defined_at(self._function)
        return f"{file}: line {line}" if file else "minimize"


def name_of(function: UserFunction) -> str:
    """What a result calls a function: its own name, or that of what it wraps."""
    inner = getattr(function, "func", function)  # a partial
    return getattr(inner, "__name__", type(inner).__name__).strip("<>")


def is_reference(text: str) -> bool:
    """Whether `text` looks like FILE.py:NAME."""
    return ".py:" in text.lower() or text.lower().endswith(".py")


def load_function(reference: str) -> UserFunction:
    """Run the file of FILE.py:NAME, and return its function under that name."""
    text, _, name = reference.rpartition(":")
    if not name.strip().isidentifier() or not text:
        raise InputError(f"minimize: {reference} names no function. Write FILE.py:NAME.")
    path, name = Path(text.strip()).expanduser(), name.strip()
    if not path.is_file():
        raise InputError(f"minimize: {path}: no such file. Give its path from the current folder.")
    module = ModuleType(f"_objective_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up
    folder = str(path.resolve().parent)
    sys.path.insert(0, folder)  # it may import its neighbours, as a script can
    try:
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        place = _raised_at(error, str(path)) or f"{path}: line {getattr(error, 'lineno', 1)}"
        raise InputError(f"{place}: {_described(error)}. Mend the file.") from error
    finally:
        if folder in sys.path:  # the file may have changed the list too
            sys.path.remove(folder)
    function = getattr(module, name, None)
    if not callable(function):
        known = [key for key, value in vars(module).items() if inspect.isfunction(value)]
        cure = suggestion(name, known) if known else f"Define `def {name}(points)` in it."
        raise InputError(f"{path}: has no function {name!r}. {cure}")
    return _Named(function, name)


class _Named:
    """A function under the name that its file gives it, which a lambda does not know."""

    def __init__(self, function: UserFunction, name: str) -> None:
        self.__wrapped__, self.__name__ = function, name

    def __call__(self, given: Array) -> Any:
        return self.__wrapped__(given)


def _parameter(function: UserFunction) -> str:
    try:
        return next(iter(inspect.signature(inspect.unwrap(function)).parameters), "")
    except (TypeError, ValueError):  # a built-in
        return ""


def _defined_at(function: Any) -> tuple[str, int]:
    function = inspect.unwrap(function)
    function = getattr(function, "func", function)
    code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
    return (code.co_filename, code.co_firstlineno) if code else ("", 0)


def _raised_at(error: BaseException, file: str) -> str:
    """The last line of the user's file on the way to the error."""
    lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == file]
    return f"{file}: line {lines[-1]}" if lines else ""


def _described(error: BaseException) -> str:
    text = error.msg if isinstance(error, SyntaxError) else str(error)
    return f"{type(error).__name__}: {' '.join(text.split())}".rstrip(": .")


def _numbers(answer: Any) -> Array | None:
    try:
        values = np.asarray(answer)
        is_real = values.dtype.kind in "biuf" or (values.dtype.kind == "O" and answer is not None)
        return values.astype(float) if is_real else None
    except (TypeError, ValueError):
        return None


def _headings(paths: Poses) -> Array:
    """(n, k) the way that the robot faces: as planned, or else along the path."""
    if paths.headings is not None:
        return paths.headings
    ahead = np.gradient(paths.points, axis=1)
    return np.arctan2(ahead[..., 1], ahead[..., 0])
