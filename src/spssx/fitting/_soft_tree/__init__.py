"""Soft decision trees as the model of a stream (Khorram, Sameti and King, 2015)."""
