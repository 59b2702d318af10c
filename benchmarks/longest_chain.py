"""What 64 ranks would gain on sweeps, from the processor times of a real run on 64 ranks.

The ranks share this machine's cores, so its clock says nothing. But with a core for each rank, the
stretch from one joint operation to the next takes as long as its busiest rank.
"""

import json
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import cases
from motifwalk.analysis.density import describe
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.model.settings import Budget, Settings, precision
from motifwalk.pipeline import stages
from motifwalk.sampling.runtime import driver
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.launcher import default_launcher
from motifwalk.sampling.runtime.ranks import join_world
from motifwalk.sampling.stages import compile_for_sweeps, compile_kernel

RANKS, SEEDS, STEPS = 64, (1, 2), 4e9


def _run(ranks: int, seed: int) -> tuple[float, float, str]:
    """The processor time of all ranks, that of the longest chain, and the result."""
    launcher = [*shlex.split(default_launcher()), "-n", str(ranks)] * (ranks > 1)
    command = [*launcher, sys.executable, "-m", __name__, str(seed)]
    found = json.loads(subprocess.check_output(command, cwd=Path(__file__).parents[1]))
    stretches = np.array(found["stretches"])
    return stretches.sum(), stretches.max(axis=0).sum(), found["result"]


def longest_chain(folder: Path) -> Iterator[str]:
    """A projection for 64 ranks on powergrid at 1%, against one rank with the default walkers."""
    words = "--motif", "triangle", "--max-steps", 1, "--ranks", 2
    cases.command("density", cases.real("powergrid"), folder / "chain", *words)
    with ThreadPoolExecutor(2) as pool:
        alone = list(pool.map(_run, [1] * len(SEEDS), SEEDS))
    for seed, (one, _, its_result) in zip(SEEDS, alone, strict=True):
        total, chain, result = _run(RANKS, seed)
        yield f"seed {seed}, one rank: {one:.0f} s; {its_result}"
        yield f"{RANKS} ranks: {total:.0f} s of work, the longest chain {chain:.1f} s; {result}"
        yield f"projected: {one / chain:.1f} times as soon, or {total / chain:.1f} for equal work"


def _measure(seed: int) -> None:
    """On each rank."""
    world, network = join_world(), cases.real("powergrid")
    compile_kernel(Ensemble(network))
    compile_for_sweeps(Ensemble(network))
    stretches, since = [0.0], time.process_time()

    def unbooked(function: Callable[..., Any], is_joint: bool) -> Callable[..., Any]:
        def pause(*arguments: Any) -> Any:
            nonlocal since
            stretches[-1] += time.process_time() - since
            stretches.extend([0.0] * is_joint)
            result, since = function(*arguments), time.process_time()
            return result

        return pause

    gather, driver.wait_until = world.gather, unbooked(driver.wait_until, False)
    for name in ("gather", "scatter", "broadcast", "highest"):
        setattr(world, name, unbooked(getattr(world, name), True))
    settings = Settings("triangle", seed, walkers=max(world.size // 4, 1), **precision(None, 0.01))
    found = stages.density(world, network, settings, Controls(Budget(STEPS)))
    result = found and describe(stages.stitch(found[0]))
    stretches[-1] += time.process_time() - since
    if every := gather({world.rank: stretches}):
        print(json.dumps({"stretches": every, "result": result}))


if __name__ == "__main__":
    _measure(int(sys.argv[1]))
