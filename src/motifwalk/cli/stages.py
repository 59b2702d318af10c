"""The workflow's rules. Each reads and writes fixed paths in the run's folder."""

import json
import math
import os
from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from motifwalk.analysis.correlation import correlations_of, profile_of
from motifwalk.analysis.density import Density, Histograms, density_of, describe
from motifwalk.analysis.samples import Samples, describe_samples
from motifwalk.cli.alarm import Alarm
from motifwalk.cli.messages import DONE, say
from motifwalk.cli.reading import named_network
from motifwalk.cli.start_up import without_scipy
from motifwalk.cli.supervision import Supervision, checkpoint_in, supervised
from motifwalk.model.motifs.census import count
from motifwalk.model.motifs.names import motifs_of
from motifwalk.model.settings import Budget, Request, Settings
from motifwalk.network.synthetic import synthetic_network
from motifwalk.network.value import Network
from motifwalk.report import tables
from motifwalk.report.networks import write_networks
from motifwalk.report.summary import summary
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World, join_world
from motifwalk.storage import store
from motifwalk.support.files import write_atomically

Options = dict[str, Any]
NETWORK = Path("network.h5")
WALKING = ("windows", "exchange", "constrain")

# The stages that walk import the kernel themselves, which spares the others numba's start-up.


def _network() -> Network:
    return store.load(NETWORK, "network", Network)


def _supervised(
    world: World, motif: str, stage: str, options: Options
) -> AbstractContextManager[Supervision]:
    checkpoint = checkpoint_in(Path(), f"{motif}-{stage}", options["checkpoint_seconds"])
    budget = Budget(options["max_steps"] or math.inf, options["max_seconds"] or math.inf)
    return supervised(world, motif, checkpoint, budget)


def census(_: str, options: Options) -> None:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.sampling.stages import compile_kernel

    path = options["network"]
    network = named_network(options) if path else synthetic_network()
    counts = count(network)
    store.save(
        NETWORK, network, None, network=network, name=Path(path).name if path else "synthetic"
    )
    tables.write_table(Path("census.tsv"), {"motif": list(counts), "count": list(counts.values())})
    compile_kernel(Ensemble(network, options["null_model"]))


def windows(motif: str, options: Options) -> None:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.sampling.density.pilot import pilot_run

    network, null = _network(), options.pop("null_model")
    settings = Settings(motif, null=null, **options)
    store.save(
        Path("work", motif, "windows.h5"),
        network,
        settings,
        survey=pilot_run(Ensemble(network, settings.null), settings, Controls(alarm=Alarm(False))),
    )


def exchange(motif: str, options: Options) -> None:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.sampling.density.pilot import PilotRun
    from motifwalk.sampling.density.replica_exchange import replica_exchange
    from motifwalk.sampling.stages import load_kernel_early

    network, source = _network(), Path("work", motif, "windows.h5")
    settings = replace(store.load(source, "settings", Settings), tolerance=options["tolerance"])
    world, pilot_run = join_world(), partial(store.load, source, "survey", PilotRun)
    with _supervised(world, motif, "density", options) as stage:
        ensemble = Ensemble(network, settings.null)
        load_kernel_early(world, ensemble)
        found = replica_exchange(world, ensemble, settings, pilot_run, stage.controls)
        if found:
            target = Path("work", motif, "exchange.h5")
            store.save(target, network, settings, histograms=found[0], ending=found[1])
            stage.converged = density_of(found[0]).converged


def stitch(motif: str, _: Options) -> None:
    source = Path("work", motif, "exchange.h5")
    histograms = store.load(source, "histograms", Histograms)
    density, settings = density_of(histograms), store.load(source, "settings", Settings)
    store.save(
        Path("density", f"{motif}.h5"), _network(), settings, density=density, histograms=histograms
    )
    tables.write_table(Path("density", f"{motif}.tsv"), tables.density_table(density))
    for line in (describe(density), *density.notes):
        say(f"{motif}: {line}")


def constrain(motif: str, options: Options) -> None:
    from motifwalk.kernel.ensemble import Ensemble
    from motifwalk.sampling.density.replica_exchange import FinalState
    from motifwalk.sampling.draw.constrained import constrained_sampling
    from motifwalk.sampling.stages import load_kernel_early

    network, source = _network(), Path("work", motif, "exchange.h5")
    settings, final_state = (
        store.load(source, "settings", Settings),
        store.load(source, "ending", FinalState),
    )
    request = Request(count(network)[motif], options["networks"], options["effective_samples"])
    world = join_world()
    with _supervised(world, motif, "sampling", options) as stage:
        ensemble = Ensemble(network, settings.null)
        load_kernel_early(world, ensemble)
        samples = constrained_sampling(
            world, ensemble, settings, final_state, request, stage.controls
        )
        if samples:
            target = Path("constrained", f"{motif}.h5")
            store.save(target, network, settings, network=network, request=request, samples=samples)
            tables.write_table(target.with_suffix(".tsv"), tables.conditional_table(samples))
            write_networks(
                Path("networks", motif), network, samples, settings.seed, options["sample_format"]
            )
            stage.converged = samples.converged
            say(f"{motif}: {describe_samples(samples)}")


def correlate(_: str, __: Options) -> None:
    network = _network()
    motifs = list(motifs_of(network.directed))
    densities = [store.load(Path("density", f"{motif}.h5"), "density", Density) for motif in motifs]
    samples = [
        store.load(Path("constrained", f"{motif}.h5"), "samples", Samples) for motif in motifs
    ]
    settings = store.load(Path("density", f"{motifs[0]}.h5"), "settings", Settings)
    profile = profile_of(densities)
    correlations = correlations_of(profile, samples) if network.directed else None
    store.save(
        Path("profile.h5"),
        network,
        replace(settings, motif="all"),
        profile=profile,
        correlations=correlations,
    )
    outputs = {"profile": tables.profile_table(profile, densities, samples)}
    if correlations:
        outputs |= {
            "correlation": tables.matrix_table(
                motifs, correlations.correlation, correlations.converged
            ),
            "correlation_error": tables.matrix_table(
                motifs, correlations.correlation_error, correlations.converged
            ),
            "constrained_profiles": tables.constrained_profile_table(profile, correlations),
            "profile_match": tables.match_table(profile, correlations, samples),
        }
    for name, columns in outputs.items():
        tables.write_table(Path(f"{name}.tsv"), columns)
    text = summary(
        store.load(NETWORK, "name", str), network, settings.seed, profile, densities, samples
    )
    write_atomically(Path("summary.txt"), text.encode())


def report(_: str, __: Options) -> None:
    from motifwalk.report.page import write_report

    write_report(Path())


def run(arguments: Namespace) -> int:
    os.chdir(arguments.network.parent)  # as a module, the workflow may be under a prefix
    with without_scipy() if arguments.stage in WALKING else nullcontext():
        globals()[arguments.stage](arguments.motif, json.loads(arguments.options))
    return DONE
