"""Build the book, and turn its chapters into notebooks that read well anywhere."""
