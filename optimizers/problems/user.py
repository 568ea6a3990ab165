"""A user's own problem, named as `file.py:name`."""

import ast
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
from optimizers.pymoo_bridge.names import is_pymoo_name, is_pymoo_object

_EXAMPLE = "optimizers.Problem(function, lower, upper)"

_imported: dict[str, str] = {}  # by problem file, the digest of its neighbours when last imported


def names_file(name: str) -> bool:
    """Whether a problem's name points into a file rather than at a built-in problem."""
    return (":" in name or name.lower().endswith(".py")) and not is_pymoo_name(name)


def _neighbours(folder: Path, text: str) -> tuple[set[str], str]:
    """The modules in `folder` that `text` imports, directly or not, and their source's digest."""
    names: set[str] = set()
    sources: list[str | bytes] = [text]
    digest = hashlib.sha256()
    for source in sources:  # which grows as it goes
        for name in sorted(_imports(source) - names - {"optimizers"}):
            files = [*folder.glob(f"{name}.py"), *sorted((folder / name).rglob("*.py"))]
            for file in files:
                names.add(name)
                sources.append(content := file.read_bytes())
                digest.update(content)
    return names, digest.hexdigest()


def _imports(source: str | bytes) -> set[str]:
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):  # running it will say where
        return set()
    found = [one.name for node in nodes if isinstance(node, ast.Import) for one in node.names]
    found += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    return {name.split(".")[0] for name in found}


@dataclass(frozen=True)
class ProblemFile:
    """A file's text as it was when read, so that every worker runs the same problem.

    `neighbours` is a digest of the modules that it imports from its own folder.
    """

    path: str
    name: str
    text: str
    neighbours: str

    @classmethod
    def read(cls, reference: str) -> "ProblemFile":
        """Read the file of `file.py:name`."""
        path, _, name = reference.rpartition(":")
        if not path or not name.isidentifier() or reference.lower().endswith(".py"):
            raise SettingError(f"{reference}: name the problem in the file, as in my.py:problem.")
        try:
            with tokenize.open(Path(path).expanduser()) as file:
                place, text = Path(file.name).resolve(), file.read()
            return cls(str(place), name, text, _neighbours(place.parent, text)[1])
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

    def _run(self) -> ModuleType:
        folder = Path(self.path).parent
        names, digest = _neighbours(folder, self.text)
        if digest != self.neighbours:
            raise SettingError("the modules beside it are missing here, or changed meanwhile.")
        if _imported.setdefault(self.path, digest) != digest:  # edited in a long-lived process
            _imported[self.path] = digest
            for stale in [key for key in sys.modules if key.split(".")[0] in names]:
                del sys.modules[stale]
        if str(folder) not in sys.path:
            sys.path.append(str(folder))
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
        if is_pymoo_object(value, "Problem"):
            from optimizers.pymoo_bridge.problems import PymooProblem

            value = PymooProblem(value).with_front()
        if not isinstance(value, Problem):
            raise SettingError(
                f"{self.name!r} is not a problem. Give it bounds, as in problem = {_EXAMPLE}."
            )
        return value
