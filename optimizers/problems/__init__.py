"""Benchmark problems, batched, each with its true front or optimum."""

from optimizers.problems.front_file import read_front
from optimizers.problems.registry import PROBLEMS, get_problem

__all__ = ["PROBLEMS", "get_problem", "read_front"]
