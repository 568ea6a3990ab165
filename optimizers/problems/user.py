"""A user's own problem, named as `file.py:name`."""

import hashlib
import inspect
import sys
import tokenize
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

from optimizers.core.problem import Problem
from optimizers.errors import SettingError

_EXAMPLE = "optimizers.Problem(function, lower, upper)"


def names_file(name: str) -> bool:
    """Whether a problem's name points into a file rather than at a built-in problem."""
    return ":" in name or name.lower().endswith(".py")


@dataclass(frozen=True)
class ProblemFile:
    """A file's text as it was when read, so that every worker runs the same problem."""

    path: str
    name: str
    text: str

    @classmethod
    def read(cls, reference: str) -> "ProblemFile":
        """Read the file of `file.py:name`."""
        path, _, name = reference.rpartition(":")
        if not path or not name.isidentifier() or reference.lower().endswith(".py"):
            raise SettingError(f"{reference}: name the problem in the file, as in my.py:problem.")
        try:
            with tokenize.open(Path(path).expanduser()) as file:
                return cls(str(Path(file.name).resolve()), name, file.read())
        except OSError as error:
            raise SettingError(f"{path}: {error.strerror}. Check the path.") from error
        except (SyntaxError, UnicodeError) as error:
            raise SettingError(f"{path}: not Python text. Save it as UTF-8.") from error

    def build(self, **sizes: int) -> Problem:
        """Run the file. `name` is a Problem, or a function that takes `sizes` and returns one."""
        try:
            return self._pick(self._run(), sizes)
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == self.path]
            if isinstance(error, SyntaxError) and not lines:
                lines = [error.lineno]
            where = f"{self.path}, line {lines[-1]}" if lines else self.path
            kind = "" if isinstance(error, SettingError) else f"{type(error).__name__}: "
            raise SettingError(f"{where}: {kind}{error}") from error

    def neighbours_digest(self) -> str:
        """A digest of the modules that `build` has imported from beside the file."""
        folder, digest = Path(self.path).parent, hashlib.sha256()
        for name, module in sorted(sys.modules.copy().items()):
            file, top = (
                vars(module).get("__file__") if module else None,
                folder / name.split(".")[0],
            )
            if file and (file == f"{top}.py" or Path(file).is_relative_to(top)):
                digest.update(Path(file).read_bytes())
        return digest.hexdigest()

    def _run(self) -> ModuleType:
        folder = str(Path(self.path).parent)
        if folder not in sys.path:
            sys.path.append(folder)  # so that the file can import its neighbours
        module = ModuleType(f"_problem_{hashlib.sha256(self.text.encode()).hexdigest()[:12]}")
        module.__file__ = self.path
        sys.modules[module.__name__] = module  # dataclasses look their module up
        exec(compile(self.text, self.path, "exec"), vars(module))
        return module

    def _pick(self, module: ModuleType, sizes: dict[str, int]) -> Problem:
        if not hasattr(module, self.name):
            found = [key for key, value in vars(module).items() if isinstance(value, Problem)]
            cure = f"It has: {', '.join(found)}." if found else f"Add {self.name} = {_EXAMPLE}."
            raise SettingError(f"there is no {self.name!r}. {cure}")
        value = getattr(module, self.name)
        if inspect.isfunction(value):
            takes = inspect.signature(value).parameters
            if all(key in sizes or one.default is not one.empty for key, one in takes.items()):
                value = value(**{key: size for key, size in sizes.items() if key in takes})
        if not isinstance(value, Problem):
            raise SettingError(
                f"{self.name!r} is not a problem. Give it bounds, as in problem = {_EXAMPLE}."
            )
        return value
