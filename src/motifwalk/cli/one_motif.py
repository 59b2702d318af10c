"""The `density` and `sample` commands."""

import os
import shlex
import shutil
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace

from motifwalk.analysis.density import describe
from motifwalk.analysis.samples import describe_samples
from motifwalk.cli.checks import check_output_folder, folder_lock, required_launcher
from motifwalk.cli.messages import DONE, NOT_CONVERGED, say
from motifwalk.cli.progress import TERMINAL_WIDTH
from motifwalk.cli.reading import named_network
from motifwalk.cli.start_up import without_scipy
from motifwalk.cli.supervision import checkpoint_in, supervised
from motifwalk.errors import InputError, InputNotice
from motifwalk.model.motifs.names import resolve_motif
from motifwalk.model.settings import (
    Budget,
    Settings,
    fresh_seed,
    positive,
    precision,
    whole_number,
)
from motifwalk.network.value import Network
from motifwalk.network.writing import check_writable
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.launcher import launched
from motifwalk.sampling.runtime.ranks import World, join_world, on_first_rank
from motifwalk.storage.checkpoint import Checkpoint


def _read(arguments: Namespace, checkpoint: Checkpoint) -> tuple[Network, Settings]:
    network = named_network(vars(arguments))
    if "sample_format" in arguments:
        check_writable(network, arguments.sample_format)
    check_output_folder(arguments.out)
    seed = arguments.seed
    if seed is None:
        earlier = checkpoint.stored_settings()
        seed = earlier.seed if earlier else fresh_seed()
    return network, Settings(
        motif=resolve_motif(arguments.motif, network.directed),
        seed=seed,
        windows=arguments.windows,
        walkers=arguments.walkers,
        null=arguments.null,
        span=vars(arguments).get("span"),
        **precision(*map(vars(arguments).get, ("tolerance", "relative_tolerance"))),
    )


def _start_ranks(arguments: Namespace, checkpoint: Checkpoint) -> None:
    """If --ranks asks for ranks that are not there, this process becomes their launcher."""
    _, given, launcher = launched()
    ranks = given if arguments.ranks is None else whole_number("--ranks", arguments.ranks, 1)
    if ranks == given:
        return
    if launcher:
        raise InputError(f"--ranks asks for {ranks} ranks, but {launcher} has started {given}")
    with warnings.catch_warnings(action="ignore", category=InputNotice):
        _read(arguments, checkpoint)
    if sys.stderr.isatty():
        os.environ[TERMINAL_WIDTH] = str(shutil.get_terminal_size().columns)
    command = [
        *shlex.split(required_launcher()),
        "-n",
        str(ranks),
        sys.executable,
        "-m",
        "motifwalk",
    ]
    try:
        os.execvp(command[0], [*command, *arguments.words])
    except OSError as error:
        raise InputError(f"cannot start the launcher {command[0]}: {error.strerror}") from None


@contextmanager
def _started(
    arguments: Namespace, name: str
) -> Iterator[tuple[World, Network, Settings, Checkpoint, Budget]]:
    """Check the input, join the ranks, and hold the output folder."""
    budget = Budget(arguments.max_steps, arguments.max_seconds)
    checkpoint = checkpoint_in(
        arguments.out, name, positive("--checkpoint-seconds", arguments.checkpoint_seconds)
    )
    _start_ranks(arguments, checkpoint)
    world = join_world()
    network, settings = on_first_rank(world, lambda: _read(arguments, checkpoint))
    if world.size > settings.walker_count:
        say(
            f"note: {world.size} ranks share {settings.walker_count} walkers; "
            "raise --windows or --walkers to use them all"
        )
    is_new = world.rank == 0 and not arguments.out.exists()
    with ExitStack() as stack:
        on_first_rank(world, lambda: stack.enter_context(folder_lock(arguments.out)))
        try:
            yield world, network, settings, checkpoint, budget
        except InputError:
            if is_new and not OutputFolder(arguments.out).holds_work():
                with suppress(OSError):
                    shutil.rmtree(arguments.out)
            raise


def density(arguments: Namespace) -> int:
    folder = OutputFolder(arguments.out)
    with (
        _started(arguments, "density") as (world, network, settings, checkpoint, budget),
        supervised(world, folder, settings.motif, checkpoint, budget) as stage,
        without_scipy(),
    ):
        found = stages.density(world, network, settings, stage.controls)
        if found is None:
            return DONE
        result = stages.stitch(found[0])
        outputs.write_density(folder, network, settings, result, found[0], alone=True)
        stage.converged = result.converged
    for note in result.notes:
        say(f"note: {note}")
    print(f"{settings.motif}: {describe(result)}; seed {settings.seed}, {result.seconds:.1f} s")
    return DONE if result.converged else NOT_CONVERGED


def sample(arguments: Namespace) -> int:
    whole_number("-n", arguments.n, 1)
    whole_number("--at", arguments.at or 0, 0)
    folder = OutputFolder(arguments.out)
    with (
        _started(arguments, "sampling-weights") as (world, network, settings, weights, budget),
        supervised(
            world,
            folder,
            settings.motif,
            checkpoint_in(arguments.out, "sampling", weights.interval),
            budget,
        ) as stage,
    ):
        request = stages.request_for(network, settings.motif, arguments.at, arguments.n)
        for_weights = replace(stage.controls, checkpoint=weights)
        with without_scipy():
            samples = stages.sampling(
                world, network, settings, request, stage.controls, for_weights
            )
        if samples is None:
            return DONE
        outputs.write_samples(
            folder, network, settings, request, samples, arguments.sample_format, alone=True
        )
        stage.converged = samples.converged
    print(
        f"{settings.motif}: {len(samples.networks)} networks, "
        f"worth at least {samples.networks_effective:.0f} independent ones, "
        f"from {describe_samples(samples)}; seed {settings.seed}"
    )
    return DONE if samples.converged else NOT_CONVERGED
