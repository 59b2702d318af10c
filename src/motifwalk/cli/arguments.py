"""The command line."""

import argparse
import math
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NoReturn

from motifwalk import __version__
from motifwalk.cli.network_flags import add_network
from motifwalk.errors import InputError
from motifwalk.model import settings as defaults
from motifwalk.network.options import SAMPLE_FORMATS
from motifwalk.support.suggestions import did_you_mean

Parser = argparse.ArgumentParser
STAGES = ("census", "plain", "windows", "exchange", "stitch", "constrain", "correlate", "report")
MOTIF_NAMES = "'triangle', 030T, 7, id38, ffl, 4:204, bifan, square, ... (see 'motifwalk motifs')"
PAPER_STAGES = ("network", "regular", "sweep", "trips", "learning", "figures")


class _OneLineParser(Parser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help')")

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        # argparse would report the option that is then missing, and not the mistyped one.
        words = list(sys.argv[1:] if args is None else args)
        for word in words[:1] if self._subparsers else words:
            if word == "--":
                break
            name = word.partition("=")[0]
            if (
                re.fullmatch(r"--[\w-]+|-[a-z][a-z-]+", name)
                and name not in self._option_string_actions
            ):
                hint = did_you_mean(name, self._option_string_actions)
                self.error(f"unknown option {name}{hint}")
        return super().parse_known_args(words, namespace)

    def _check_value(self, action: argparse.Action, value: Any) -> None:
        if action.choices is not None and value not in action.choices:
            what = "/".join(action.option_strings) or str(action.metavar or action.dest).lower()
            hint = did_you_mean(str(value), action.choices)
            self.error(f"unknown {what} {value!r}{hint}: choose from {', '.join(action.choices)}")


def _span(text: str) -> tuple[int, int]:
    try:
        low, high = map(int, text.split(":"))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"expected LO:HI, two whole numbers, not {text!r}"
        ) from None
    return low, high


def _size(text: str) -> int:
    if text not in ("3", "4"):
        raise argparse.ArgumentTypeError(f"motifs have 3 or 4 nodes, not {text!r}")
    return int(text)


def _add_sample_format(command: Parser) -> None:
    command.add_argument(
        "--sample-format",
        choices=tuple(SAMPLE_FORMATS),
        default=defaults.SAMPLE_FORMAT,
        help="how to write the networks (default: %(default)s)",
    )


def _add_sampling(command: Parser) -> None:
    add = command.add_argument
    add("--out", required=True, type=Path, metavar="DIR", help="the folder for the results")
    add(
        "--seed",
        type=int,
        help="fixes every number, on any ranks (default: a new one, which is printed)",
    )
    add(
        "--null",
        choices=defaults.NULLS,
        default=defaults.NULL,
        help="what each node keeps (default: %(default)s)",
    )
    add(
        "--groups",
        metavar="FILE",
        help="a node and its group on each line; the edges between each two groups are kept",
    )
    add(
        "--max-steps",
        type=float,
        default=defaults.MAX_STEPS or math.inf,
        metavar="N",
        help="give up on a stage after this many steps",
    )
    add(
        "--max-seconds", type=float, default=defaults.MAX_SECONDS, metavar="S",
        help="give up on a stage after this long; 'inf' for never (default: %(default)g)",
    )  # fmt: skip
    add(
        "--checkpoint-seconds", type=float, default=defaults.CHECKPOINT_SECONDS, metavar="S",
        help="the time between checkpoints (default: %(default)g)",
    )  # fmt: skip


def _add_size(command: Parser, default: str) -> None:
    command.add_argument(
        "--size", type=_size, metavar="3|4", help=f"the motifs' nodes (default: {default})"
    )


def _add_hold(command: Parser) -> None:
    command.add_argument(
        "--hold",
        metavar="HELD",
        help="counts that every random network has: 'triads', or a list such as 030T,030C=0, in "
        "which a motif without a count is held as observed",
    )


def _add_windows(command: Parser) -> None:
    command.add_argument(
        "--windows",
        type=int,
        default=defaults.WINDOWS,
        metavar="W",
        help="windows of the count (default: %(default)s)",
    )
    command.add_argument(
        "--walkers",
        type=int,
        default=defaults.WALKERS,
        metavar="K",
        help="walkers in each window (default: %(default)s)",
    )


def _add_ranks(command: Parser) -> None:
    command.add_argument(
        "--ranks",
        type=int,
        metavar="R",
        help="start this many MPI ranks (default: those it is given; with no motif, one a core)",
    )


