"""The refiner: a network that takes generated frames towards recorded ones, as the voice speaks."""
