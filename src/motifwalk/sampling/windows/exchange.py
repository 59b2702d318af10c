"""Swaps of configurations between neighbouring windows.

After its round a walker posts one offer, from which its partner can judge the swap alone. It
needs the answer only before its next round, so meanwhile its rank plays any other walker that is
ready. The walkers share nothing else, and no result depends on that order.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from motifwalk.kernel.random import draw_fraction
from motifwalk.kernel.tallies import COUNT
from motifwalk.model.settings import Settings
from motifwalk.sampling.runtime.ranks import Bytes, Delivery, World, wait_until
from motifwalk.sampling.runtime.stage import NoExchange
from motifwalk.sampling.windows.walker import Walker
from motifwalk.support.arrays import Floats, Integers, Matchings


def partner_of(number: int, round_number: int, settings: Settings) -> int | None:
    """Even and odd pairs of windows take turns, and a window's walkers take turns within a pair."""
    window, seat = divmod(number, settings.walkers)
    direction = 1 if (window + round_number) % 2 == 0 else -1
    if not 0 <= window + direction < settings.windows:
        return None
    seat = (seat + direction * (round_number // 2)) % settings.walkers
    return (window + direction) * settings.walkers + seat


class _Offer(NamedTuple):
    chance: Floats  # one uniform number; the lower window's decides
    penalty: Floats
    track: Integers
    matching: Matchings

    def packed(self) -> Bytes:
        return np.concatenate([part.view(np.uint8) for part in self])

    def unpacked(self, parcel: Bytes) -> "_Offer":
        """The offer in a parcel, whose parts have the sizes of this one's."""
        parts, start = list[Any](), 0
        for own in self:
            parts.append(parcel[start : start + own.nbytes].view(own.dtype))
            start += own.nbytes
        return _Offer(*parts)


class _Pending(NamedTuple):
    partner: int
    offer: _Offer
    answer: Delivery | None  # None if the partner is on this rank


class Exchange(NoExchange):
    """The offers of the walkers on one rank."""

    def __init__(self, world: World, walkers: Mapping[int, Walker], settings: Settings) -> None:
        self.walkers: Mapping[int, Walker] = walkers
        self.world, self.settings = world, settings
        self.pending: dict[int, _Pending] = {}

    def offer(self, number: int, round_number: int) -> None:
        partner = partner_of(number, round_number, self.settings)
        if partner is None:
            return
        walker, state = self.walkers[number], self.walkers[number].state
        chance = np.array([draw_fraction(state.stream)])
        offer = _Offer(chance, walker.bias.penalty, state.track, state.matching)
        away = partner not in self.walkers
        answer = self.world.trade(number, partner, offer.packed()) if away else None
        self.pending[number] = _Pending(partner, offer, answer)

    def ready_walkers(self) -> Iterator[int]:
        """Each walker once, as soon as the last round's offer is settled."""
        waiting = list(self.walkers)
        while waiting:
            (number,) = wait_until(
                lambda: next(([n] for n in waiting if self._is_answered(n)), None)
            )
            waiting.remove(number)
            if number in self.pending:
                self._settle(number)
            yield number

    def settle_all(self) -> None:
        for _ in self.ready_walkers():
            pass
        self.world.finish_sending()

    def _is_answered(self, number: int) -> bool:
        answer = self.pending[number].answer if number in self.pending else None
        return answer is None or answer.has_arrived()

    def _settle(self, number: int) -> None:
        """Swap with probability min(1, w₁(s₂) w₂(s₁) / (w₁(s₁) w₂(s₂))).

        See Vogel, Li, Wüst and Landau, Physical Review Letters 110, 210603 (2013).
        """
        partner, own, answer = self.pending.pop(number)
        other = own.unpacked(answer.content) if answer else self.pending.pop(partner).offer
        offers, lower, walker = (
            {number: own, partner: other},
            min(number, partner),
            self.walkers[number],
        )

        def gain(holder: int, giver: int) -> float:
            window, penalty = holder // self.settings.walkers, offers[holder].penalty
            new, old = (int(offers[each].track[COUNT]) for each in (giver, holder))
            return walker.log_weight_in(window, penalty, new) - walker.log_weight_in(
                window, penalty, old
            )

        chance = offers[lower].chance[0]
        accepted = chance < math.exp(min(0.0, gain(number, partner) + gain(partner, number)))
        if lower in self.walkers:
            self.walkers[lower].state.tallies.exchanges += (1, accepted)
        if accepted:
            matching, track = other.matching, other.track
            if not answer:
                matching, track = matching.copy(), track.copy()
                self.walkers[partner].take(own.matching, own.track)
            walker.take(matching, track)
