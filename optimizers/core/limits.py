"""Sizes past which a run is refused before it can exhaust memory."""

from optimizers.errors import SettingError

MAX_POPULATION = 10_000
MAX_OBJECTIVES = 100
MAX_VARIABLES = 100_000
MAX_CELLS = 10_000_000  # population x variables: 80 MB an array
MAX_PAIRWISE_POPULATION = 2_000  # for algorithms that hold a matrix over all pairs


def check_objectives(count: int) -> None:
    if not 1 <= count <= MAX_OBJECTIVES:
        raise SettingError(f"a problem needs 1 to {MAX_OBJECTIVES} objectives, not {count:,}")


def check_cells(points: int, variables: int) -> None:
    if points * variables > MAX_CELLS:
        raise SettingError(
            f"{points:,} points of {variables:,} variables are over the limit of {MAX_CELLS:,} "
            f"numbers; keep the population and archive to at most {MAX_CELLS // variables:,}"
        )
