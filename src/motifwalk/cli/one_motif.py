"""The `density` and `sample` commands."""

from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from motifwalk.analysis.density import bracket_at_observed, describe
from motifwalk.analysis.samples import describe_samples
from motifwalk.cli import plain
from motifwalk.cli.messages import DONE, NOT_CONVERGED, say, show
from motifwalk.cli.start import started
from motifwalk.cli.supervision import checkpoint_in, supervised
from motifwalk.model.held import short_name
from motifwalk.model.settings import Budget, Request, Settings, precision, whole_number
from motifwalk.network.value import Network
from motifwalk.pipeline import outputs, stages
from motifwalk.pipeline.choices import chosen_motif, target_of
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.ranks import World
from motifwalk.storage.checkpoint import Checkpoint
from motifwalk.support.start_up import without_scipy


@contextmanager
def _started(
    arguments: Namespace, name: str, statistic: Callable[[Network], str]
) -> Iterator[tuple[World, Network, Settings, Checkpoint, Budget]]:
    def settings_for(network: Network, seed: int) -> Settings:
        return Settings(
            motif=statistic(network),
            seed=seed,
            windows=arguments.windows,
            walkers=arguments.walkers,
            null=arguments.null,
            span=vars(arguments).get("span"),
            **precision(*map(vars(arguments).get, ("tolerance", "relative_tolerance"))),
        )

    with started(arguments, name, settings_for) as run:
        if run.world.size > run.settings.walker_count:
            say(
                f"note: {run.world.size} ranks share {run.settings.walker_count} walkers; "
                "raise --windows or --walkers to use them all"
            )
        yield run.world, run.network, run.settings, run.checkpoint, run.budget


def density(arguments: Namespace) -> int:
    folder = OutputFolder(arguments.out)
    with (
        _started(arguments, "density", lambda network: chosen_motif(network, arguments.motif)) as (
            world,
            network,
            settings,
            checkpoint,
            budget,
        ),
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
    if bracket := bracket_at_observed(result):
        show(
            f"{settings.motif}: {bracket}"
            + ", as far as the routes can tell" * (not result.converged)
        )
    show(f"{settings.motif}: {describe(result)}; seed {settings.seed}, {result.seconds:.1f} s")
    return DONE if result.converged else NOT_CONVERGED


def sample(arguments: Namespace) -> int:
    asked = [vars(arguments)[name] for name in ("motif", "at", "clustering", "hold")]
    if all(each is None for each in asked):
        return plain.sample(arguments)

    def target(network: Network) -> tuple[str, int]:
        found = target_of(network, *asked)
        assert found is not None
        return found

    whole_number("-n", arguments.n, 1)
    whole_number("--at", arguments.at or 0, 0)
    folder = OutputFolder(arguments.out)
    with (
        _started(arguments, "sampling-weights", lambda network: target(network)[0]) as (
            world,
            network,
            settings,
            weights,
            budget,
        ),
        supervised(
            world,
            folder,
            settings.motif,
            checkpoint_in(arguments.out, "sampling", weights.interval),
            budget,
        ) as stage,
    ):
        request = Request(target(network)[1], arguments.n)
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
    show(
        f"{short_name(settings.motif)}: {len(samples.networks)} networks, "
        f"worth at least {samples.networks_effective:.0f} independent ones, "
        f"from {describe_samples(samples)}; seed {settings.seed}"
    )
    return DONE if samples.converged else NOT_CONVERGED
