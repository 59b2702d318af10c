"""Uniform networks at a chosen count."""
