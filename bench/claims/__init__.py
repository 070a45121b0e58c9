"""Each module reproduces one comparison of quality, and gives it as Markdown."""
