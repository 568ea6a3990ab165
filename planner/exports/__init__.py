"""A planned path made ready for other programs."""
