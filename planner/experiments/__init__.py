"""Benchmarks and comparisons: their runs, their summaries and their files."""
