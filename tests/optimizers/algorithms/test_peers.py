"""A small form of benchmarks/quality.py, with so few variables that both sides converge."""

import pytest

from benchmarks.quality import PEERS, median_igds
from optimizers import get_problem


@pytest.mark.filterwarnings("ignore::RuntimeWarning")  # pymoo's SPEA2 divides by zero
@pytest.mark.parametrize("algorithm", PEERS)
@pytest.mark.parametrize(("name", "variables"), [("zdt1", 2), ("dtlz2", 3)])
def test_median_igd_is_at_most_a_tenth_above_pymoos(algorithm, name, variables):
    problem = get_problem(name, variables=variables)
    evaluations = 1000 if algorithm == "spea2" else 1500  # pymoo's SPEA2 is slow
    ours, theirs = median_igds(algorithm, problem, runs=3, evaluations=evaluations)
    assert ours <= 1.1 * theirs
