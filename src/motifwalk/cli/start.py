"""How a command that walks begins: it checks its input, starts its ranks and holds its folder."""

import os
import shlex
import shutil
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from motifwalk.cli.checks import check_output_folder, folder_lock, required_launcher
from motifwalk.cli.progress import TERMINAL_WIDTH
from motifwalk.cli.reading import named_network
from motifwalk.cli.supervision import checkpoint_in
from motifwalk.errors import InputError, InputNotice
from motifwalk.model.settings import Budget, Settings, fresh_seed, positive, whole_number
from motifwalk.network.value import Network
from motifwalk.network.writing import check_writable
from motifwalk.pipeline.choices import note_undeclared_sides
from motifwalk.pipeline.paths import OutputFolder
from motifwalk.sampling.runtime.launcher import launched
from motifwalk.sampling.runtime.ranks import World, join_world, on_first_rank
from motifwalk.storage.checkpoint import Checkpoint

SettingsFor = Callable[[Network, int], Settings]  # given the seed


@dataclass
class Started:
    world: World
    network: Network
    settings: Settings
    checkpoint: Checkpoint
    budget: Budget


def _read(
    arguments: Namespace, checkpoint: Checkpoint, settings_for: SettingsFor
) -> tuple[Network, Settings]:
    network = named_network(vars(arguments))
    if "sample_format" in arguments:
        check_writable(network, arguments.sample_format)
    check_output_folder(arguments.out)
    seed = arguments.seed
    if seed is None:
        earlier = checkpoint.stored_settings()
        seed = earlier.seed if earlier else fresh_seed()
    settings = settings_for(network, seed)
    note_undeclared_sides(network)
    return network, settings


def _become_launcher(ranks: int, words: list[str]) -> None:
    if sys.stderr.isatty():
        os.environ[TERMINAL_WIDTH] = str(shutil.get_terminal_size().columns)
    command = [*shlex.split(required_launcher()), "-n", str(ranks), sys.executable]
    try:
        os.execvp(command[0], [*command, "-m", "motifwalk", *words])
    except OSError as error:
        raise InputError(f"cannot start the launcher {command[0]}: {error.strerror}") from None


@contextmanager
def started(
    arguments: Namespace,
    name: str,
    settings_for: SettingsFor,
    default_ranks: Callable[[Network], int] | None = None,
) -> Iterator[Started]:
    """If ranks are wanted that are not there, this process becomes their launcher."""
    budget = Budget(arguments.max_steps, arguments.max_seconds)
    checkpoint = checkpoint_in(
        arguments.out, name, positive("--checkpoint-seconds", arguments.checkpoint_seconds)
    )
    _, given, launcher = launched()
    asked = given if arguments.ranks is None else whole_number("--ranks", arguments.ranks, 1)
    if launcher and asked != given:
        raise InputError(f"--ranks asks for {asked} ranks, but {launcher} has started {given}")
    read = None
    if not launcher:
        # The ranks would read it again, and give the same notices.
        with warnings.catch_warnings(record=True) as notices:
            warnings.simplefilter("always", InputNotice)
            read = _read(arguments, checkpoint, settings_for)
        if arguments.ranks is None and default_ranks:
            asked = default_ranks(read[0])
        if asked > 1:
            _become_launcher(asked, arguments.words)
        for notice in notices:
            warnings.warn(notice.message, stacklevel=1)
    world = join_world()
    network, settings = read or on_first_rank(
        world, lambda: _read(arguments, checkpoint, settings_for)
    )
    is_new = world.rank == 0 and not arguments.out.exists()
    with ExitStack() as stack:
        on_first_rank(world, lambda: stack.enter_context(folder_lock(arguments.out)))
        try:
            yield Started(world, network, settings, checkpoint, budget)
        except InputError:
            if is_new and not OutputFolder(arguments.out).holds_work():
                with suppress(OSError):
                    shutil.rmtree(arguments.out)
            raise
