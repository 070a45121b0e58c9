# The tables that the text front end is built with.
