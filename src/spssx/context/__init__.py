"""Labels, questions and the text front end."""
