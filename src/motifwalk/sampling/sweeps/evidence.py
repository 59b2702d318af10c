"""What the routes measured so far say about ln ρ, and whether that is enough."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from motifwalk.analysis import brackets
from motifwalk.analysis.density import Histograms, Swept, density_of, tolerances_of
from motifwalk.analysis.series import log_sum
from motifwalk.model.settings import Settings
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.sweeps.routes import Leg, bounds_of
from motifwalk.sampling.windows.estimate import DensityEstimate, completed, default_span
from motifwalk.support.arrays import Flags, Floats, Integers

# A second route need only show that no family is missing, so it may be less precise.
SECOND_ROUTE_ERROR, LEAST_SECOND_ROUTE_ERROR = 2.0, 4.0
# Replica exchange takes this many times (Σ √(steps × lost work))² over the straight route's pieces.
EXCHANGE_COST = 30.0
ALWAYS_TRIED = 300.0  # the depth in ln ρ
LARGEST_LAG = 0.25  # of the straight route behind the best, as a share of the depth
LONG_JUMPS = 6.0  # the window's width
WIDEST_RIVAL = 0.25  # of the depth. The midpoint of a wider bracket says nothing.
# Over the leader's, until a rival is given up. One from another station has further to go.
RIVALS_STEPS, PASSING_RIVALS_STEPS = 4, 12
LARGEST_STRIDE = 1.8  # from the last station's depth to the span's
RARE = 0.05  # of the visits to the commonest count nearby
SKIPPED_ERROR = 3.0  # of a count that was asked for, and that takes its neighbours' value


@dataclass
class Precision:
    absolute: float
    relative: float

    def at(self, depth: Floats) -> Floats:
        return np.maximum(self.absolute, self.relative * depth)


# Of the routes that confirm what replica exchange has found.
ROUGH = Precision(5.0, 0.03)
SAMPLING_TOLERANCE = 2.0  # where the density only serves to reach a count


def precision_for(settings: Settings) -> Precision:
    is_for_samples = math.isinf(settings.tolerance)
    return Precision(
        SAMPLING_TOLERANCE if is_for_samples else settings.tolerance, settings.relative_tolerance
    )


class _Counted(NamedTuple):
    """What one route's legs say, by count."""

    ln_rho: Floats
    nearest: Integers  # the node that tells most
    visits: Floats
    busiest: Floats  # the most visits to any count nearby
    local: Floats  # the error of the histogram
    doubt: Floats  # the error of its own family's F, beyond the curve's
    lowest: float  # of the counts that all replicas of a leg have reached
    highest: float


