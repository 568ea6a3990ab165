"""Which algorithms take part in an experiment, and with which parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields
from typing import Any

from optimizers.algorithms import registry
from optimizers.core.parameters import checked, unknown
from optimizers.errors import SettingError
from optimizers.experiments.statistics import Procedure
from optimizers.pymoo_bridge.names import is_pymoo_name
from planner.experiments.study import Settings


def share_out(algorithms: Sequence[str], params: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The parameters given for each algorithm, under its proper name.

    A plain key goes to every algorithm that has it; `name.key` goes to that one, and wins.
    """
    if isinstance(algorithms, str) or not algorithms:
        raise SettingError('Give the algorithms as a list, such as ["crmoapo", "nsga2"].')
    if "exact" in algorithms:
        raise SettingError(
            "exact is no optimizer, so it cannot take part. Leave it out: under `turning`, "
            "a comparison already gives each algorithm's gap to the exact front."
        )
    given: dict[str, dict[str, Any]] = {registry.canonical(name): {} for name in algorithms}
    known = {name: [one.name for one in fields(registry.parameters(name))] for name in given}
    for full, value in sorted(params.items(), key=lambda item: "." in item[0]):
        owner, _, key = full.rpartition(".")
        key = key.lower().replace("-", "_")
        owners = [registry.canonical(owner)] if owner else list(given)
        if owners[0] not in given:
            raise SettingError(f"--param {full}: {owners[0]} is not among --algorithms.")
        takers = [name for name in owners if key in known[name]]
        if not takers:
            raise unknown("parameter", key, dict.fromkeys(k for n in owners for k in known[n]))
        for name in takers:
            given[name][key] = value
    return given


def packages_of(names: Sequence[str]) -> tuple[str, ...]:
    """The other packages whose code decides the runs of these algorithms or problems."""
    return ("pymoo",) if any(map(is_pymoo_name, names)) else ()


def checked_settings(
    given: Mapping[str, Mapping[str, Any]], runs: int, seed: int, test: Procedure
) -> Settings:
    """Checked settings with every default written out, so that equal settings look equal."""
    params = {name: asdict(registry.parameters(name, values)) for name, values in given.items()}
    return Settings(
        algorithms=list(given),
        params=params,
        runs=checked("runs", runs, int, {"low": 1}),
        seed=checked("seed", seed, int, {"low": 0}),
        test=checked("test", test, Procedure, {}),
    )
