"""The one stack of layers, with its backward pass and optimiser, that every network here is made of."""
