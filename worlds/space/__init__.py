"""Where a robot of a given size may be."""
