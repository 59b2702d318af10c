"""What a user can ask of a run, and every default. Flags, signatures and configs read these."""

import math
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, Self

from motifwalk.errors import InputError
from motifwalk.model.motifs.names import default_motifs, motifs_of, resolve_motif, size_of
from motifwalk.network.options import READING_OPTIONS

NULLS = ("degrees", "mutual")
NULL = NULLS[0]
TOLERANCE = 0.25
RELATIVE_TOLERANCE = 0.01  # where no tolerance is given, and the absolute one is out of reach
ROUND_TRIPS = 20
SAMPLING_ROUND_TRIPS = 10
WINDOWS = 4
WALKERS = 1  # in each window
MAX_WALKERS = 4096
MAX_STEPS = None  # no limit
MAX_SECONDS = 3600.0
CHECKPOINT_SECONDS = 300.0
NETWORKS = 0  # that the workflow saves for each motif
SAMPLE_FORMAT = "edges"
PLAIN_SAMPLES = 1000
LEAST_PLAIN_SAMPLES = 10
LEAST_PLAIN_SECONDS = 120.0  # that a whole run allows its plain profile, whatever its budget
NO_MOTIF = "plain null"  # `Settings.motif` where no count is held


def config_defaults() -> dict[str, Any]:
    """Every key of the workflow's config, with its default. config/README.md explains them."""
    return {
        "network": None,
        **dict.fromkeys(READING_OPTIONS),
        "groups": None,
        "out": "results",
        "seed": 1,  # Snakemake would take a fresh one for a reason to run everything again
        "null_model": NULL,
        "motifs": None,  # see `default_motifs`
        "tolerance": None,  # see `precision`
        "relative_tolerance": None,
        "effective_samples": 200,
        "networks": NETWORKS,
        "sample_format": SAMPLE_FORMAT,
        "windows": WINDOWS,
        "walkers": WALKERS,
        "max_steps": MAX_STEPS,
        # Snakemake compares params as text, so "3600.0" would rerun a finished folder.
        "max_seconds": int(MAX_SECONDS),
        "checkpoint_seconds": int(CHECKPOINT_SECONDS),
        "ranks": 2,
        "launcher": None,
        "partition": None,
        "account": None,
        "memory_mb": 1000,
        "minutes": 60,
        "resubmissions": 0,
    }


def whole_number(name: str, value: object, least: int, most: int = 2**62) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        limit = f"from {least} to {most}" if most < 2**62 else f"of at least {least}"
        raise InputError(f"{name} must be a whole number {limit}, not {value!r}")
    return int(value)


