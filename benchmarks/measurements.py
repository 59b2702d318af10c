"""The benchmarks. Each yields lines of text, and gets a folder to work in."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count, product
from pathlib import Path

import numpy as np

import motifwalk as mw
from benchmarks import baselines, cases
from benchmarks.plain import plain
from benchmarks.projection import projection
from motifwalk.analysis.density import describe
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.random import new_stream
from motifwalk.kernel.walk import Kernel
from motifwalk.model.settings import Budget, Settings
from motifwalk.sampling.density.pilot import pilot_run
from motifwalk.sampling.density.replica_exchange import ReplicaExchange
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.driver import drive
from motifwalk.sampling.runtime.ranks import World
from motifwalk.sampling.stages import compile_for_sweeps, compile_kernel
from motifwalk.sampling.windows.plan import Plan
from motifwalk.sampling.windows.walker import Walker, new_state
from motifwalk.storage import store
from motifwalk.support.arrays import Floats

Lines = Iterator[str]


TURNS = 9
PATIENCE_SECONDS = 600  # for a run that may never converge


def _step_timers(
    network: mw.Network, settings: Settings, learning: float, steps: int
) -> list[Callable[[], float]]:
    """Steps a second over all windows of a flat-histogram walk: uniform swaps, then the mixture."""
    ensemble = Ensemble(network)
    controls, pilot = Controls(Budget(steps=learning)), partial(pilot_run, ensemble, settings)
    found = drive(World(), ReplicaExchange(ensemble, settings, controls, pilot))
    assert found is not None
    final_state = found[1]

    def timer(plan: Plan) -> Callable[[], float]:
        walkers = []
        for window, matching in enumerate(final_state.matchings):
            state = new_state(Kernel(ensemble, settings.motif), matching, new_stream(1, window))
            walkers.append(Walker(Kernel(ensemble, settings.motif), None, window, state))
            walkers[-1].begin(plan)
            # At least a whole round, because a mixture with births lists the triangles in each.
            walkers[-1].steps = max(steps, walkers[-1].steps)
        total = sum(walker.steps for walker in walkers)
        return partial(baselines.rate, lambda: [each.take_steps() for each in walkers], total, 1)

    return [timer(baselines.with_uniform_swaps(final_state.plan)), timer(final_state.plan)]


def _in_turns(timers: list[Callable[[], float]], turns: int = TURNS) -> Floats:
    """Rates by [timer, turn]. Taking turns lets a machine's changing speed touch all alike."""
    return np.array([[timer() for timer in timers] for _ in range(turns)]).T


def steps(_: Path) -> Lines:
    """Proposals a second, beside libraries that only rewire."""
    for name, make, settings in [
        ("k = 4, N = 640", partial(cases.regular, 4, 640), Settings("triangle", 1, (0, 1280))),
        ("email", partial(cases.real, "email"), Settings("triangle", 1)),
        *(
            (f"physicians {m}", partial(cases.real, "physicians"), Settings(m, 1))
            for m in ("021D", "030T", "210")
        ),
    ]:
        network = make()
        rivals = baselines.igraph_rate, baselines.networkit_rate
        timers = [partial(rival, network, 1_500_000, 1) for rival in rivals]
        rates = _in_turns([*timers, *_step_timers(network, settings, 1e8, 1_000_000)])
        igraph, networkit, uniform, mixture = np.median(rates, axis=1) / 1e6
        ratios = rates[3] / rates[:2].max(axis=0)
        yield (
            f"{name}: igraph {igraph:.1f}, NetworKit {networkit:.1f}, "
            f"uniform {uniform:.1f}, mixture {mixture:.1f} million a second; "
            f"mixture over the faster library {np.median(ratios):.1f}, "
            f"from {ratios.min():.1f} to {ratios.max():.1f}"
        )


def _density(
    network: mw.Network, out: Path, motif: str, *words: object
) -> tuple[float, mw.Density]:
    compile_kernel(Ensemble(network))
    seconds = cases.command("density", network, out, "--motif", motif, *words)
    return seconds, store.load(out / "density.h5", "density", mw.Density)


def cliques(folder: Path) -> Lines:
    """k = 4, N = 640, the whole range on 2 ranks, in the time of 5e8 igraph rewirings."""
    network = cases.regular(4, 640)
    allowed = 5e8 / baselines.igraph_rate(network)
    words = ("--span", "0:1280", "--ranks", 2, "--max-seconds", allowed - 5)
    seconds, density = _density(network, folder / "cliques", "triangle", *words)
    miss = density.ln_rho[-1] - cases.ln_rho_of_cliques(4, 640)
    yield f"{seconds:.0f} s of {allowed:.0f} allowed; {describe(density)}"
    yield f"off by {miss:.2f} at c = 1"


