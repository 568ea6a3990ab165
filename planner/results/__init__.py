"""What planning returns, and the files made from it."""
