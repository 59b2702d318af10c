"""How the work of a generation is dealt changes nothing in what it measures."""

import numpy as np
import pytest
from commands import motifwalk, numbers, table, write_network
from sweep_runs import hubs_in_a_sparse_network, swept

from motifwalk.model.settings import Settings
from motifwalk.sampling.sweeps.aims import Screening
from motifwalk.sampling.sweeps.jobs import jobs_of
from motifwalk.sampling.sweeps.routes import BACK
from motifwalk.sampling.sweeps.sweeper import steps_of


def test_walkers_that_share_a_replica_measure_what_one_would():
    network = hubs_in_a_sparse_network(300)
    few, many = (
        swept(network, Settings("triangle", 1, (0, 200), walkers=walkers), Screening).plan
        for walkers in (1, 64)
    )
    assert len(few.routes) == len(many.routes) > 3
    for one, other in zip(few.routes, many.routes, strict=True):
        for leg, same in zip(one.legs, other.legs[: len(one.legs)], strict=True):
            assert np.array_equal(leg.passes.work, same.passes.work), "the paths differ"
            assert np.array_equal(leg.passes.visits.visits, same.passes.visits.visits)
            assert not np.array_equal(*leg.passes.work), "the replicas must be independent"
    for one, other in zip(few.routes[1:], many.routes[1:], strict=True):
        place = many.stations.tolist().index(other.station)
        ends = [leg.nodes[-1] for leg in other.legs[1:] if leg.passes]
        assert len(one.legs) == 1
        assert ends == [*many.stations[[place - 1, place + 1]]], "spare walkers take both branches"

    few.routes = few.routes[:1]
    for leg in few.routes[0].legs:
        leg.is_due = True
    whole, split = (jobs_of(few, network.edge_count, walkers) for walkers in (4, 256))
    assert len(whole) == 2
    backs = [sorted(s for job in jobs for s in job if s[-1] == BACK) for jobs in (whole, split)]
    assert backs[0] == backs[1]
    lengths = [
        max(steps_of(job, few.routes[0], network.edge_count) for job in jobs)
        for jobs in (whole, split)
    ]
    assert lengths[1] < 0.7 * lengths[0]


@pytest.mark.mpi
def test_ranks_that_share_a_check_decide_what_one_would(tmp_path):
    path = write_network(tmp_path / "hubs.txt", hubs_in_a_sparse_network(300))
    words = "density", path, "--undirected", "--motif", "triangle", "--span", "0:200", "--seed", 1
    for ranks in (1, 3):
        motifwalk(*words, "--max-steps", 2e7, "--out", tmp_path / str(ranks), ranks=ranks, status=3)
    assert numbers(tmp_path / "1") == numbers(tmp_path / "3")
    assert "ln_rho_low" in table(tmp_path / "1/density.tsv")[0], (
        "the numbers must be the sweeps' own"
    )
