"""The sources of paths. Each step adds candidates to the pool, or guides for a later step."""
