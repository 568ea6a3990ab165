"""What paths are judged by: one file for each objective, and the registry."""
