"""Configuration, and the order of training and checking."""
