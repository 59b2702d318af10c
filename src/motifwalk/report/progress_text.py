"""A stage's progress in words, for a terminal, a log or a notebook."""

import math
from contextlib import suppress
from typing import Any

from tqdm import tqdm

RUNNING = "running"
BAR = "{percentage:3.0f}%|{bar:10}| {desc}"

Record = dict[str, Any]


def in_words(record: Record) -> str:
    """A `Progress`, as a dictionary, in one line."""
    parts = [f"{record['stage']}, {tqdm.format_interval(record['seconds'])}"]
    if record["state"] == RUNNING:
        end = record["seconds_at_end"]
        left = (
            f"about {tqdm.format_interval(max(end - record['seconds'], 1))} left"
            if end
            else "time left not yet known"
        )
        parts.append(left)
    for text in (
        "f {fill_factor:.2g}",
        "error {error:.3g} for {tolerance:g}",
        "{effective:.0f} of {effective_wanted:d} effective",
        "{round_trips:d} of {round_trips_wanted:d} round trips",
        "exchange {exchange_acceptance:.0%}",
        "slowest window {slowest_window:d}",
        "{steps:.2e} steps",
    ):
        with suppress(TypeError):  # the stage does not have this figure
            parts.append(text.format(**record))
    return ", ".join(parts)


def share_done(record: Record) -> float:
    return min(1.0, float(record["seconds"] / (record["seconds_at_end"] or math.inf)))
