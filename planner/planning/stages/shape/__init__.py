"""Stage 3: making paths that the robot can drive out of routes."""
