"""One module a command, each with `configure(parser)` and `run(arguments)`. Its docstring is its help."""
