"""A robot under way: speeds at the ends, tolerances at the goal, and the previous path."""
