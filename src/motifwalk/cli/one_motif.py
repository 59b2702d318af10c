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
from pathlib import Path

from motifwalk.analysis.density import density_of, describe
from motifwalk.analysis.samples import describe_samples
from motifwalk.cli.checks import check_output_folder, folder_lock, required_launcher
from motifwalk.cli.messages import DONE, NOT_CONVERGED, say
from motifwalk.cli.progress import TERMINAL_WIDTH
from motifwalk.cli.reading import named_network
from motifwalk.cli.start_up import without_scipy
from motifwalk.cli.supervision import checkpoint_in, supervised
from motifwalk.errors import InputError, InputNotice
from motifwalk.model.motifs.census import count
from motifwalk.model.motifs.names import resolve_motif
from motifwalk.model.settings import (
    Budget,
    Request,
    Settings,
    fresh_seed,
    positive,
    whole_number,
)
from motifwalk.network.value import Network
from motifwalk.network.writing import check_writable
from motifwalk.report import tables
from motifwalk.report.networks import write_networks
from motifwalk.sampling.runtime.launcher import launched
from motifwalk.sampling.runtime.ranks import World, join_world, on_first_rank
from motifwalk.storage import store
from motifwalk.storage.checkpoint import Checkpoint

# The kernel is imported only once the input has passed, so that errors come at once.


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
        **{name: vars(arguments)[name] for name in ("span", "tolerance") if name in arguments},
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


def _remove_if_empty_of_results(folder: Path) -> None:
    if not any(
        path.is_file() and path.suffix not in (".lock", ".json") for path in folder.rglob("*")
    ):
        with suppress(OSError):
            shutil.rmtree(folder)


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
            if is_new:
                _remove_if_empty_of_results(arguments.out)
            raise


def density(arguments: Namespace) -> int:
    with (
        _started(arguments, "density") as (world, network, settings, checkpoint, budget),
        supervised(world, settings.motif, checkpoint, budget) as stage,
        without_scipy(),
    ):
        from motifwalk.kernel.ensemble import Ensemble
        from motifwalk.sampling.stages import find_density

        found = find_density(world, Ensemble(network, settings.null), settings, stage.controls)
        if found is None:
            return DONE
        result = density_of(found[0])
        store.save(
            arguments.out / "density.h5",
            network,
            settings,
            network=network,
            density=result,
            histograms=found[0],
        )
        tables.write_table(arguments.out / "density.tsv", tables.density_table(result))
        stage.converged = result.converged
    for note in result.notes:
        say(f"note: {note}")
    print(f"{settings.motif}: {describe(result)}; seed {settings.seed}, {result.seconds:.1f} s")
    return DONE if result.converged else NOT_CONVERGED


def sample(arguments: Namespace) -> int:
    whole_number("-n", arguments.n, 1)
    whole_number("--at", arguments.at or 0, 0)
    with (
        _started(arguments, "sampling-weights") as (world, network, settings, weights, budget),
        supervised(
            world,
            settings.motif,
            checkpoint_in(arguments.out, "sampling", weights.interval),
            budget,
        ) as stage,
    ):
        from motifwalk.kernel.ensemble import Ensemble
        from motifwalk.sampling.stages import find_samples

        request = Request(
            count(network)[settings.motif] if arguments.at is None else arguments.at, arguments.n
        )
        controls = replace(stage.controls, checkpoint=weights), stage.controls
        with without_scipy():
            ensemble = Ensemble(network, settings.null)
            samples = find_samples(world, ensemble, settings, request, *controls)
        if samples is None:
            return DONE
        store.save(
            arguments.out / "samples.h5",
            network,
            settings,
            network=network,
            request=request,
            samples=samples,
        )
        write_networks(
            arguments.out / "networks", network, samples, settings.seed, arguments.sample_format
        )
        tables.write_table(
            arguments.out / "observables.tsv", tables.observables_table(network, samples)
        )
        stage.converged = samples.converged
    print(
        f"{settings.motif}: {len(samples.networks)} networks, "
        f"worth {samples.networks_effective:.0f} independent ones, "
        f"from {describe_samples(samples)}; seed {settings.seed}"
    )
    return DONE if samples.converged else NOT_CONVERGED
