"""Another model, moved towards a new speaker or to another sample rate."""
