"""Benchmarks of speed and of quality."""
