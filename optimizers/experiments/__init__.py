"""Running many seeded runs, locally or on a cluster, and judging their differences."""
