"""Where everything lies in an output folder.

Users' folders and scripts rely on these names. The Snakefile reads them too, so this module
imports nothing but the standard library.
"""

from dataclasses import dataclass
from pathlib import Path

CHECKPOINTS = "checkpoints"
_LOCK, _PROGRESS = ".lock", ".json"

_CORRELATION_TABLES = ("correlation", "correlation_error", "constrained_profiles", "profile_match")
_REPORT_TABLES = (
    "canonical_fit",
    "canonical_curves",
    "transitions",
    "observables_by_ensemble",
    "observables_by_count",
)
_FIGURES = ("densities", "canonical", "windows", "observables")
_DIRECTED_FIGURES = ("profile", "correlation", "constrained_profiles", "grid")


def table_beside(result: Path) -> Path:
    return result.with_suffix(".tsv")


def lock_beside(stage_file: Path) -> Path:
    """The lock that a running stage holds, from its checkpoint or its progress file."""
    return stage_file.with_suffix(_LOCK)


def progress_beside(checkpoint: Path) -> Path:
    return checkpoint.with_suffix(_PROGRESS)


@dataclass(frozen=True)
class OutputFolder:
    """The workflow keeps a file for each motif. A command for one motif gives no `motif`.

    Without a root the paths are relative, and "{motif}" makes them patterns for a rule.
    """

    root: Path = Path()

    # Results

    @property
    def network(self) -> Path:
        return self.root / "network.h5"

    @property
    def census(self) -> Path:
        return self.table("census")

    def density(self, motif: str | None = None) -> Path:
        return self.root / (f"density/{motif}.h5" if motif else "density.h5")

    def samples(self, motif: str | None = None) -> Path:
        return self.root / (f"constrained/{motif}.h5" if motif else "samples.h5")

    def networks(self, motif: str | None = None) -> Path:
        return self.root / "networks" / (motif or "")

    @property
    def observables(self) -> Path:
        return self.table("observables")

    @property
    def profile(self) -> Path:
        return self.root / "profile.h5"

    @property
    def summary(self) -> Path:
        return self.root / "summary.txt"

    @property
    def page(self) -> Path:
        return self.root / "report.html"

    @property
    def figures(self) -> Path:
        return self.root / "figures"

    def table(self, name: str) -> Path:
        return self.root / f"{name}.tsv"

    def correlation_files(self, directed: bool) -> list[Path]:
        tables = map(self.table, _CORRELATION_TABLES if directed else ())
        return [self.profile, table_beside(self.profile), self.summary, *tables]

    def report_files(self, directed: bool) -> list[Path]:
        names = _FIGURES + (_DIRECTED_FIGURES if directed else ())
        figures = [self.figures / f"{name}.{kind}" for name in names for kind in ("pdf", "png")]
        return [self.page, *figures, *map(self.table, _REPORT_TABLES)]

    # What one rule hands to the next

    @property
    def plain(self) -> Path:
        return self.root / "work" / "plain.h5"

    def windows(self, motif: str) -> Path:
        return self.root / "work" / motif / "windows.h5"

    def exchange(self, motif: str) -> Path:
        return self.root / "work" / motif / "exchange.h5"

    # A run that is under way

    @property
    def checkpoints(self) -> Path:
        return self.root / CHECKPOINTS

    def checkpoint(self, stage: str, motif: str | None = None) -> Path:
        return self.checkpoints / (f"{motif}-{stage}.h5" if motif else f"{stage}.h5")

    def progress_files(self) -> list[Path]:
        return sorted(self.checkpoints.glob(f"*{_PROGRESS}"))

    @property
    def lock(self) -> Path:
        return self.checkpoints / f"folder{_LOCK}"

    @property
    def stop(self) -> Path:
        """`motifwalk run` writes it to tell the stages to save and stop."""
        return self.checkpoints / "stop"

    @property
    def config(self) -> Path:
        return self.root / "run-config.json"

    def log(self, name: str, motif: str | None = None) -> Path:
        return self.root / "logs" / (motif or "") / f"{name}.log"

    def holds_work(self) -> bool:
        """Whether there is any file but locks and progress."""
        files = (path for path in self.root.rglob("*") if path.is_file())
        return any(path.suffix not in (_LOCK, _PROGRESS) for path in files)
