"""Alignment, the stages of training, recipes and adaptation."""
