"""Print the nanoseconds that a step of a density's walk takes: NETWORK MOTIF STEPS.

It is a script, so that it can run under another processor's name or on the release's package.
"""

import sys
from functools import partial

import motifwalk as mw

network, motif, steps = mw.read_network(sys.argv[1]), sys.argv[2], float(sys.argv[3])
try:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.model.settings import Budget, Settings
    from motifwalk.sampling.density.pilot import pilot_run
    from motifwalk.sampling.density.replica_exchange import ReplicaExchange
    from motifwalk.sampling.runtime.controls import Controls
    from motifwalk.sampling.runtime.driver import drive
    from motifwalk.sampling.runtime.ranks import World
except ImportError:  # the release, whose density is this walk and nothing else
    found = mw.density(network, motif, seed=1, max_steps=steps)
else:
    ensemble, settings = Ensemble(network), Settings(motif, 1)
    pilot = partial(pilot_run, ensemble, settings)
    found = drive(World(), ReplicaExchange(ensemble, settings, Controls(Budget(steps)), pilot))[0]
print(1e9 * found.seconds / found.steps)
