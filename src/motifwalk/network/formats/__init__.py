"""One file for each format. `registry.py` lists them; `source/` and `table/` serve them all."""
