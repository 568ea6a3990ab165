"""Benchmark problems, batched, each with its true front or optimum."""

from optimizers.problems.registry import PROBLEMS, get_problem

__all__ = ["PROBLEMS", "get_problem"]
