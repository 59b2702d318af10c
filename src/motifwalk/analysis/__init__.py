"""Estimates and their errors, from stored results."""
