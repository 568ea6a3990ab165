"""Taut paths through free space, on the tangent visibility graph."""
