"""The .htsvoice format of hts_engine, version 1.0."""
