"""The package's own exceptions and warnings."""


class InputError(ValueError):
    """A file, network or setting that cannot be used. The message names the cause."""


class InputNotice(UserWarning):
    """Part of an input was left out, such as weights or self-loops."""


class NotConvergedWarning(UserWarning):
    """A run stopped before it met its targets, so its numbers may be biased."""


class CanonicalWarning(UserWarning):
    """A canonical ensemble is bimodal, stuck in one phase, or known only within a span."""


class OutputError(OSError):
    """A result could not be written. Earlier files are left whole."""


class WorkflowError(Exception):
    """A rule of the workflow failed."""


class StoppedError(Exception):
    """A signal or a job's time limit ended a run, which has saved its checkpoint."""
