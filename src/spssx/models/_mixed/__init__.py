"""Several voices' models, interpolated."""
