"""Reweighting, tails and transitions against enumeration, and Metropolis against reweighting."""

import math
import warnings
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax
from truth import exact, exact_ln_rho, null_of, small

import motifwalk as mw
from motifwalk.analysis.canonical import TOO_SHORT, WHOLE, curve_of
from motifwalk.analysis.series import standard_error
from motifwalk.analysis.stitch import normalised
from motifwalk.analysis.transitions import transitions_of
from motifwalk.sampling import metropolis

CASES = [("cubic-8", "triangle"), ("undirected", "triangle"), ("directed", "021C")]
pytestmark = pytest.mark.filterwarnings("ignore:.*bimodal:motifwalk.errors.CanonicalWarning")


@cache
def measured(name, motif, span=None, seed=1):
    return mw.density(small(name), motif, span, tolerance=0.04, seed=seed, null=null_of(name))


@cache
def truth(name, motif):
    return exact_ln_rho(exact(name), motif)


def moments(counts, ln_rho, beta):
    rho = softmax(ln_rho + beta * counts)
    return rho @ counts, math.sqrt(rho @ (counts - rho @ counts) ** 2)


def made_up(counts, ln_rho, generator=None, outside=(-np.inf, -np.inf), observed=0):
    """A density measured in 100 blocks, whose errors wander along the counts as real ones do."""
    blocks = np.zeros((100, len(counts)))
    if generator:
        blocks = generator.normal(0, 0.05, blocks.shape).cumsum(axis=1)
    ln_rho, deviations = normalised(ln_rho + blocks.mean(axis=0), blocks - blocks.mean(axis=0))
    return replace(
        measured(*CASES[0]),
        counts=counts,
        ln_rho=ln_rho,
        error=standard_error(deviations),
        observed=observed,
        _ln_outside=np.array(outside),
        _deviations=deviations,
    )


COUNTS = np.arange(101)
# At β = 2 the peaks at 20 and 80 mirror each other, 12 above the valley at 50.
TWO_PHASES = -12 * (((COUNTS - 50) / 30) ** 2 - 1) ** 2 - 2 * COUNTS


@pytest.mark.parametrize(("name", "motif"), CASES)
@pytest.mark.parametrize("beta", [-1.5, 0, 0.7, 2])
def test_reweighting_matches_enumeration(name, motif, beta):
    counts, ln_rho = truth(name, motif)
    found, (mean, spread) = mw.canonical(measured(name, motif), beta), moments(counts, ln_rho, beta)
    assert abs(found.mean - mean) < 4 * found.mean_error < 0.3
    assert abs(found.sd - spread) < 4 * found.sd_error < 0.3
    assert found.counts.tolist() == counts.tolist()
    assert (abs(found.ln_rho - np.log(softmax(ln_rho + beta * counts))) < 4 * found.error).all()


@pytest.mark.parametrize(("name", "motif"), CASES)
def test_the_fitted_beta_matches_enumeration(name, motif):
    counts, ln_rho = truth(name, motif)
    found = mw.canonical(measured(name, motif), mean=counts[-2])
    beta = brentq(lambda beta: moments(counts, ln_rho, beta)[0] - counts[-2], -30, 30)
    assert found.mean == pytest.approx(counts[-2])
    assert abs(found.beta - beta) < 4 * found.beta_error < 0.2


@pytest.mark.parametrize(("name", "motif"), CASES)
def test_both_tails_match_enumeration(name, motif):
    (counts, ln_rho), density = truth(name, motif), measured(name, motif)
    assert mw.tails(density).count == density.observed
    for count in range(counts[0], counts[-1] + 1):
        found = mw.tails(density, count)
        for side, value, error in (
            (counts <= count, found.log10_at_most, found.log10_at_most_error),
            (counts >= count, found.log10_at_least, found.log10_at_least_error),
        ):
            assert abs(value - logsumexp(ln_rho[side]) / math.log(10)) <= 4 * error + 1e-12 < 0.1


def test_a_tail_includes_what_lies_beyond_the_span():
    counts, ln_rho = truth(*CASES[0])
    found = mw.tails(measured(*CASES[0], span=(0, 4)), 4)
    expected = logsumexp(ln_rho[counts >= 4]) / math.log(10)
    assert abs(found.log10_at_least - expected) < 4 * found.log10_at_least_error
    far = mw.tails(made_up(COUNTS, -50.0 * COUNTS), 90)
    assert far.log10_at_least == pytest.approx(-4500 / math.log(10))


