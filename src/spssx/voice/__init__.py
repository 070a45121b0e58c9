"""The voice, its file and .htsvoice."""
