"""Searching over poses, for robots that a rounded taut route does not serve."""
