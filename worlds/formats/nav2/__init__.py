"""Nav2's parameter files, read for what they say about the robot."""
