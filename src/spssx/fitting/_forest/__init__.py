"""The default model: averages of randomised trees, and of soft ones."""
