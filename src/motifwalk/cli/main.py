"""The entry point: it runs a command and turns its outcome into an exit status."""

import atexit
import gc
import os
import sys
import traceback
import warnings
from importlib import import_module

from motifwalk.cli.arguments import parser
from motifwalk.cli.messages import BAD_INPUT, FAILED, INTERRUPTED, NOT_CONVERGED, say
from motifwalk.errors import InputError, InputNotice, OutputError, StoppedError, WorkflowError


def main(argv: list[str] | None = None) -> int:
    # Ranks are the parallelism. Threads in the linear algebra would only fight them for cores.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    gc.set_threshold(20_000)  # the imports make many objects, and no garbage
    atexit.register(gc.freeze)  # a last collection of numba's objects would only delay the exit
    words = sys.argv[1:] if argv is None else argv
    try:
        arguments = parser().parse_args(words)
        arguments.words, arguments.main = words, main
        module, function = arguments.handler.split(":")
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputNotice)
            warnings.showwarning = lambda message, *_, **__: say(f"note: {message}")
            status: int = getattr(import_module(f"motifwalk.cli.{module}"), function)(arguments)
            return status
    except InputError as error:
        say(f"error: {error}")
        return BAD_INPUT
    except StoppedError as error:
        say(f"stopped by {error}, NOT CONVERGED; the same command resumes from the checkpoint")
        return NOT_CONVERGED
    except KeyboardInterrupt:
        say("interrupted")
        return _end_all_ranks(INTERRUPTED)
    except (OutputError, WorkflowError) as error:
        say(f"error: {error}", from_any_rank=True)
        return _end_all_ranks(FAILED)
    except Exception as error:
        traceback.print_exc()
        say(f"error: {type(error).__name__}: {error}", from_any_rank=True)
        return _end_all_ranks(FAILED)


def _end_all_ranks(status: int) -> int:
    from motifwalk.sampling.runtime.ranks import abort

    abort(status)
    return status
