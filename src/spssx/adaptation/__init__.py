"""New voices from old ones: adapting and mixing."""
