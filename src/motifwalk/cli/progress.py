"""Progress of a running stage."""

from motifwalk.cli.messages import say
from motifwalk.sampling.team import Progress

SECONDS_BETWEEN_LINES = 5.0


class ProgressLines:
    def __init__(self) -> None:
        self.last = 0.0

    def __call__(self, progress: Progress) -> None:
        if not self.last <= progress.seconds < self.last + SECONDS_BETWEEN_LINES:
            self.last = progress.seconds
            figures = "".join(
                f", {name.replace('_', ' ')} {value:.3g}"
                for name, value in progress.figures.items()
            )
            say(
                f"{progress.motif}: {progress.stage}, {progress.seconds:.0f} s, "
                f"{progress.steps:.2e} steps{figures}"
            )
