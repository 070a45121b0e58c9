"""The engine's text front end, as training and speaking call it."""
