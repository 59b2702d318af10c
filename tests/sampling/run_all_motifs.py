"""Density and sampling for every motif of an ensemble, on the ranks that start this script."""

import json
import sys
from pathlib import Path

import motifwalk as mw
from motifwalk.analysis.density import density_of
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import join_world
from motifwalk.sampling.stages import find_density, find_samples
from motifwalk.storage import store

folder = Path(sys.argv[1])
job, world = json.loads((folder / "job.json").read_text()), join_world()
network = mw.Network.from_edges(job["edges"], job["directed"])
ensemble = Ensemble(network, job["null"], job["layout"], longest_list=4, most_rows=2)
for motif, observed in mw.count(network).items():
    settings = Settings(
        motif,
        seed=1,
        null=job["null"],
        span=(0, 1000),
        tolerance=0.03,
        windows=job["windows"],
        walkers=job["walkers"],
    )
    found = find_density(world, ensemble, settings, Controls())
    final_state = world.broadcast(found and found[1])
    request = Request(observed, effective=1000, round_trips=100)
    samples = find_samples(world, ensemble, settings, request, final_state, Controls())
    if found:
        store.save(
            folder / f"{motif}.h5", network, settings, density=density_of(found[0]), samples=samples
        )
