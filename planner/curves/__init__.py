"""Smooth curves: splines, their measures, and how they are fitted and improved."""
