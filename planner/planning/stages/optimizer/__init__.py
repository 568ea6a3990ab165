"""Stage 2: a multi-objective optimizer, which adds routes and paths of its own."""
