"""Walkers in windows of the count: their weights, their moves and their exchanges."""
