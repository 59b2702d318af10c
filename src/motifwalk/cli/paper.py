"""The `paper-stage` command, which the rules of `make paper` call."""

import json
from argparse import Namespace

from motifwalk.cli.messages import DONE, say
from motifwalk.paper import stages


def run(arguments: Namespace) -> int:
    for line in getattr(stages, arguments.stage)(json.loads(arguments.options)) or ():
        say(line)
    return DONE