def test_errors_are_the_scatter():
    generator, scores = np.random.default_rng(1), []

    def figures(density):
        (jump,), fit = mw.transitions(density), mw.canonical(density, mean=40)
        fixed, tail = mw.canonical(density, 1.8), mw.tails(density, 70)
        return np.array(
            [
                (jump.beta, jump.beta_error),
                (jump.barrier, jump.barrier_error),
                (fit.beta, fit.beta_error),
                (fit.sd, fit.sd_error),
                (fit.ln_rho[60], fit.error[60]),
                (fixed.mean, fixed.mean_error),
                (fixed.sd, fixed.sd_error),
                (tail.log10_at_least, tail.log10_at_least_error),
            ]
        ).T

    expected = figures(made_up(COUNTS, TWO_PHASES))[0]
    assert expected[:2] == pytest.approx([2, 12], abs=1e-6)
    for _ in range(100):
        values, errors = figures(made_up(COUNTS, TWO_PHASES, generator))
        scores.append((values - expected) / errors)
    assert np.abs(np.mean(scores, axis=0)).max() < 4 / math.sqrt(100)
    assert (np.abs(np.std(scores, axis=0) - 1) < 4 / math.sqrt(200)).all()


def test_a_bimodal_ensemble_is_announced():
    density = made_up(COUNTS, TWO_PHASES, observed=50)
    with pytest.warns(mw.CanonicalWarning, match=r"near 20 and near 80.*10\^5 times rarer"):
        assert mw.canonical(density).bimodal
    with pytest.warns(mw.CanonicalWarning, match="bimodal"):
        assert mw.canonical(density, 2.01).bimodal
    with warnings.catch_warnings(action="error"):
        assert not mw.canonical(density, 1.5).bimodal
        assert not mw.canonical(density, mean=90).bimodal


def test_noise_on_a_straight_line_is_no_transition():
    generator = np.random.default_rng(1)
    assert not any(mw.transitions(made_up(COUNTS, -1.0 * COUNTS, generator)) for _ in range(20))


def test_the_error_of_beta_allows_for_two_valleys_of_equal_depth():
    generator, counts = np.random.default_rng(1), np.arange(13)
    ln_rho = np.array([-30, -9, 0, -3, -0.5, -0.5, -0.5, -0.5, -0.5, -3, 0, -9, -30])
    found = [mw.transitions(made_up(counts, ln_rho, generator)) for _ in range(200)]
    assert {each.valley for (each,) in found} == {3, 9}
    values, errors = np.array([(each.beta, each.beta_error) for (each,) in found]).T
    assert 0.85 < np.sqrt(np.mean(errors**2)) / values.std() < 1.2


def cut(ln_rho, low, high):
    inside = logsumexp(ln_rho[low : high + 1])
    outside = [np.logaddexp.reduce(part) - inside for part in (ln_rho[:low], ln_rho[high + 1 :])]
    return made_up(COUNTS[low : high + 1], ln_rho[low : high + 1], outside=outside)


@pytest.mark.parametrize("span", [(0, 45), (0, 70), (10, 100), (30, 90)])
@pytest.mark.parametrize("ln_rho", [TWO_PHASES, -(((COUNTS - 35) / 4) ** 2) / 2])
def test_a_short_span_never_passes_for_the_whole(ln_rho, span):
    curve = curve_of(cut(ln_rho, *span), np.linspace(-3, 5, 81))
    assert TOO_SHORT in curve.coverage
    for beta, mean, covered in zip(curve.beta, curve.mean, curve.coverage, strict=True):
        assert math.isnan(mean) == (covered == TOO_SHORT)
        if covered == WHOLE:
            assert mean == pytest.approx(moments(COUNTS, ln_rho, beta)[0], abs=0.02)


def test_a_short_span_is_said():
    density = cut(TWO_PHASES, 0, 70)
    with pytest.raises(mw.InputError, match=r"at β = 3, the span, 0 to 70, is too short"):
        mw.canonical(density, 3)
    with pytest.raises(mw.InputError, match=r"too short.*bimodal"):
        mw.canonical(density, mean=50)
    with pytest.warns(mw.CanonicalWarning, match="another phase"):
        assert mw.canonical(cut(TWO_PHASES, 0, 45), 2.1).mean < 30
    (jump,) = transitions_of(density)
    assert math.isnan(jump.beta)
    assert "the barrier is at least" in jump.notes[-1]
    with pytest.raises(mw.InputError, match="leaves out part of the null's bulk"):
        mw.tails(cut(TWO_PHASES, 30, 90), 50)


