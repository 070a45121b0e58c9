"""Polynomial segment models (Sun, Ding and Wu, 2009)."""