class Evidence:
    def __init__(self, plan: SweepPlan, settings: Settings, precision: Precision) -> None:
        self.plan, self.grid, self.settings, self.precision = plan, plan.grid, settings, precision
        self.stations = plan.stations  # as they are now: a refinement adds to the plan's
        self.bounds = bounds_of(plan.routes, plan.grid, plan.stations)
        self.curve = brackets.combined(self.bounds, plan.stations)
        self.errors = np.where(self.bounds.stands, self.bounds.error, np.inf)
        self._deconvolve()

    def _source_legs(self, number: int) -> list[Leg]:
        leads = (self.curve.source == number) | (self.bounds.lower[number] > self.curve.lower)
        return [
            leg
            for leg in self.plan.routes[number].legs
            if leg.passes and not leg.has_field and leads[[leg.nodes[0], *leg.path]].any()
        ]

    def _by_route(self, number: int, counts: Integers) -> _Counted:
        grid, steps = self.grid, np.zeros(self.grid.size)
        visits, variance, imbalance = np.zeros((3, len(counts)))
        lowest, highest = math.inf, -math.inf
        value, doubt = brackets.own_family(self.bounds, self.curve, number)
        for leg in self._source_legs(number):
            assert leg.passes is not None
            by_replica = leg.passes.visits.over(int(counts[0]), len(counts))
            reached = [counts[row > 0][[0, -1]] for row in by_replica if row.any()]
            if len(reached) == len(by_replica):
                lowest = min(lowest, max(each[0] for each in reached))
                highest = max(highest, min(each[1] for each in reached))
            visits += by_replica.sum(axis=0)
            variance += len(by_replica) * by_replica.var(axis=0, ddof=1)
            if leg.passes.imbalance:
                imbalance += leg.passes.imbalance.over(int(counts[0]), len(counts))[0]
            # Each end of a cell gets half of its steps out and back.
            half = len(by_replica) * np.repeat(leg.passes.steps / leg.cells, leg.cells)
            steps[leg.path] += half
            steps[[leg.nodes[0], *leg.path[:-1]]] += half
        ln_rho, nearest = brackets.deconvolved(
            grid.centres, grid.stiffness, value, steps, counts, visits
        )
        local = np.where(visits > 0, variance / np.maximum(visits, 1) ** 2, SKIPPED_ERROR**2)
        shift, width = brackets.between_directions(visits, imbalance, int(grid.width))
        ln_rho, local = ln_rho + shift, brackets.standard_uncertainty(local, width)
        reach = int(2 * grid.width)
        busiest = sliding_window_view(np.pad(visits, reach), 2 * reach + 1).max(axis=1)
        return _Counted(ln_rho, nearest, visits, busiest, local, doubt[nearest], lowest, highest)

    def _at_least(self, counted: _Counted, counts: Integers) -> Floats:
        """What ln ρ is above, at the counts that this route has visited well."""
        is_common = counted.visits > RARE * counted.busiest
        is_common &= (counted.lowest <= counts) & (counts <= counted.highest)
        return np.where(is_common, counted.ln_rho - 2 * counted.local - counted.doubt, -np.inf)

    def _deconvolve(self) -> None:
        grid, seen = self.grid, self.plan.seen
        counts = np.arange(seen[0] - 1, seen[-1] + 2)
        routes = [self._by_route(number, counts) for number in np.unique(self.curve.source)]
        # A count goes by its busiest visitor, unless another has clearly found a likelier family.
        entries = np.arange(len(counts))
        busiest = np.argmax([each.visits + 0.5 * (each.nearest > 0) for each in routes], axis=0)
        highs = np.array([each.ln_rho + 2 * each.local for each in routes])[busiest, entries]
        lows = np.array([self._at_least(each, counts) for each in routes])
        chosen = np.where(lows.max(axis=0) > highs, lows.argmax(axis=0), busiest)
        self.visitor = np.unique(self.curve.source)[chosen]
        ln_rho, self.nearest, visits, around, self.local, doubt = (
            np.array([each[column] for each in routes])[chosen, entries] for column in range(6)
        )
        lowest, highest = min(each.lowest for each in routes), max(each.highest for each in routes)
        self.estimate: DensityEstimate = completed(int(counts[0]), ln_rho, np.isfinite(ln_rho))
        # A count far rarer than its neighbours is met by chance if at all, and is left out.
        self.commonness = visits / np.maximum(around, 1)
        known = np.isfinite(ln_rho) & ((self.local < 0.5) | (self.commonness > RARE))
        # Where jumps are long, any one count may be skipped. One that was asked for is filled in.
        known |= (
            (grid.width >= LONG_JUMPS)
            & (around > 0)
            & np.isin(counts, [self.plan.null.observed, *(self.settings.span or ())])
            & np.isin(counts, seen)
        )
        # Where only some replicas came, the mean work of all does not measure F.
        self.estimate.known = known & (counts >= lowest) & (counts <= highest)
        known = self.estimate.known
        depth = self.estimate.ln_rho.max() - self.estimate.ln_rho
        # No sweep can lessen this error, so it leaves room for the others.
        overlap = brackets.overlap_error(np.array([each.ln_rho for each in routes]), chosen)
        overlap = np.minimum(overlap, self.precision.at(depth) / 2)
        self.local = np.sqrt(self.local**2 + doubt**2 + overlap**2)
        tops = ln_rho + 2 * np.hypot(self.local, self.curve.error[self.nearest])
        self.of_poorer_family = brackets.is_between_higher(lows, tops, chosen, int(8 * grid.width))
        # The depth at a node is that of the count which its window holds.
        order = np.argsort(self.nearest[known], kind="stable")
        self.depth = np.interp(
            np.arange(grid.size), self.nearest[known][order], depth[known][order]
        )
        # Where a route has stalled, its midpoint is far below what another has shown to be there.
        self.depth = np.minimum(self.depth, ROUGH.absolute + np.maximum(-self.bounds.floor, 0))
        self.tolerance = self.precision.at(self.depth)

    @cached_property
    def span(self) -> tuple[int, int]:
        low, high = self.estimate.ends
        first, last = default_span(self.estimate, self.plan.null.observed)
        return self.settings.span or (max(first, low), min(last, high))

    @cached_property
    def far_stations(self) -> Integers:
        """Those that need two routes: the far ones, up to the first beyond each end of the span."""
        stations, nodes = self.plan.stations[1:-1], self.nearest[self.in_span]
        first = max(np.searchsorted(stations, nodes.min(), "right") - 1, 0)
        last = np.searchsorted(stations, nodes.max())
        needed: Integers = stations[first : last + 1]
        return np.asarray(needed[self.depth[needed] > FAR])

    @cached_property
    def in_span(self) -> Flags:
        """By entry. If none of the span was reached, the nearest count stands for it."""
        counts = self.estimate.first_count + np.arange(self.estimate.size)
        distance = np.where(
            self.estimate.known, np.maximum(self.span[0] - counts, counts - self.span[1]), np.inf
        )
        return np.asarray(distance <= max(distance.min(), 0))

    def leader_at(self, node: int) -> int:
        return int(self.bounds.rank[:, node].argmin())

    def second_route_error(self, station: int) -> float:
        return max(SECOND_ROUTE_ERROR * float(self.tolerance[station]), LEAST_SECOND_ROUTE_ERROR)

    def rivals(self, station: int, value: float, margin: float) -> list[int]:
        """Field routes that may yet show F to be well above this value, and are worth following."""
        bounds, routes = self.bounds, self.plan.routes
        lower, upper = bounds.lower[:, station], bounds.upper[:, station]
        noise = 2 * np.sqrt(bounds.variance[:, station])
        is_high = ((lower + upper) / 2 > value + margin + noise) & (
            upper - lower < -WIDEST_RIVAL * value
        )
        # A route from another station may be wide only because it stalls on its way back. But if
        # it lacks next to nothing in spite of that loss, its family is likelier.
        is_own = np.array([route.station == station for route in routes[: len(lower)]])
        is_high &= is_own | (lower > value - margin)
        is_high[0] = False
        leader = routes[self.leader_at(station)]
        most = np.where(is_own, RIVALS_STEPS, PASSING_RIVALS_STEPS) * leader.steps_to_node(station)
        return [
            n
            for n in map(int, np.flatnonzero(is_high))
            if routes[n].steps_to_node(station) < most[n]
        ]

    def rivals_at(self, station: int) -> list[int]:
        return self.rivals(
            station, float(self.curve.value[station]), float(self.tolerance[station])
        )

    def is_confirmed(self, station: int) -> bool:
        narrow = self.errors[:, station] <= self.second_route_error(station)
        return bool(narrow.sum() >= 2) and not self.rivals_at(station)

    @property
    def unserved(self) -> list[int]:
        """The nodes of the span's ends, if they lie too far beyond the last stations."""
        nodes, inner = self.nearest[self.in_span], self.plan.stations[1:-1]
        if not len(inner):
            return []
        ends = [(int(nodes.min()), inner[0], -1), (int(nodes.max()), inner[-1], 1)]
        return [
            int(np.clip(node, 2, self.grid.size - 3))
            for node, last, sign in ends
            if sign * (node - last) > 4
            and self.depth[node] > max(FAR, LARGEST_STRIDE * self.depth[last])
        ]

    def best_routes(self, node: int) -> list[int]:
        """The two routes to take to this node. One may have to serve twice."""
        stations = self.plan.stations
        segment = min(int(np.searchsorted(stations, node, "right")), len(stations) - 1) - 1
        first, last = stations[segment : segment + 2]
        best = int(self.curve.source[node])
        near = int(
            first
            if abs(self.plan.routes[best].station - first)
            < abs(self.plan.routes[best].station - last)
            else last
        )
        near = near if best else int(first if node - first < last - node else last)
        # The second must be of the same family, so it is judged where the first leads.
        errors = np.where(self.bounds.reach[:, node], self.errors[:, near], np.inf)
        errors[best] = np.inf
        return [best, int(errors.argmin()) if np.isfinite(errors.min()) else best]

    def is_original(self, station: int) -> bool:
        """Whether it was there from the start, and not added to split a segment."""
        return any(leg.nodes[-1] == station for leg in self.plan.routes[0].legs)

    def count_at(self, node: int) -> int:
        found = self.estimate.found
        return int(found[np.abs(self.nearest[self.estimate.known] - node).argmin()])

    @property
    def unreached(self) -> list[int]:
        """What the result must hold and does not: the span's ends, or the observed."""
        found, observed = self.estimate.found.tolist(), self.plan.null.observed
        low, high = self.settings.span or (observed, observed)
        ends = [low] * (low < found[0]) + [high] * (high > found[-1])
        return sorted({*ends, *[observed] * (low <= observed <= high and observed not in found)})

    def faults(self) -> list[str]:
        faults, (low, high) = [], self.estimate.ends
        for count in self.unreached:
            advice = f"; if there is none beyond {min(max(count, low), high)}, end the span there"
            exists = bool(self.plan.seen[0] <= count <= self.plan.seen[-1])
            faults.append(f"the sweeps have not reached a count of {count}" + advice * (not exists))
        if self.leaps.max() > 1:
            count = self.count_at(int(self.leaps.argmax()))
            faults.append(f"the routes leave too wide a bracket near a count of {count}")
        doubtful = [each for each in self.far_stations if not self.is_confirmed(each)]
        if doubtful := doubtful + self.unserved:
            counts = ", ".join(str(self.count_at(each)) for each in doubtful[:4])
            faults.append(
                f"no two routes agree closely yet near the counts {counts}"
                + ", ..." * (len(doubtful) > 4)
            )
        return faults

    def swept(self) -> Swept:
        curve, nearest, ln_rho = self.curve, self.nearest, self.estimate.ln_rho
        noise = 2 * np.sqrt(curve.variance[nearest] + self.local**2)
        below, above = (np.abs(curve.upper - curve.lower) / 2 for _ in range(2))
        # Until two routes agree, the likeliest family may be one that only the second is finding.
        for station in self.far_stations:
            if not self.is_confirmed(station):
                narrowest = np.argsort(self.errors[:, station])[:2]
                highest = self.bounds.ceiling[[*narrowest, *self.rivals_at(station)], station].max()
                if np.isfinite(self.errors[narrowest, station]).sum() < 2:
                    highest = np.inf
                place = np.searchsorted(self.plan.stations, station)
                near = slice(self.plan.stations[place - 1] + 1, self.plan.stations[place + 1])
                above[near] = np.maximum(above[near], highest - curve.value[station])
        return Swept(
            deviations=brackets.model_deviations(curve, self.grid.origin, nearest, self.local),
            below=below[nearest] + noise,
            above=np.minimum(
                above[nearest] + noise, log_sum(ln_rho[self.estimate.known]) - ln_rho + noise
            ),
            routes=len(self.plan.routes),
        )

    def histograms(
        self, steps: int = 0, seconds: float = 0.0, faults: list[str] | None = None
    ) -> Histograms:
        estimate, nothing = self.estimate, np.zeros(0)
        return Histograms(
            motif=self.settings.motif,
            observed=self.plan.null.observed,
            first_count=estimate.first_count,
            span=self.span,
            known=estimate.known,
            estimate=estimate.ln_rho,
            log_weights=np.zeros((0, estimate.size)),
            windows=[],
            edges=np.zeros((0, 2), dtype=np.int64),
            exchange_acceptance=nothing,
            round_trips=0,
            steps=steps,
            seconds=seconds,
            exchange_seconds=0.0,
            tolerance=self.precision.absolute,
            least_round_trips=0,
            faults=[*(faults or []), *self.faults()],
            relative_tolerance=self.precision.relative,
            sweeps=self.swept(),
        )

    def result(self, steps: int, seconds: float, faults: list[str]) -> Histograms:
        """Leaves out the counts that only a poorer family has met, so call it last.

        Where jumps are long, one that was asked for is filled in from its neighbours instead.
        """
        estimate = self.estimate
        counts = estimate.first_count + np.arange(estimate.size)
        is_asked = np.isin(counts, [self.plan.null.observed, *(self.settings.span or ())])
        is_low = self.of_poorer_family & estimate.known
        kept, asked = np.flatnonzero(estimate.known & ~is_low), np.flatnonzero(is_asked & is_low)
        for entry in asked:
            closest = kept[np.abs(kept - entry).argmin()]
            estimate.ln_rho[entry] = np.interp(entry, kept, estimate.ln_rho[kept])
            self.nearest[entry] = self.nearest[closest]
            self.local[entry] = math.hypot(self.local[closest], SKIPPED_ERROR)
        if self.grid.width < LONG_JUMPS:
            faults = faults + [f"the best route has skipped the count {n}" for n in counts[asked]]
        histograms = self.histograms(steps, seconds, faults)
        histograms.known = estimate.known & (is_asked | ~is_low)
        return histograms

    @cached_property
    def leaps(self) -> Floats:
        """By node: F's error over the tolerance, in the far part of the span.

        The count may leap from one family to another, and then no count's error shows the gap.
        """
        nodes, ratios = self.nearest[self.in_span], np.zeros(self.grid.size)
        between = slice(nodes.min(), nodes.max() + 1)
        ratios[between] = (self.curve.error / self.tolerance * (self.depth > FAR))[between]
        return ratios

    @cached_property
    def shortfall(self) -> Floats:
        """By node: the largest error over tolerance, of F and among the span's counts there."""
        histograms, ratios = self.histograms(), self.leaps.copy()
        density = density_of(histograms)
        entries = density.counts - histograms.first_count
        # A span that leaves out the bulk is normalised by itself, but its place must be known too.
        error = np.maximum(density.error, self.curve.error[self.nearest[entries]])
        np.maximum.at(
            ratios, self.nearest[entries], error / tolerances_of(histograms, density.counts)
        )
        return ratios

    def exchange_steps(self) -> float:
        """About how many replica exchange would take. Infinite if it would miss a family.

        A sweep of T steps loses L²/T each way, with L = ∫ ds/√D, and a round trip takes about L².
        """
        legs = [leg for leg in self.plan.routes[0].legs if leg.passes]
        lengths = [
            np.sqrt(leg.passes.steps * lost_by_piece(leg)).sum() for leg in legs if leg.passes
        ]
        steps = EXCHANGE_COST * float(sum(lengths)) ** 2
        # Rough sweeps stall at the first copies of a rare motif, which a patient walk does not.
        if self.depth[self.nearest[self.in_span]].max() < ALWAYS_TRIED:
            return min(steps, 1e9)
        # A straight sweep that stalls has so wide a bracket that nothing refutes it.
        floor, lower = self.bounds.floor[self.far_stations], self.bounds.lower[0, self.far_stations]
        keeps_up = self.bounds.stands[0].all() and (lower > (1 + LARGEST_LAG) * floor).all()
        return steps if keeps_up else math.inf


def lost_by_piece(leg: Leg) -> Floats:
    """The work lost in one direction. Where it is Gaussian, half its variance measures it too."""
    lost, variance = leg.by_piece()
    return np.asarray(np.maximum((lost.clip(0) + variance / 2) / 4, 1e-6))
