"""The work that is timed. Each function runs in a process of its own."""
