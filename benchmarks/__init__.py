"""Speed beside the baselines. `make bench` runs this; docs/performance.md has the figures."""