def _add_tolerances(command: Parser) -> None:
    command.add_argument(
        "--tolerance", type=float, metavar="T",
        help=f"the largest standard error of ln rho to stop at (default: {defaults.TOLERANCE}, or "
        f"a relative tolerance of {defaults.RELATIVE_TOLERANCE} where that is out of reach)",
    )  # fmt: skip
    command.add_argument(
        "--relative-tolerance", type=float, metavar="R",
        help="also accept an error of R times the fall of ln rho from its peak, such as 0.01",
    )  # fmt: skip


def parser() -> Parser:
    top = _OneLineParser(
        prog="motifwalk",
        description="Uniform random networks with fixed degrees and a chosen motif count.",
        epilog="Exit status: 0 done, 2 bad input, 3 stopped before convergence, 1 anything else.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"motifwalk {__version__}")
    commands = top.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: str, summary: str) -> Parser:
        added = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        added.set_defaults(handler=handler)
        return added

    count = command("count", "count:run", "count the motifs of a network")
    add_network(count)
    count.add_argument(
        "--json", action="store_true", help="print JSON: nodes, edges, directed, bipartite, counts"
    )

    _add_size(count, "3")
    count.add_argument(
        "--per-node", action="store_true", help="print a table of the copies that each node is in"
    )
    count.add_argument(
        "--instances", metavar="M", help="print a table of the nodes in each copy of this motif"
    )

    profile = command(
        "profile", "plain:profile", "score every motif against plain random networks, in seconds"
    )
    for add in (add_network, _add_ranks, _add_sampling, _add_hold):
        add(profile)
    _add_size(profile, "3, and the square if bipartite")
    profile.add_argument(
        "--samples",
        type=int,
        default=defaults.PLAIN_SAMPLES,
        metavar="N",
        help="how many random networks to count (default: %(default)s)",
    )

    density = command("density", "one_motif:density", "measure how common each count of a motif is")
    density.add_argument("--motif", metavar="M", help=f"{MOTIF_NAMES}; needed unless bipartite")
    for add in (add_network, _add_ranks, _add_tolerances, _add_sampling, _add_windows):
        add(density)
    density.add_argument(
        "--span",
        type=_span,
        metavar="LO:HI",
        help="the counts to cover (default: both tails and the observed count)",
    )

    sample = command(
        "sample",
        "one_motif:sample",
        "draw uniform networks, with a chosen count of a motif or plain",
    )
    sample.add_argument("--motif", metavar="M", help=f"{MOTIF_NAMES}; by default none is held")
    for add in (add_network, _add_ranks, _add_sampling, _add_windows, _add_sample_format):
        add(sample)
    sample.add_argument(
        "--at", type=int, metavar="COUNT", help="the count (default: the network's own)"
    )
    sample.add_argument(
        "--clustering", type=float, metavar="C", help="the nearest count of triangles to this"
    )
    _add_hold(sample)
    sample.add_argument("-n", type=int, required=True, help="how many networks")

    run = command(
        "run", "workflow:run", "run the whole workflow: the plain profile, then each motif"
    )
    add_network(run)
    for add in (_add_tolerances, _add_sampling, _add_windows, _add_sample_format):
        add(run)
    run.add_argument(
        "--motifs",
        metavar="M,M,...",
        help="refine only these; the rest stay plain (default: all of 3 nodes)",
    )
    run.add_argument("--cores", type=int, metavar="C", help="how many cores to use (default: all)")
    run.add_argument(
        "--ranks",
        type=int,
        metavar="R",
        help="MPI ranks for each motif (default: by the numbers of cores and of motifs)",
    )
    run.add_argument(
        "--networks",
        type=int,
        default=defaults.NETWORKS,
        metavar="N",
        help="save this many networks for each motif",
    )

    motifs = command("motifs", "motifs:run", "draw the motifs, with all their names")
    _add_size(motifs, "3, and those of 4 that have a name")

    status = command("status", "status:run", "show how far a running or stopped job has come")
    status.add_argument("folder", type=Path, metavar="DIR")

    stage = command(
        "stage", "stages:run", "one rule of the workflow; Snakemake calls this, and it may change"
    )
    stage.add_argument("stage", choices=STAGES)
    stage.add_argument("network", type=Path, help="the run's network.h5")
    stage.add_argument("--motif")
    stage.add_argument("--cores", type=int, default=1)
    stage.add_argument("--options", default="{}", help="JSON")

    paper = command("paper-stage", "paper:run", "one rule of 'make paper'; it may change too")
    paper.add_argument("stage", choices=PAPER_STAGES)
    paper.add_argument("--options", default="{}", help="JSON")
    return top