def positive(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise InputError(f"{name} must be a number above 0, not {value!r}")
    return float(value)


def fraction(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < 1:
        raise InputError(f"{name} must be above 0 and below 1, such as 0.01 for 1%, not {value!r}")
    return float(value)


def precision(
    tolerance: float | None = None, relative_tolerance: float | None = None
) -> dict[str, Any]:
    """The fields of `Settings` for the tolerances that a user gave. None is one left out."""
    neither = tolerance is None and relative_tolerance is None
    if relative_tolerance is None:
        relative_tolerance = RELATIVE_TOLERANCE if neither else 0.0
    else:
        fraction("relative_tolerance", relative_tolerance)
    return {
        "tolerance": TOLERANCE if tolerance is None else tolerance,
        "relative_tolerance": relative_tolerance,
        "absolute_if_affordable": neither,
    }


def fresh_seed() -> int:
    return secrets.randbits(32)


@dataclass
class Settings:
    """Everything but the network that a result depends on."""

    motif: str
    seed: int = field(default_factory=fresh_seed)
    span: tuple[int, int] | None = None
    tolerance: float = TOLERANCE
    round_trips: int = ROUND_TRIPS
    windows: int = WINDOWS
    walkers: int = WALKERS
    null: str = NULL
    relative_tolerance: float = 0.0  # of max ln ρ − ln ρ(s); the larger tolerance holds
    absolute_if_affordable: bool = False  # then the relative tolerance is only the fallback

    def __post_init__(self) -> None:
        self.seed = whole_number("seed", self.seed, 0)
        self.tolerance = positive("tolerance", self.tolerance)
        if self.relative_tolerance != 0 or isinstance(self.relative_tolerance, bool):
            self.relative_tolerance = fraction("relative_tolerance", self.relative_tolerance)
        if self.absolute_if_affordable and not self.relative_tolerance:
            raise InputError("absolute_if_affordable needs a relative_tolerance to fall back on")
        self.round_trips = whole_number("round_trips", self.round_trips, 1)
        self.windows = whole_number("windows", self.windows, 1, MAX_WALKERS)
        self.walkers = whole_number("walkers", self.walkers, 1, MAX_WALKERS // self.windows)
        if self.null not in NULLS:
            raise InputError(f"null must be {' or '.join(map(repr, NULLS))}, not {self.null!r}")
        if self.span is not None:
            try:
                low, high = self.span
            except (TypeError, ValueError):
                raise InputError(f"span must be a pair of counts, not {self.span!r}") from None
            self.span = (
                whole_number("span's low end", low, 0),
                whole_number("span's high end", high, 0),
            )
            if low > high:
                raise InputError(f"span runs from low to high, but {low} is above {high}")

    @property
    def walker_count(self) -> int:
        return self.windows * self.walkers

    @property
    def least_round_trips(self) -> int:
        """With many walkers, a few quick ones must not speak for the rest."""
        return max(self.round_trips, self.walker_count)


def configured_settings(motif: str, config: Mapping[str, Any]) -> Settings:
    """The settings in the workflow's config, or in the share of it that a rule passes on."""
    config = config_defaults() | dict(config)
    chosen = {name: config[name] for name in ("seed", "windows", "walkers")}
    chosen |= precision(config["tolerance"], config["relative_tolerance"])
    return Settings(motif, null=config["null_model"], **chosen)


def check_null(null: str, directed: bool, has_groups: bool) -> None:
    if null == "mutual" and directed and has_groups:
        raise InputError("groups cannot be kept together with the null 'mutual'; give only one")


def chosen_motifs(choice: object, directed: bool, bipartite: bool = False) -> tuple[str, ...]:
    """In census order, from a list or from text with commas. None is the default."""
    if choice is None:
        return default_motifs(directed, bipartite)
    names = choice if isinstance(choice, list) else str(choice).split(",")
    if not (chosen := {resolve_motif(name, directed) for name in names}):
        raise InputError("motifs is empty: name at least one, or leave it out for all")
    known = [m for size in sorted(set(map(size_of, chosen))) for m in motifs_of(directed, size)]
    if others := chosen - set(known):
        raise InputError(f"a whole run takes motifs of three or four nodes, not {min(others)}")
    return tuple(motif for motif in known if motif in chosen)


@dataclass
class Budget:
    """When a stage gives up. Steps are summed over all walkers."""

    steps: float = math.inf
    seconds: float = MAX_SECONDS

    def __post_init__(self) -> None:
        self.steps = positive("max_steps", self.steps)
        self.seconds = positive("max_seconds", self.seconds)

    @classmethod
    def of(cls, max_steps: float | None, max_seconds: float | None) -> Self:
        """None is no limit."""
        return cls(*(math.inf if limit is None else limit for limit in (max_steps, max_seconds)))


@dataclass
class Request:
    """What constrained sampling must bring back."""

    at: int
    networks: int = 0
    effective: int = 0
    round_trips: int = SAMPLING_ROUND_TRIPS

    def __post_init__(self) -> None:
        self.at = whole_number("at", self.at, 0)
        self.networks = whole_number("the number of networks", self.networks, 0)
        self.effective = whole_number("the number of effective samples", self.effective, 0)


@dataclass
class PlainRequest:
    """What plain rewiring must bring back: samples to count, or networks to hand out."""

    samples: int = 0
    networks: int = 0

    @property
    def spacings(self) -> int:
        """Roughly how far the walkers must go in all."""
        return max(self.samples, 256) + 4 * self.networks

    def walker_count(self, edges: int) -> int:
        """As many as keep their burn-ins a small part of the work, and their graphs in memory."""
        return max(4, min(self.spacings // 125 * 2, 64, 40_000_000 // max(edges, 1)))


def plain_settings(seed: int, null: str) -> Settings:
    return Settings(NO_MOTIF, seed, null=null)


def for_weights(settings: Settings, at: int) -> Settings:
    """Settings for a density that only serves as weights, whose errors bias nothing."""
    return replace(settings, span=(at, at), tolerance=math.inf, round_trips=4)
