"""Measurements of speed, memory and quality. The README says how to run them."""
