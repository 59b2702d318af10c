"""HDF5 files, checkpoints, format versions and their migrations."""
