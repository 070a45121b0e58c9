"""Finding a running text in hours of speech, and cutting both into sentences."""
