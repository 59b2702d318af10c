"""Ranks, random streams, and the one loop that drives every stage."""
