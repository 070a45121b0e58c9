"""Small convolutional networks over the phones of an utterance."""
