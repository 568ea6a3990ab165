"""Map files, the free space in them, and routes through it."""
