"""Verified trade-offs between short and smooth paths for mobile robots."""
