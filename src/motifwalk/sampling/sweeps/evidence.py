"""What the routes measured so far say about ln ρ, and whether that is enough."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from motifwalk.analysis import brackets
from motifwalk.analysis.density import Histograms, Swept, density_of, tolerances_of
from motifwalk.analysis.series import log_sum
from motifwalk.model.settings import Settings
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.plan import Outlook, SweepPlan
from motifwalk.sampling.sweeps.routes import Leg, bounds_of
from motifwalk.sampling.sweeps.visits import RARE, Counted, chosen_routes, counted_by, lack_of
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
AIM = 0.75  # of the tolerance, so that noise seldom calls for another generation
LARGEST_STRIDE = 1.8  # from the last station's depth to the span's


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


class Evidence:
    def __init__(self, plan: SweepPlan, settings: Settings, precision: Precision) -> None:
        self.plan, self.grid, self.settings, self.precision = plan, plan.grid, settings, precision
        self.stations = plan.stations  # as they are now: a refinement adds to the plan's
        self.bounds = bounds_of(plan.routes, plan.grid, plan.stations)
        self.curve = brackets.combined(self.bounds, plan.stations)
        self.errors = np.where(self.bounds.stands, self.bounds.error, np.inf)
        self._deconvolve()

    def _deconvolve(self) -> None:
        grid, seen = self.grid, self.plan.seen
        counts = np.arange(seen[0] - 1, seen[-1] + 2)
        sources, entries = np.unique(self.curve.source), np.arange(len(counts))
        routes = [counted_by(self.plan, self.bounds, self.curve, each, counts) for each in sources]
        chosen = chosen_routes(routes, self.curve.error, grid.width)
        self.visitor = sources[chosen]
        ln_rho, self.nearest, _, self.commonness, self.local, doubt, _ = Counted._make(
            np.array(column)[chosen, entries] for column in zip(*routes, strict=True)
        )
        self.estimate: DensityEstimate = completed(int(counts[0]), ln_rho, np.isfinite(ln_rho))
        # A count far rarer than its neighbours is met by chance if at all, and is left out.
        known = np.isfinite(ln_rho) & ((self.local < 0.5) | (self.commonness > RARE))
        # Where jumps are long, any one count may be skipped. One that was asked for is filled in.
        is_asked = np.isin(counts, [self.plan.null.observed, *(self.settings.span or ())])
        is_nearly_met = (grid.width >= LONG_JUMPS) & np.isfinite(self.commonness)
        known |= is_asked & is_nearly_met & np.isin(counts, seen)
        # Where only some replicas came, the mean work of all does not measure F.
        is_reached = np.any([each.is_reached for each in routes], axis=0)
        known &= np.logical_or.accumulate(is_reached)
        known &= np.logical_or.accumulate(is_reached[::-1])[::-1]
        depth = self.estimate.ln_rho.max() - self.estimate.ln_rho
        # No sweep can lessen this error, so it leaves room for the others.
        overlap = brackets.overlap_error(np.array([each.ln_rho for each in routes]), chosen)
        overlap = np.minimum(overlap, self.precision.at(depth) / 2)
        self.local = np.sqrt(self.local**2 + doubt**2 + overlap**2)
        # The error has to cover what a count lacks. If it cannot, the count says nothing about ρ.
        least_error = lack_of(grid, self.curve, counts, ln_rho, self.commonness) * (depth > FAR) / 2
        least_local = np.sqrt(np.maximum(least_error**2 - self.curve.error[self.nearest] ** 2, 0))
        is_poor = (least_local > self.local) & (least_error > AIM * self.precision.at(depth))
        self.estimate.known = known = known & (is_asked | ~is_poor)
        self.local = np.maximum(self.local, least_local)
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

    @property
    def span_depth(self) -> float:
        return float(self.depth[self.nearest[self.in_span]].max())

    def outlook(self) -> Outlook:
        is_near = self.span_depth < FAR and not self.unreached
        return Outlook(self.exchange_steps(), self.span_depth, is_near)

    def leader_at(self, node: int) -> int:
        return int(self.bounds.rank[:, node].argmin())

    def second_route_error(self, station: int) -> float:
        return max(SECOND_ROUTE_ERROR * float(self.tolerance[station]), LEAST_SECOND_ROUTE_ERROR)

    def rivals(
        self, station: int, value: float, margin: float, leading: float = math.inf
    ) -> list[int]:
        """Field routes that may yet show F to be well above this value, and are worth following.

        One whose field ends here needs only half that lead over the `leading` route's value, or
        half its own error if that is more.
        """
        bounds, routes = self.bounds, self.plan.routes
        lower, upper = bounds.lower[:, station], bounds.upper[:, station]
        noise = 2 * np.sqrt(bounds.variance[:, station])
        is_own = np.array([route.station == station for route in routes[: len(lower)]])
        middle, lead = (lower + upper) / 2, margin + noise
        is_high = middle > value + lead
        own_lead = np.maximum(lead, bounds.error[:, station]) / 2
        is_high |= is_own & (middle > leading + np.maximum(own_lead, brackets.LEAST_LEAD))
        is_high &= upper - lower < -WIDEST_RIVAL * value
        # A route from another station may be wide only because it stalls on its way back. But if
        # it lacks next to nothing in spite of that loss, its family is likelier.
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
        """A poor family is often the easier one to measure, and its error hides what it lacks."""
        leader, bounds = self.leader_at(station), self.bounds
        middle = (bounds.lower[leader, station] + bounds.upper[leader, station]) / 2
        value, tolerance = float(self.curve.value[station]), float(self.tolerance[station])
        return self.rivals(station, value, tolerance, min(value, float(middle)))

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
        if self.span_depth < ALWAYS_TRIED:
            return min(steps, 1e9)
        # A straight sweep that stalls has so wide a bracket that nothing refutes it.
        floor, lower = self.bounds.floor[self.far_stations], self.bounds.lower[0, self.far_stations]
        keeps_up = self.bounds.stands[0].all() and (lower > (1 + LARGEST_LAG) * floor).all()
        return steps if keeps_up else math.inf


def lost_by_piece(leg: Leg) -> Floats:
    """The work lost in one direction. Where it is Gaussian, half its variance measures it too."""
    lost, variance = leg.by_piece()
    return np.asarray(np.maximum((lost.clip(0) + variance / 2) / 4, 1e-6))
