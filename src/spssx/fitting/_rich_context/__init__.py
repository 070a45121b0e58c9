"""Generation from mixtures of rich context models (Takamichi and others, 2014)."""
