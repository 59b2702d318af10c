"""Motif names, triad tables and the census."""
