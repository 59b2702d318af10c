"""The stages that the Python functions, the commands and the rules share, and their files."""
