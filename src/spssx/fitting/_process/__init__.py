"""Gaussian-process regression on the answers."""
