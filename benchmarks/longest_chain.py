"""What 64 ranks would gain on sweeps, from the processor times of a real run on 64 ranks.

The ranks share this machine's cores, so its clock says nothing. But between two checks nobody
waits in sweeps, so with a core for each rank that stretch takes as long as its busiest rank.
"""

import json
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import cases
from motifwalk.analysis.density import describe
from motifwalk.model.settings import Budget, Settings, precision
from motifwalk.pipeline import stages
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.launcher import default_launcher
from motifwalk.sampling.runtime.ranks import join_world
from motifwalk.sampling.sweeps.stage import Sweeps
from motifwalk.sampling.sweeps.sweeper import Sweeper

RANKS, STEPS = 64, 1e9


def longest_chain(folder: Path) -> Iterator[str]:
    """A projection for 64 ranks on powergrid at 1%."""
    network = cases.real("powergrid")
    cases.command("density", network, folder / "chain", "--motif", "triangle", "--max-steps", 1)
    command = [*shlex.split(default_launcher()), "-n", str(RANKS), sys.executable, "-m", __name__]
    found = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1]))
    walking, alone = np.array(found["walking"]), found["alone"]
    total, chain = walking.sum() + alone, walking.max(axis=0).sum() + alone
    yield found["result"]
    yield (
        f"{total:.0f} s of work, of which {alone:.1f} s on rank 0 alone; the longest chain takes "
        f"{chain:.1f} s, so {RANKS} ranks are projected to be {total / chain:.1f} times as fast"
    )


def _measure() -> None:
    """On each rank."""
    walking, alone = [0.0], [0.0]

    def booked(method: Callable[..., Any], account: list[float]) -> Callable[..., Any]:
        def timed(*arguments: Any) -> Any:
            start, result = time.process_time(), method(*arguments)
            account[-1] += time.process_time() - start
            return result

        return timed

    set_up = Sweeps.set_up
    Sweeps.set_up = lambda *arguments: (walking.append(0.0), set_up(*arguments))[1]
    Sweeps.start, Sweeps.check = booked(Sweeps.start, alone), booked(Sweeps.check, alone)
    Sweeper.play_round = booked(Sweeper.play_round, walking)
    world, settings = (
        join_world(),
        Settings("triangle", 1, walkers=RANKS // 4, **precision(None, 0.01)),
    )
    found = stages.density(world, cases.real("powergrid"), settings, Controls(Budget(STEPS)))
    times = world.gather({world.rank: walking})
    if found:
        result = describe(stages.stitch(found[0]))
        print(json.dumps({"walking": times, "alone": alone[0], "result": result}))


if __name__ == "__main__":
    _measure()
