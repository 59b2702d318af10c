"""The `density` and `sample` commands."""

import os
import shlex
import sys
import warnings
from argparse import Namespace

from motifwalk import store
from motifwalk.analysis.density import density_of, describe
from motifwalk.analysis.samples import describe_samples
from motifwalk.cli.checks import check_output_folder, required_launcher
from motifwalk.cli.messages import DONE, NOT_CONVERGED, say
from motifwalk.cli.progress import ProgressLines
from motifwalk.errors import InputError, InputNotice
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.launcher import launched
from motifwalk.motifs.census import count
from motifwalk.motifs.names import resolve_motif
from motifwalk.network.edge_list import read_network
from motifwalk.network.value import Network
from motifwalk.parallel import World, join_world, on_first_rank
from motifwalk.report import tables
from motifwalk.report.networks import write_networks
from motifwalk.sampling.settings import Budget, Request, Settings, fresh_seed, whole_number
from motifwalk.sampling.stages import find_density, find_samples


def _read(arguments: Namespace) -> tuple[Network, Settings]:
    network = read_network(arguments.network, arguments.directed)
    settings = Settings(
        motif=resolve_motif(arguments.motif, network.directed),
        seed=fresh_seed() if arguments.seed is None else arguments.seed,
        windows=arguments.windows,
        walkers=arguments.walkers,
        null=arguments.null,
        **{name: vars(arguments)[name] for name in ("span", "tolerance") if name in arguments},
    )
    check_output_folder(arguments.out)
    return network, settings


def _start(arguments: Namespace) -> tuple[World, Network, Settings, Budget]:
    """Check the input, and join the ranks. With --ranks, this process becomes their launcher."""
    budget, (_, given, launcher) = Budget(arguments.max_steps, arguments.max_seconds), launched()
    ranks = given if arguments.ranks is None else whole_number("--ranks", arguments.ranks, 1)
    if ranks != given:
        if given > 1:
            raise InputError(f"--ranks asks for {ranks} ranks, but {launcher} has started {given}")
        with warnings.catch_warnings(action="ignore", category=InputNotice):
            _read(arguments)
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
    world = join_world()
    network, settings = on_first_rank(world, lambda: _read(arguments))
    if world.size > settings.walker_count:
        say(
            f"note: {world.size} ranks share {settings.walker_count} walkers; "
            "raise --windows or --walkers to use them all"
        )
    return world, network, settings, budget


def density(arguments: Namespace) -> int:
    world, network, settings, budget = _start(arguments)
    found = find_density(world, Ensemble(network), settings, budget, ProgressLines())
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
    for note in result.notes:
        say(f"note: {note}")
    print(f"{settings.motif}: {describe(result)}; seed {settings.seed}, {result.seconds:.1f} s")
    return DONE if result.converged else NOT_CONVERGED


def sample(arguments: Namespace) -> int:
    whole_number("-n", arguments.n, 1)
    whole_number("--at", arguments.at or 0, 0)
    world, network, settings, budget = _start(arguments)
    request = Request(
        count(network)[settings.motif] if arguments.at is None else arguments.at, arguments.n
    )
    samples = find_samples(world, Ensemble(network), settings, request, budget, ProgressLines())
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
    write_networks(arguments.out / "networks", network, samples, settings.seed)
    tables.write_table(
        arguments.out / "observables.tsv", tables.observables_table(network, samples)
    )
    print(
        f"{settings.motif}: {len(samples.networks)} networks, "
        f"worth {samples.networks_effective:.0f} independent ones, "
        f"from {describe_samples(samples)}; seed {settings.seed}"
    )
    return DONE if samples.converged else NOT_CONVERGED
