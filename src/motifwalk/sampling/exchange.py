"""Swaps of configurations between neighbouring windows."""

import math
from collections.abc import Mapping

import numpy as np

from motifwalk.kernel.random import draw_fraction
from motifwalk.kernel.weights import COUNT
from motifwalk.parallel import World
from motifwalk.sampling.settings import Settings
from motifwalk.sampling.walker import Walker


def partner_of(number: int, round_number: int, settings: Settings) -> int | None:
    """Even and odd pairs of windows take turns, and a window's walkers take turns within a pair."""
    window, seat = divmod(number, settings.walkers)
    direction = 1 if (window + round_number) % 2 == 0 else -1
    if not 0 <= window + direction < settings.windows:
        return None
    seat = (seat + direction * (round_number // 2)) % settings.walkers
    return (window + direction) * settings.walkers + seat


def exchange(
    world: World, walkers: Mapping[int, Walker], round_number: int, settings: Settings
) -> None:
    """Swap with probability min(1, w₁(s₂) w₂(s₁) / (w₁(s₁) w₂(s₂))). Only partners communicate."""
    pairs = {
        number: partner
        for number in walkers
        if (partner := partner_of(number, round_number, settings)) is not None
    }
    tracks = world.swap(pairs, {number: walkers[number].state.track.copy() for number in pairs})
    offers = {}
    for number in pairs:
        walker = walkers[number]
        gain = walker.log_weight(int(tracks[number][COUNT])) - walker.log_weight(walker.count)
        offers[number] = np.array([gain, draw_fraction(walker.state.stream)])
    answers = world.swap(pairs, offers)

    accepted = {}
    for number, partner in pairs.items():
        lower = number < partner
        chance = (offers if lower else answers)[number][1]
        if chance < math.exp(min(0.0, offers[number][0] + answers[number][0])):
            accepted[number] = partner
        if lower:
            walkers[number].state.tallies.exchanges += (1, number in accepted)
    matchings = world.swap(
        accepted, {number: walkers[number].state.matching.copy() for number in accepted}
    )
    for number in accepted:
        walkers[number].take(matchings[number], tracks[number])
