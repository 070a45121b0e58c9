"""Reading, analysis, feature conversions and vocoders."""
