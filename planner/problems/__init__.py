"""Path planning as constrained bi-objective problems."""
