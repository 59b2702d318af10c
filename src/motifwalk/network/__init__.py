"""The Network value, its readers, writers and generators."""
