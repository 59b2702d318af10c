"""The `profile` command, and `sample` with no count held."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from motifwalk.analysis.plain import PlainSamples, describe_plain
from motifwalk.cli.messages import DONE, NOT_CONVERGED, show
from motifwalk.cli.start import Started, started
from motifwalk.cli.supervision import checkpoint_in, supervised
from motifwalk.errors import InputError
from motifwalk.model.settings import (
    LEAST_PLAIN_SAMPLES,
    WALKERS,
    WINDOWS,
    PlainRequest,
    Request,
    Settings,
    plain_settings,
    precision,
    whole_number,
)
from motifwalk.network.value import Network
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.choices import profiled_motifs, target_of
from motifwalk.pipeline.cores import available_cores
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.report.results import Results
from motifwalk.sampling.runtime.launcher import default_launcher
from motifwalk.support.start_up import without_scipy

WORTH_RANKS = 3_000_000  # edges × samples; below that, one process is done before MPI has started


@contextmanager
def _sampled(
    arguments: Namespace, name: str, request: PlainRequest
) -> Iterator[tuple[Started, PlainSamples | None]]:
    def ranks_for(network: Network) -> int:
        if network.edge_count * request.spacings < WORTH_RANKS or not default_launcher():
            return 1
        return min(available_cores(), request.walker_count(network.edge_count))

    folder = OutputFolder(arguments.out)
    with (
        started(
            arguments, name, lambda _, seed: plain_settings(seed, arguments.null), ranks_for
        ) as run,
        supervised(run.world, folder, run.settings.motif, run.checkpoint, run.budget) as stage,
    ):
        with without_scipy():
            motifs = profiled_motifs(run.network, vars(arguments).get("size"))
            plain = stages.plain(
                run.world, run.network, run.settings, request, stage.controls, motifs
            )
        yield run, plain
        stage.converged = bool(plain and plain.converged)


@contextmanager
def _held(arguments: Namespace, samples: int) -> Iterator[tuple[Started, PlainSamples | None]]:
    def target(network: Network) -> tuple[str, int]:
        found = target_of(network, hold=arguments.hold)
        assert found is not None
        return found

    def settings_for(network: Network, seed: int) -> Settings:
        return Settings(target(network)[0], seed, null=arguments.null, **precision())

    def ranks_for(_: Network) -> int:
        return min(available_cores(), WINDOWS * WALKERS) if default_launcher() else 1

    with started(arguments, "profile-weights", settings_for, ranks_for) as run:
        motifs = profiled_motifs(run.network, arguments.size)
        name = f"held-profile-of-{len(motifs)}"  # records of other motifs cannot be continued
        checkpoint = checkpoint_in(arguments.out, name, run.checkpoint.interval)
        folder, request = OutputFolder(arguments.out), Request(target(run.network)[1], 0, samples)
        with supervised(run.world, folder, run.settings.motif, checkpoint, run.budget) as stage:
            controls = stage.controls, replace(stage.controls, checkpoint=run.checkpoint)
            with without_scipy():
                plain = stages.held_profile(
                    run.world, run.network, run.settings, request, *controls, motifs
                )
            yield run, plain
            stage.converged = bool(plain and plain.converged)


def profile(arguments: Namespace) -> int:
    request = PlainRequest(whole_number("--samples", arguments.samples, LEAST_PLAIN_SAMPLES))
    folder = OutputFolder(arguments.out)
    if folder.network.exists():
        raise InputError(
            f"--out {arguments.out} holds a whole run, whose profile would be replaced: "
            "choose another folder"
        )
    is_plain = arguments.hold is None
    drawing = (
        _sampled(arguments, "profile", request) if is_plain else _held(arguments, request.samples)
    )
    with drawing as (run, plain):
        if plain is None:
            return DONE
        results = Results(Path(arguments.network).name, run.network, run.settings, [], plain)
        outputs.write_profile(folder, results)
    show(folder.summary.read_text(), f"The results are in {arguments.out}")
    return DONE if plain.converged else NOT_CONVERGED


def sample(arguments: Namespace) -> int:
    request = PlainRequest(networks=whole_number("-n", arguments.n, 1))
    with _sampled(arguments, "plain-networks", request) as (run, plain):
        if plain is None:
            return DONE
        folder = OutputFolder(arguments.out)
        outputs.write_plain_networks(
            folder, run.network, run.settings, plain, arguments.sample_format
        )
    show(
        f"{len(plain.networks)} networks of the plain null, spaced by what was measured on "
        f"{describe_plain(plain)}; seed {run.settings.seed}"
    )
    return DONE if plain.converged else NOT_CONVERGED
