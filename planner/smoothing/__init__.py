"""Smooth curves through free space: splines, their corridor, and their local optimization."""
