"""A graph with fixed degrees as the kernel holds it, and questions about its neighbours."""
