"""The Python functions for what follows from a density, and for other properties of networks."""

import math
import warnings
from collections.abc import Callable, Iterable
from numbers import Real

import numpy as np

from motifwalk.analysis import observables
from motifwalk.analysis.averages import Averages, averages_of
from motifwalk.analysis.canonical import TOO_SHORT, coverage
from motifwalk.analysis.density import Density
from motifwalk.analysis.ergm import Canonical, canonical_of, fit_of
from motifwalk.analysis.jackknife import GROUPS, Jackknife, jackknife_error
from motifwalk.analysis.sweep import Sweep
from motifwalk.analysis.tails import Tails, holds_the_bulk, tails_of
from motifwalk.analysis.transitions import Transition, span_note, transitions_of
from motifwalk.api.calls import prepared, warn_unless_converged, watched
from motifwalk.errors import CanonicalWarning, InputError
from motifwalk.model import settings as defaults
from motifwalk.model.settings import Request, fresh_seed, whole_number
from motifwalk.network.value import Network, as_network
from motifwalk.pipeline import stages

Property = Callable[[Network], float]
LARGEST_BETA = 1e6


def _check_density(density: Density) -> None:
    if not isinstance(density, Density):
        raise InputError(
            f"expected the result of motifwalk.density, not a {type(density).__name__}"
        )
    if not len(density.counts):
        raise InputError("this density has no counts")
    warn_unless_converged(density, f"the density of {density.motif} has", depth=2)


def _number(name: str, value: object, limit: float = math.inf) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) < limit:
        size = "a finite number" if limit == math.inf else f"a number between ±{limit:g}"
        raise InputError(f"{name} must be {size}, not {value!r}")
    return float(value)


def _several(name: str, values: object) -> list[object]:
    single = isinstance(values, str) or not isinstance(values, Iterable)
    listed = [values] if single else list(values)  # type: ignore[call-overload]
    if not listed:
        raise InputError(f"{name} is empty")
    return listed


def _checked(function: Property) -> Property:
    if not callable(function):
        raise InputError(f"expected a function of a network, not a {type(function).__name__}")

    def checked(network: Network) -> float:
        value: object = function(network)
        if not isinstance(value, Real | np.bool_):
            raise InputError(f"the function must return one number, not a {type(value).__name__}")
        return float(value)

    return checked


def _warn_of(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, CanonicalWarning, stacklevel=3)


def tails(density: Density, count: int | None = None) -> Tails:
    """log10 P(s ≤ count) and log10 P(s ≥ count) in the null, by default at the observed count.

    The span must hold the count and the null's bulk, as the default span does.
    """
    _check_density(density)
    count = density.observed if count is None else whole_number("count", count, 0)
    low, high = density.counts[[0, -1]]
    if not low <= count <= high:
        raise InputError(f"the count {count} is outside the density's counts, {low} to {high}")
    if not holds_the_bulk(density):
        raise InputError(
            f"the span, {low} to {high}, leaves out part of the null's bulk, so a tail's error is "
            "not known: use the default span, or a wider one"
        )
    return tails_of(density, count)


def canonical(
    density: Density, beta: float | None = None, *, mean: float | None = None
) -> Canonical:
    """The ensemble Π ∝ exp(βs) by reweighting: at `beta`, or at the β that gives this `mean`.

    With neither, the mean is the observed count. A span that is too short raises `InputError`.
    A `CanonicalWarning` says if the ensemble is bimodal, or may have a phase outside the span.
    """
    _check_density(density)
    if beta is not None and mean is not None:
        raise InputError("give beta or mean, not both")
    found, fit = transitions_of(density), None
    if beta is None:
        target = density.observed if mean is None else _number("mean", mean)
        fit = fit_of(density, target, found)
        if not math.isfinite(beta := fit.beta.value):
            causes = [*fit.notes, fit.warning] if fit.warning else fit.notes
            raise InputError(f"there is no β for a mean of {target:g}: {'; '.join(causes)}")
    elif coverage(density, beta := _number("beta", beta, LARGEST_BETA)) == TOO_SHORT:
        raise InputError(f"at β = {beta:g}, {span_note(density, TOO_SHORT)[0]}")
    result = canonical_of(density, beta, found, fit)
    _warn_of(result.notes)
    return result


def transitions(density: Density) -> list[Transition]:
    """The first-order transitions of the canonical ensemble in the span, from low counts to high.

    A `CanonicalWarning` says if the span cuts one off, or leaves out counts that could undo it.
    """
    _check_density(density)
    found = transitions_of(density)
    _warn_of(dict.fromkeys(note for each in found for note in each.notes))
    return found


def metropolis(
    network: object,
    motif: str | int,
    betas: Iterable[float],
    steps: int = 500_000,
    seed: int | None = None,
    *,
    null: str = defaults.NULL,
) -> Sweep:
    """Plain Metropolis sampling of Π ∝ exp(βs): one chain through `betas`, from the network.

    At each β it settles for `steps` steps and then measures for as many. Near a transition it
    stays in one phase. List the values up and then down, and a `CanonicalWarning` reports that.
    """
    network, settings = prepared(network, motif, seed, null=null)
    values = np.array([_number("beta", each, LARGEST_BETA) for each in _several("betas", betas)])
    result = stages.sweep(network, settings, values, whole_number("steps", steps, 1))
    _warn_of(result.notes)
    return result


def average(
    function: Property,
    network: object,
    motif: str | int,
    at: int | Iterable[int] | None = None,
    n: int = 100,
    seed: int | None = None,
    *,
    null: str = defaults.NULL,
    windows: int = defaults.WINDOWS,
    walkers: int = defaults.WALKERS,
    max_steps: float | None = defaults.MAX_STEPS,
    max_seconds: float | None = defaults.MAX_SECONDS,
) -> Averages:
    """The mean of any function of a network, over `n` uniform networks at each count in `at`.

    `at` defaults to the network's own count. The other options are those of `sample`.
    """
    function = _checked(function)
    network, settings = prepared(network, motif, seed, windows=windows, walkers=walkers, null=null)
    counts = _several("at", stages.count_of(network, settings.motif) if at is None else at)
    requests = [Request(whole_number("at", each, 0), whole_number("n", n, 2)) for each in counts]
    observed = function(network)  # first, so that a faulty function fails before the long part
    with watched(settings.motif, max_steps, max_seconds) as controls:
        drawn = stages.sampling_at_each(network, settings, requests, controls)
        result = averages_of(function, network, observed, drawn)
    warn_unless_converged(result, f"the samples of {settings.motif} have")
    return result


def jackknife(
    function: Property, network: object, groups: int = GROUPS, seed: int | None = None
) -> Jackknife:
    """A function's value on the network, and its error from leaving out groups of edges in turn."""
    function, network = _checked(function), as_network(network)
    if whole_number("groups", groups, 2) > network.edge_count:
        raise InputError(f"{network.edge_count} edges cannot be split into {groups} groups")
    seed = fresh_seed() if seed is None else whole_number("seed", seed, 0)
    return Jackknife(function(network), float(jackknife_error(function, network, groups, seed)))


def clustering(network: object) -> float:
    """3 × triangles / wedges, with any directions ignored. NaN without wedges."""
    return float(observables.observed_values(as_network(network))[0])


def assortativity(network: object) -> float:
    """Pearson's r between the degrees at an edge's ends; out- and in-degree if directed.

    NaN if those degrees do not vary.
    """
    return float(observables.observed_values(as_network(network))[1])
