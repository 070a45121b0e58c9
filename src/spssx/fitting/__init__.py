"""From an aligned corpus to the arrays of each model."""
