"""`python -m snakemake`, without the second or two that it waits for idle timers as it ends."""

import atexit
import gc
import os
import sys

if __name__ == "__main__":
    gc.set_threshold(50_000)  # its imports make many objects, and no garbage
    from snakemake.cli import main

    try:
        main()
    except SystemExit as end:
        if end.code:
            raise
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)
