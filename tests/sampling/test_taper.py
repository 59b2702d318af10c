"""A correlation depends on the range over which the count is flat, and a range on the seed."""

import numpy as np
import pytest
from made_up import samples
from seed_runs import NETWORKS

import motifwalk as mw
from motifwalk.analysis.correlation import correlation_row
from motifwalk.analysis.samples import TAPER_SHIFTS
from motifwalk.model.settings import Request, Settings
from motifwalk.pipeline import stages
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.windows.estimate import completed, default_span, resized, taper


@pytest.mark.parametrize(("observed", "depth"), [(100, 25), (130, 36)])
@pytest.mark.parametrize("reach", [40, 45, 90])
def test_the_taper_of_geometric_tails_is_its_closed_form(observed, depth, reach):
    """With ρ(100 ± k) ∝ e^−k, the tail from k on is e^−k / (1 + 1/e)."""
    counts = np.arange(201)
    whole = completed(0, -np.abs(counts - 100.0), np.ones(201, dtype=bool))
    cut = resized(whole, 100 - reach, 100 + reach)
    beyond = cut.first_count + np.arange(cut.size) - 100
    share = np.log1p(np.exp(-1))
    ends = np.where(beyond < 0, 25, depth + share * (observed > 100))
    expected = ((ends - np.abs(beyond) - share - 1.5) / 3).clip(0, 1)
    assert taper(cut, observed) == pytest.approx(expected, abs=1e-9)


@pytest.mark.filterwarnings("error")
def test_a_tail_has_no_end_before_the_observed_count_is_reached():
    estimate = completed(0, -np.arange(60.0), np.arange(60) < 40)
    assert taper(estimate, 50).tolist() == [1] * 60
    assert default_span(estimate, 50)[1] == 59


def test_a_correlation_weighs_the_records_by_their_taper():
    generator = np.random.default_rng(1)
    census = generator.integers(20, size=(500, 13))
    census[:, 1] += (census[:, 0] - 8) ** 2
    weights = ((17 - census[:, 0]) / 3).clip(0, 1)
    covariance = np.cov(census.T, aweights=weights)
    found, _ = correlation_row(samples("021D", census, record_taper=weights))
    assert found == pytest.approx(covariance[0] / np.sqrt(covariance[0, 0] * np.diag(covariance)))


@pytest.mark.parametrize("ln_rho_of_last", [-23.5, -23.0, -22.0])
def test_the_error_of_a_correlation_takes_in_that_of_the_taper(ln_rho_of_last):
    """Only the last of three counts brings the other motif along, as with 210 in a circuit."""
    generator, rows, error = np.random.default_rng(1), [], 0.25
    for _ in range(300):
        census = generator.poisson(0.05, size=(3000, 13))
        counts = census[:, 0] = generator.integers(3, size=len(census))
        census[:, 1] += counts == 2
        ln_rho = np.array([-99, 0, -12, generator.normal(ln_rho_of_last, error), -99])
        estimate = completed(-1, ln_rho, ln_rho > -99)
        own, *shifted = (taper(estimate, 0, n * error)[counts + 1] for n in (0, *TAPER_SHIFTS))
        each = samples("021D", census, record_taper=own, shifted_tapers=np.array(shifted))
        rows.append(np.array(correlation_row(each))[:, 1])
    values, errors = np.array(rows).T
    assert 0.85 < np.sqrt(np.mean(errors**2)) / values.std() < 1.3


def sampled(seed, span=None):
    network, settings = NETWORKS["directed"], Settings("030T", seed, span=span)
    _, final = stages.density(World(), network, settings, Controls(), records=True)
    request = Request(mw.count(network)["030T"], 0, 200)
    return stages.sampling(World(), network, settings, request, Controls(), final)


def test_the_records_of_all_seeds_end_at_the_same_place():
    """Here each further count lowers the correlation with 021D by three of its errors."""
    lengths = []
    for each in map(sampled, range(5)):
        _, first = np.unique(each.records.census[:, each.column], return_index=True)
        lengths.append(each.record_taper[first].sum())
        assert each.record_taper[each.record_weights == 0].max(initial=0) == 0
        assert 0 < np.subtract(*each.shifted_tapers[::-1]).max() <= 2 * 3**0.5 * 0.25 / 3 + 1e-9
    assert np.ptp(lengths) < 1 / 3


def test_a_span_that_was_asked_for_has_no_taper():
    each = sampled(1, span=(0, 20))
    assert each.record_taper is None
    assert each.shifted_tapers is None
