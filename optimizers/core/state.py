"""Any algorithm's attributes as JSON and arrays, and back, without running stored code."""

import sys
from typing import Any

import numpy as np

from optimizers.core.algorithm import Algorithm

_COLLECTIONS = {"list": list, "tuple": tuple, "set": set}
_TRUSTED_PACKAGES = ("optimizers", "cmaes")


class Codec:
    """Turns values into JSON that points into `arrays`, and back.

    The problem, the parameters and the generator are shared by everything in a run, so they are
    stored as references to the live algorithm's own. Other objects are stored attribute by
    attribute, if their class is this package's, the CMA-ES library's or the algorithm's module's.
    """

    def __init__(self, algorithm: Algorithm, arrays: dict[str, Any]) -> None:
        self.arrays = arrays
        self.rng = algorithm.rng
        self.shared = {"problem": algorithm.problem, "params": algorithm.params}
        self.module = type(algorithm).__module__

    def encode(self, value: Any) -> Any:
        if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
            key = str(len(self.arrays))
            self.arrays[key] = value
            return {"array" if isinstance(value, np.ndarray) else "scalar": key}
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if type(value) in _COLLECTIONS.values():
            return {type(value).__name__: [self.encode(item) for item in value]}
        if isinstance(value, dict):
            return {"dict": [[self.encode(k), self.encode(v)] for k, v in value.items()]}
        if value is self.rng:
            return {"rng": value.bit_generator.state}
        if isinstance(value, np.random.RandomState):
            return {"legacy_rng": self.encode(value.get_state())}
        for name, shared in self.shared.items():
            if value is shared:
                return {"shared": name}
        cls = type(value)
        if not self._trusts(cls.__module__) or not hasattr(value, "__dict__"):
            raise TypeError(f"a {cls.__name__} in an algorithm's state cannot be checkpointed")
        return {"object": [cls.__module__, cls.__name__, self.encode(vars(value))]}

    def decode(self, stored: Any) -> Any:
        if not isinstance(stored, dict):
            return stored
        [(kind, content)] = stored.items()
        match kind:
            case "array":
                return self.arrays[content]
            case "scalar":
                return self.arrays[content][()]
            case "dict":
                return {self.decode(k): self.decode(v) for k, v in content}
            case "rng":
                self.rng.bit_generator.state = content
                return self.rng
            case "legacy_rng":
                legacy = np.random.RandomState()
                legacy.set_state(self.decode(content))
                return legacy
            case "shared":
                return self.shared[content]
            case "object":
                return self._rebuild(*content)
        return _COLLECTIONS[kind](self.decode(item) for item in content)

    def _trusts(self, module: str) -> bool:
        return module == self.module or module.partition(".")[0] in _TRUSTED_PACKAGES

    def _rebuild(self, module: str, name: str, attributes: Any) -> Any:
        cls = vars(sys.modules[module])[name]  # only what the algorithm has itself imported
        if not isinstance(cls, type) or not self._trusts(cls.__module__):
            raise TypeError(f"{module}.{name} is not part of an algorithm")
        value: Any = object.__new__(cls)
        vars(value).update(self.decode(attributes))
        return value
