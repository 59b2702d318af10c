"""The density of states."""
