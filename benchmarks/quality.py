"""Front quality of NSGA-II and SPEA2 beside pymoo's, at equal budgets.

Run `python benchmarks/quality.py`. Both sides use their defaults and a population of 100, solve
the same problem objects and are measured against the same true fronts.
"""

from statistics import median

import click
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.spea2 import SPEA2
from pymoo.core.problem import Problem as PeerProblem
from pymoo.optimize import minimize as peer_minimize

from optimizers import Problem, get_problem, minimize
from optimizers.indicators import igd

PEERS = {"nsga2": NSGA2, "spea2": SPEA2}
PROBLEMS = ("zdt1", "zdt2", "zdt3", "zdt4", "zdt6", "dtlz2")


class Wrapped(PeerProblem):
    def __init__(self, problem: Problem) -> None:
        super().__init__(
            n_var=problem.n_variables,
            n_obj=problem.n_objectives,
            xl=problem.lower,
            xu=problem.upper,
        )
        self.problem = problem

    def _evaluate(self, X: np.ndarray, out: dict, *args: object, **kwargs: object) -> None:
        out["F"] = self.problem.evaluate(X)[0]


def median_igds(
    algorithm: str, problem: Problem, runs: int, evaluations: int
) -> tuple[float, float]:
    """Our median IGD and pymoo's, over the seeds 1 to `runs`."""
    assert problem.front is not None
    front, ours, theirs = problem.front(1000), [], []
    budget = ("n_eval", evaluations)
    for seed in range(1, runs + 1):
        result = minimize(problem, algorithm, evaluations=evaluations, seed=seed)
        ours.append(igd(result.F, front))
        peer = peer_minimize(Wrapped(problem), PEERS[algorithm](), budget, seed=seed)
        theirs.append(igd(peer.F, front))
    return median(ours), median(theirs)


@click.command()
@click.option("--algorithm", "only", type=click.Choice(list(PEERS)), help="By default, both.")
@click.option("--runs", default=11, show_default=True)
@click.option("--evaluations", default=25_000, show_default=True)
def main(only: str | None, runs: int, evaluations: int) -> None:
    """Print the median IGDs as a Markdown table."""
    click.echo("| Algorithm | Problem | Ours | pymoo | Ratio |\n|---|---|---|---|---|")
    for algorithm in [only] if only else PEERS:
        for name in PROBLEMS:
            ours, theirs = median_igds(algorithm, get_problem(name), runs, evaluations)
            click.echo(
                f"| {algorithm} | {name} | {ours:.5f} | {theirs:.5f} | {ours / theirs:.2f} |"
            )


if __name__ == "__main__":
    main()
