"""Readers for scenario, map and query files: one module a format."""
