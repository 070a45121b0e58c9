"""Any voice as an .htsvoice."""