@pytest.mark.parametrize(("name", "motif"), [*CASES, ("mutual", "021C")])
def test_metropolis_matches_reweighting_and_enumeration(name, motif):
    betas, (counts, ln_rho) = [-1, 0, 1, 0, -1], truth(name, motif)
    with warnings.catch_warnings(action="error"):
        sweep = mw.metropolis(small(name), motif, betas, steps=200_000, seed=1, null=null_of(name))
    for row, beta in enumerate(betas):
        found, error = mw.canonical(measured(name, motif), beta), sweep.mean_error[row]
        assert abs(sweep.mean[row] - found.mean) < 4 * math.hypot(error, found.mean_error)
        assert abs(sweep.mean[row] - moments(counts, ln_rho, beta)[0]) < 4 * error < 0.3
    assert sweep.counts.tolist() == counts.tolist()
    assert sweep.shares.sum(axis=1) == pytest.approx(1)


def cliques(number):
    edges = [(4 * c + u, 4 * c + v) for c in range(number) for u in range(4) for v in range(u)]
    return mw.Network.from_edges(edges, directed=False)


def test_metropolis_does_not_depend_on_the_length_of_its_table(monkeypatch):
    sweeps = []
    for reach in (1, 4096):
        monkeypatch.setattr(metropolis, "FIRST_REACH", reach)
        sweeps.append(mw.metropolis(cliques(64), "triangle", [0, 1], steps=200_000, seed=1))
    assert sweeps[0].shares.tolist() == sweeps[1].shares.tolist()


def test_hysteresis_is_announced():
    with pytest.warns(mw.CanonicalWarning) as caught:
        sweep = mw.metropolis(cliques(64), "triangle", [4, 0, 4], steps=20_000, seed=1)
    assert sweep.mean[0] > 2 * sweep.mean[2]
    assert str(caught[0].message) == "hysteresis: two visits disagree at β = 4"


def test_what_follows_from_an_unconverged_density_says_so():
    with pytest.warns(mw.NotConvergedWarning):
        density = mw.density(small("cubic-8"), "triangle", seed=1, max_steps=1)
    for function in (mw.tails, lambda density: mw.canonical(density, 0)):
        with pytest.warns(mw.NotConvergedWarning, match="budget"):
            assert not function(density).converged


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda d: mw.canonical(d), "no count above 8 was found"),
        (lambda d: mw.canonical(d, 1, mean=2), "not both"),
        (lambda d: mw.canonical(d, math.nan), "beta must be"),
        (lambda d: mw.canonical(d, mean="3"), "mean must be"),
        (lambda d: mw.tails(d, 9), "outside the density's counts, 0 to 8"),
        (lambda d: mw.transitions(d.ln_rho), "expected the result of motifwalk.density"),
        (lambda _: mw.metropolis(small("cubic-8"), "triangle", []), "betas is empty"),
        (lambda _: mw.metropolis(small("cubic-8"), "triangle", [1], steps=0), "steps must be"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(mw.InputError, match=message):
        call(measured(*CASES[0]))


@pytest.mark.long
@pytest.mark.parametrize(("name", "motif"), CASES)
def test_errors_are_the_scatter_over_seeds(name, motif):
    (counts, ln_rho), scores = truth(name, motif), []
    mean, tail = moments(counts, ln_rho, 1)[0], logsumexp(ln_rho[-2:]) / math.log(10)
    for seed in range(60):
        density = measured(name, motif, seed=seed)
        found, tails = mw.canonical(density, 1), mw.tails(density, counts[-2])
        sweep = mw.metropolis(small(name), motif, [1], steps=200_000, seed=seed)
        misses = found.mean - mean, tails.log10_at_least - tail, sweep.mean[0] - mean
        errors = found.mean_error, tails.log10_at_least_error, sweep.mean_error[0]
        scores.append(np.divide(misses, errors))
    assert np.abs(np.mean(scores, axis=0)).max() < 4 / math.sqrt(60)
    assert (np.abs(np.std(scores, axis=0) - 1) < 4 / math.sqrt(120)).all()
