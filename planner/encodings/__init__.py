"""Encodings: path planning as constrained multi-objective problems."""
