"""Checkpoints: HDF5 followed by its own SHA-256, the one before kept as a fallback."""

import hashlib
import warnings
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

from motifwalk.errors import InputError, InputNotice
from motifwalk.model.settings import Settings
from motifwalk.network.value import Network, fingerprint
from motifwalk.storage import store
from motifwalk.support.files import write_atomically

Value = TypeVar("Value")

# These only say when to stop, so a run can go on under others.
_TARGETS = ("tolerance", "round_trips", "relative_tolerance", "absolute_if_affordable")
_SWEEPS = "-sweeps"


@dataclass
class Checkpoint:
    """Only rank 0 touches it."""

    path: Path
    interval: float  # seconds between saves

    @property
    def previous(self) -> Path:
        return self.path.with_suffix(".previous.h5")

    @property
    def of_sweeps(self) -> "Checkpoint":
        """Sweeps come before and after replica exchange, so they have a file of their own."""
        return Checkpoint(self.path.with_stem(self.path.stem + _SWEEPS), self.interval)

    def newest_whole(self) -> Path | None:
        """The file to resume from, or None if no run has been here."""
        existing = [path for path in (self.path, self.previous) if path.exists()]
        for path in existing:
            if _is_whole(path):
                return path
        if existing:
            raise InputError(
                f"the checkpoint {existing[0]} is damaged, and there is no whole one before it; "
                f"move {self.path.parent} away to start again"
            )
        return None

    def stored_settings(self) -> Settings | None:
        path = self.newest_whole() or self.of_sweeps.newest_whole()
        return store.load(path, "settings", Settings) if path else None

    def check(self, network: Network, settings: Settings) -> Path | None:
        """The file to resume from. One that belongs to another run is refused, and left alone."""
        if not self.path.stem.endswith(_SWEEPS):
            self.of_sweeps.check(network, settings)
        path = self.newest_whole()
        if path is None:
            return None
        stored = store.load(path, "settings", Settings)
        differences = [
            f"{field.name} {getattr(stored, field.name)}, not {getattr(settings, field.name)}"
            for field in fields(Settings)
            if field.name not in _TARGETS
            and getattr(stored, field.name) != getattr(settings, field.name)
        ]
        if store.load(path, "input_sha256", str) != fingerprint(network):
            differences = ["another network"]
        if differences:
            raise self.refusal("; ".join(differences))
        return path

    def refusal(self, difference: str) -> InputError:
        return InputError(
            f"the checkpoint {self.path} is from a run with {difference}: "
            f"choose another output folder, or move {self.path.parent} away to start again"
        )

    def load(self, network: Network, settings: Settings, kind: type[Value]) -> Value | None:
        path = self.check(network, settings)
        if path == self.previous and self.path.exists():
            warnings.warn(
                f"{self.path} is damaged, so the run resumes from {path}", InputNotice, stacklevel=1
            )
        return store.load(path, "state", kind) if path else None

    def save(self, network: Network, settings: Settings, state: Any) -> None:
        image = store.encode(network, settings, state=state)
        keep = self.previous if self.path.exists() and _is_whole(self.path) else None
        write_atomically(self.path, image, hashlib.sha256(image).digest(), keep_old_as=keep)

    def discard(self) -> None:
        for path in (self.previous, self.path, self.of_sweeps.previous, self.of_sweeps.path):
            path.unlink(missing_ok=True)


def _is_whole(path: Path) -> bool:
    """The file is read in pieces, because a save is the peak of a large network's memory."""
    digest, held = hashlib.sha256(), b""
    try:
        with path.open("rb") as file:
            while piece := file.read(1 << 20):
                held += piece
                digest.update(held[: -digest.digest_size])
                held = held[-digest.digest_size :]
    except OSError as error:
        raise InputError(f"cannot read the checkpoint {path}: {error.strerror}") from None
    return digest.digest() == held
