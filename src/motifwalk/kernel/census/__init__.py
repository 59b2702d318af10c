"""Full counts that are too much work for NumPy."""
