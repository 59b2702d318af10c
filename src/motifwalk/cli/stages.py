"""The `stage` command, which the workflow's rules call: read a stage's files, run it, write."""

import json
import os
from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from motifwalk.analysis.density import describe
from motifwalk.analysis.plain import describe_plain
from motifwalk.analysis.samples import describe_samples
from motifwalk.cli.alarm import Alarm
from motifwalk.cli.messages import DONE, say
from motifwalk.cli.reading import configured_network
from motifwalk.cli.supervision import Supervision, supervised
from motifwalk.model.settings import (
    LEAST_PLAIN_SECONDS,
    PLAIN_SAMPLES,
    Budget,
    PlainRequest,
    configured_settings,
    plain_settings,
    precision,
)
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.choices import profiled_motifs
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World, join_world
from motifwalk.storage.checkpoint import Checkpoint
from motifwalk.support.start_up import without_scipy

Options = dict[str, Any]  # the rule's share of the config
FOLDER = OutputFolder()
WALKING = ("windows", "exchange", "constrain")


def _supervised(
    world: World, motif: str, stage: str, options: Options
) -> AbstractContextManager[Supervision]:
    checkpoint = Checkpoint(FOLDER.checkpoint(stage, motif), options["checkpoint_seconds"])
    budget = Budget.of(options["max_steps"], options["max_seconds"])
    return supervised(world, FOLDER, motif, checkpoint, budget)


def census(_: str, options: Options) -> None:
    network, name = configured_network(options), Path(options["network"] or "synthetic").name
    counts = stages.census(network) | (stages.census(network, 4) if network.bipartite else {})
    outputs.write_census(FOLDER, network, name, counts)
    stages.compile_kernel(network, options["null_model"])


def plain(_: str, options: Options) -> None:
    """It also writes a first summary, table and report, which the last rules replace."""
    network, world = outputs.read_network(FOLDER.network), join_world()
    settings = plain_settings(options["seed"], options["null_model"])
    checkpoint = Checkpoint(FOLDER.checkpoint("plain"), options["checkpoint_seconds"])
    # A budget that cuts the refinement short must leave the user with this much.
    budget = Budget(
        seconds=max(Budget.of(None, options["max_seconds"]).seconds, LEAST_PLAIN_SECONDS)
    )
    with supervised(world, FOLDER, settings.motif, checkpoint, budget) as stage:
        with without_scipy():
            motifs = profiled_motifs(network, None, options.get("motifs", ()))
            found = stages.plain(
                world, network, settings, PlainRequest(PLAIN_SAMPLES), stage.controls, motifs
            )
        if found:
            outputs.write_plain(FOLDER.plain, network, settings, found)
            outputs.write_results_so_far(FOLDER, options.get("motifs"))
            stage.converged = found.converged
            say(describe_plain(found))


def windows(motif: str, options: Options) -> None:
    network, settings = outputs.read_network(FOLDER.network), configured_settings(motif, options)
    pilot_run = stages.windows(network, settings, Controls(alarm=Alarm(False)))
    outputs.write_windows(FOLDER.windows(motif), network, settings, pilot_run)


def exchange(motif: str, options: Options) -> None:
    network, source = outputs.read_network(FOLDER.network), FOLDER.windows(motif)
    wanted = precision(options["tolerance"], options.get("relative_tolerance"))
    settings = replace(outputs.read_settings(source), **wanted)
    world, pilot_run = join_world(), partial(outputs.read_windows, source)
    with _supervised(world, motif, "density", options) as stage:
        found = stages.density(world, network, settings, stage.controls, pilot_run, records=True)
        if found:
            outputs.write_exchange(FOLDER.exchange(motif), network, settings, *found)
            stage.converged = stages.stitch(found[0]).converged


def stitch(motif: str, _: Options) -> None:
    network, source = outputs.read_network(FOLDER.network), FOLDER.exchange(motif)
    settings, histograms = outputs.read_settings(source), outputs.read_histograms(source)
    density = stages.stitch(histograms)
    outputs.write_density(FOLDER, network, settings, density, histograms, alone=False)
    for line in (describe(density), *density.notes):
        say(f"{motif}: {line}")


def constrain(motif: str, options: Options) -> None:
    network, source = outputs.read_network(FOLDER.network), FOLDER.exchange(motif)
    settings, weights = outputs.read_settings(source), outputs.read_final_state(source)
    wanted = options["networks"], options["effective_samples"]
    world, request = join_world(), stages.request_for(network, motif, None, *wanted)
    with _supervised(world, motif, "sampling", options) as stage:
        if samples := stages.sampling(world, network, settings, request, stage.controls, weights):
            outputs.write_samples(
                FOLDER, network, settings, request, samples, options["sample_format"], alone=False
            )
            stage.converged = samples.converged
            say(f"{motif}: {describe_samples(samples)}")


def correlate(_: str, options: Options) -> None:
    outputs.write_correlations(FOLDER, outputs.read_results(FOLDER, options.get("motifs")))


def report(_: str, options: Options) -> None:
    results = outputs.read_results(FOLDER, options.get("motifs"))
    outputs.write_report(FOLDER, stages.report(results), options["cores"])


def run(arguments: Namespace) -> int:
    os.chdir(arguments.network.parent)  # as a module, the workflow may be under a prefix
    options = json.loads(arguments.options) | {"cores": arguments.cores}
    with without_scipy() if arguments.stage in WALKING else nullcontext():
        globals()[arguments.stage](arguments.motif, options)
    return DONE
