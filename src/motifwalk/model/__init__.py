"""Motifs, and the settings of a run with their defaults."""
