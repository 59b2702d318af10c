"""What to say when the counts asked for were not found."""

from collections.abc import Iterable

from motifwalk.errors import InputError
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.held import held_counts, in_words, is_held
from motifwalk.model.settings import Settings
from motifwalk.sampling.annealing import Annealer

_TILTS = (0.25, 0.5, 1.0, 2.0, 4.0, 8.0)


def _counts_around(ensemble: Ensemble, settings: Settings, span: tuple[int, int]) -> set[int]:
    """A run covers only one side of a gap at its end, so cross it and look back from beyond."""
    annealer = Annealer(ensemble, settings)
    annealer.seen.add(observed := annealer.count)
    annealer.null_counts()
    typical = annealer.graph.mate.copy()
    for sign, end in zip((-1, 1), span, strict=True):
        annealer.place(ensemble.observed if sign * observed > sign * end else typical)
        annealer.steer(max(end + sign, 0), sign)
        if sign * annealer.count > sign * end:
            annealer.steer(end + sign, -sign)
            for tilt in _TILTS:
                annealer.hover(4 * annealer.spell, end, tilt)
    return annealer.seen


def not_found(
    ensemble: Ensemble, settings: Settings, span: tuple[int, int], found: Iterable[int]
) -> InputError:
    """The error for a span without any of the counts `found`, with the nearest on each side."""
    (low, high), seen = span, {*map(int, found), *_counts_around(ensemble, settings, span)}
    counts = f"a {settings.motif} count " + (
        f"of {low}" if low == high else f"from {low} to {high}"
    )
    if held := is_held(settings.motif):  # the distance from them means nothing to the user
        counts = in_words(held_counts(settings.motif))
    if any(low <= count <= high for count in seen):
        return InputError(
            f"networks with these degrees and {counts} exist, but the walk did not reach one: "
            "give it a larger budget, or try another seed"
        )
    if held:
        return InputError(
            f"no network with these degrees and {counts} was found; these counts may not be "
            "possible together, so try each alone, or hold fewer"
        )
    below, above = sorted(c for c in seen if c < low), sorted(c for c in seen if c > high)
    nearest = below[-1:] + above[:1]
    return InputError(
        f"no network with these degrees and {counts} was found; the nearest found "
        f"{'has' if len(nearest) == 1 else 'have'} {' and '.join(map(str, nearest))}"
    )
