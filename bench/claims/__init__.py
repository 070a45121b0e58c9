"""Each public module gives one comparison of quality, as Markdown."""
