"""Stage 1: polylines that show the good ways round, for the disc inside the robot."""