def ranks(folder: Path) -> Lines:
    """A whole `density` on two ranks against one, beside two runs that share only the machine."""
    network, runs, gains = cases.real("email"), count(), []

    def run(ranks: int, *words: object) -> float:
        out = folder / f"ranks-{next(runs)}"
        # The default tolerance takes well under the minute that this is to measure.
        return _density(network, out, "triangle", "--ranks", ranks, "--tolerance", 0.2, *words)[0]

    run(2, "--max-steps", 1)  # to compile
    for _ in range(3):
        one, two = run(1), run(2)
        with ThreadPoolExecutor() as pool:
            slower = max(pool.map(run, [1, 1]))
        gains.append((one / two, 2 * one / slower, slower / two / 2))
        yield f"email: {one:.1f} s on one rank, {two:.1f} s on two, {slower:.1f} s for two runs"
    together, apart, share = np.median(gains, axis=0)
    yield (
        f"medians: {together:.2f} times as soon on two ranks, which is {share:.0%} of what two "
        f"separate runs gain, {apart:.2f}"
    )


def many_ranks(folder: Path) -> Lines:
    """A projection from what the windows cost on one rank."""
    network = cases.real("physicians")
    for motif in ("021D", "120D"):
        _density(network, folder / f"many-{motif}", motif, "--tolerance", 0.15)
        yield from (f"{motif}: {line}" for line in projection(network, folder / f"many-{motif}"))


def _with_defaults(folder: Path, name: str, motif: str) -> str:
    words = ("--ranks", 2, "--max-seconds", PATIENCE_SECONDS)
    seconds, density = _density(cases.real(name), folder / f"{name}-{motif}", motif, *words)
    return f"{name} {motif}: {seconds:.0f} s, observed {density.observed}; {describe(density)}"


def networks(folder: Path) -> Lines:
    """Other real networks, with default settings on 2 ranks."""
    for name, motif in [("jazz", "triangle"), ("email", "triangle"), ("gnutella30", "030T")]:
        yield _with_defaults(folder, name, motif)


def celegans(folder: Path) -> Lines:
    """Each motif of a network with hubs, with default settings on 2 ranks."""
    for motif in mw.count(cases.real("celegans")):
        yield _with_defaults(folder, "celegans", motif)


def seeds(folder: Path) -> Lines:
    """ln rho at the observed count of the hard motifs of the physicians network, from two seeds."""
    network = cases.real("physicians")

    def run(motif: str, seed: int) -> str:
        _, density = _density(network, folder / f"seed-{seed}-{motif}", motif, "--seed", seed)
        (place,) = np.flatnonzero(density.counts == density.observed)
        value = f"{density.ln_rho[place]:.2f} ± {density.error[place]:.2f}"
        return f"{motif}, seed {seed}: {value}; {describe(density)}"

    compile_kernel(Ensemble(network))
    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(lambda job: run(*job), product(("210", "120D", "300"), (1, 2)))


_PEAK_MEMORY = (
    "import resource, subprocess, sys; done = subprocess.run(sys.argv[2:]); "
    "open(sys.argv[1], 'w').write(str(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)); "
    "sys.exit(done.returncode)"
)


def scale(folder: Path) -> Lines:
    """Sparse networks of 1e5 and 1e6 edges: the largest rank's memory, and the time of a step."""
    sizes, timers = (100_000, 1_000_000), []
    for edges in sizes:
        network, peak = cases.sparse(edges), folder / "peak"
        compile_kernel(Ensemble(network))
        compile_for_sweeps(Ensemble(network))  # or the compiler's memory would be the peak
        observed = mw.count(network)["030T"]
        span = observed, observed + 100
        words = (
            "--motif",
            "030T",
            "--span",
            f"{span[0]}:{span[1]}",
            "--ranks",
            2,
            "--max-steps",
            24 * edges,
        )
        cases.command(
            "density",
            network,
            folder / f"scale-{edges}",
            *words,
            before=(sys.executable, "-c", _PEAK_MEMORY, str(peak)),
        )
        timers += _step_timers(network, Settings("030T", 1, span, windows=1), 1, 500_000)
        yield f"{edges:.0e} edges: {int(peak.read_text()) / 1024:.0f} MB a rank"
    times = 1e9 / np.median(_in_turns(timers, 5), axis=1).reshape(2, 2)
    for edges, (uniform, mixture) in zip(sizes, times, strict=True):
        yield f"{edges:.0e} edges: a step takes {uniform:.0f} ns uniform, {mixture:.0f} ns mixed"


def startup(folder: Path) -> Lines:
    """Commands that should feel instant."""
    path = folder / "physicians.txt"
    np.savetxt(path, cases.real("physicians").pairs, fmt="%d")
    for words in (["--help"], ["count", str(path), "--directed"]):
        run = partial(
            subprocess.run,
            [sys.executable, "-m", "motifwalk", *words],
            capture_output=True,
            check=True,
        )
        yield f"{words[0]}: {1 / baselines.rate(run, 1):.2f} s"


ALL = [
    startup,
    steps,
    plain,
    cliques,
    ranks,
    many_ranks,
    networks,
    celegans,
    seeds,
    scale,
]
