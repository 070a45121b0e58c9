"""Question files, and the questions that a corpus's labels suggest."""
