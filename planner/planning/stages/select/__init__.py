"""Stage 6: choosing the front among the candidates, and the path to recommend."""
