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
from motifwalk.analysis.samples import describe_samples
from motifwalk.cli.alarm import Alarm
from motifwalk.cli.messages import DONE, say
from motifwalk.cli.reading import configured_network
from motifwalk.cli.start_up import without_scipy
from motifwalk.cli.supervision import Supervision, supervised
from motifwalk.model.settings import Budget, configured_settings
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.controls import Controls
from motifwalk.sampling.runtime.ranks import World, join_world
from motifwalk.storage.checkpoint import Checkpoint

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
    outputs.write_census(FOLDER, network, name, stages.census(network))
    stages.compile_kernel(network, options["null_model"])


def windows(motif: str, options: Options) -> None:
    network, settings = outputs.read_network(FOLDER.network), configured_settings(motif, options)
    pilot_run = stages.windows(network, settings, Controls(alarm=Alarm(False)))
    outputs.write_windows(FOLDER.windows(motif), network, settings, pilot_run)


def exchange(motif: str, options: Options) -> None:
    network, source = outputs.read_network(FOLDER.network), FOLDER.windows(motif)
    settings = replace(outputs.read_settings(source), tolerance=options["tolerance"])
    world, pilot_run = join_world(), partial(outputs.read_windows, source)
    with _supervised(world, motif, "density", options) as stage:
        if found := stages.density(world, network, settings, stage.controls, pilot_run):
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


def correlate(_: str, __: Options) -> None:
    results = outputs.read_results(FOLDER)
    found = stages.correlations(results.network, results.densities, results.samples)
    outputs.write_correlations(FOLDER, results, *found)


def report(_: str, __: Options) -> None:
    outputs.write_report(FOLDER, stages.report(outputs.read_results(FOLDER)))


def run(arguments: Namespace) -> int:
    os.chdir(arguments.network.parent)  # as a module, the workflow may be under a prefix
    with without_scipy() if arguments.stage in WALKING else nullcontext():
        globals()[arguments.stage](arguments.motif, json.loads(arguments.options))
    return DONE
