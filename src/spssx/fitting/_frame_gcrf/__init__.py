"""The Gaussian conditional random field over frames."""
