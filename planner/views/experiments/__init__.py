"""Tables and pictures of benchmarks and comparisons."""
