"""Robots: their shapes, how they move, and how two poses connect."""
