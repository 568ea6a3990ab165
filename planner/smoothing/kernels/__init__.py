"""Loops in the part of Python that numba compiles, for maps with many edges."""
