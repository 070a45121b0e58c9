"""The Gaussian conditional random field over states."""
