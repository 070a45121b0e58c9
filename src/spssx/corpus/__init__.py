"""Corpus layouts, checks and the feature cache."""
