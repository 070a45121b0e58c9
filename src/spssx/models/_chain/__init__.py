"""The Gaussian chain that both conditional random fields share."""
