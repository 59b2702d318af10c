"""The far tail, from sweeps out of the null and back along several routes."""
