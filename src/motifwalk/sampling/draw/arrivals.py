"""Samples at a count that only sweeps reach.

Each replica leaves the null by one of the two best routes, rests at the count's window without a
field, and then stays there to be recorded. The replicas are independent, so the scatter between
them gives the worth of the samples. They are uniform only as far as the routes are slow, so the two
routes must agree on every measure, and so must the two halves of the stay.

Far from the null, each family of cores lags behind a window by its own amount. A window that is
off would favour the family of another count, so before it rests each replica moves its own until it
holds the count. Whatever its centre, a window weighs all networks of one count alike.
"""

import copy
import warnings
from dataclasses import dataclass, field, replace

import numpy as np

from motifwalk.analysis.samples import Samples
from motifwalk.errors import InputNotice
from motifwalk.kernel.biases.moving_window import CENTRE, MovingWindow
from motifwalk.kernel.moves.proposals import Proposal
from motifwalk.kernel.random import draw_fraction
from motifwalk.kernel.tallies import COUNT, Counts
from motifwalk.model.settings import Request, Settings
from motifwalk.sampling.density.gaps import not_found
from motifwalk.sampling.density.replica_exchange import FinalState
from motifwalk.sampling.draw import thinning
from motifwalk.sampling.draw.approaches import (
    CENTRING,
    CENTRING_PIECES,
    RESIZING,
    STAY,
    add_resizing,
    approaches,
)
from motifwalk.sampling.draw.membership import margin_of, try_membership
from motifwalk.sampling.runtime.controls import Controls, Progress
from motifwalk.sampling.runtime.stage import Counters, Decision, Stage
from motifwalk.sampling.runtime.streams import ARRIVALS, MARGIN, stream_for
from motifwalk.sampling.sweeps.evidence import Evidence, precision_for
from motifwalk.sampling.sweeps.jobs import dealt
from motifwalk.sampling.sweeps.mixtures import dragging_parts
from motifwalk.sampling.sweeps.pilot import FAR
from motifwalk.sampling.sweeps.plan import SweepPlan
from motifwalk.sampling.sweeps.routes import Leg, Route
from motifwalk.sampling.sweeps.sweeper import (
    CARRY,
    LEG,
    REPLICA,
    ROUTE,
    Sweeper,
    SweeperState,
    strokes_of,
)
from motifwalk.sampling.windows.mobility import fixed_with
from motifwalk.sampling.windows.recorder import PROBE_COUNT, Observables
from motifwalk.support.arrays import Flags, Floats, Integers, Matchings

LEAST_REPLICAS = 24
HITS = 16  # of a replica, on average
SWING = 6.0  # in widths of the window
DRAGGED = 7 / 8  # of a piece that resizes the core. In the rest, role exchange has its turn.
CORE_MEASURES = 3
KEPT_EVERY = 4  # of the hits, one keeps its graph
DISAGREEMENT = 1e-3  # the chance of a false alarm for each measure


@dataclass
class Arrived:
    """Hits at the count: one for every `stride` steps that end there, from a random phase."""

    marks: list[Integers] = field(default_factory=list)  # replica, half of the stay, whether kept
    measures: list[Floats] = field(default_factory=list)
    matchings: list[Matchings] = field(default_factory=list)
    tally: int = -1  # of this stay; -1 before its phase is drawn
    shift: float = 0.0  # of this replica's window


@dataclass
class VisitorState:
    sweeper: SweeperState
    arrived: Arrived


@dataclass
class Visit:
    """What all walkers share."""

    plan: SweepPlan  # the straight route, and then the two to take
    stride: int
    replicas: int  # so far, with those under way
    is_far: bool
    steps_per_round: int = 0
    resizes: bool = False  # whether they have a leg for that


@dataclass
class ArrivalSnapshot:
    origin: int  # the generation of the sweeps that it started from
    request: Request
    visit: Visit
    counters: Counters
    walkers: list[VisitorState]


class Visitor(Sweeper):
    def __init__(
        self, observables: Observables, visit: Visit, at: int, state: VisitorState
    ) -> None:
        plan = visit.plan
        super().__init__(
            observables.kernel, plan.grid, plan.routes, plan.null.typical, state.sweeper
        )
        self.observables, self.at, self.arrived = observables, at, state.arrived
        self.stride, self.is_far = visit.stride, visit.is_far
        self.resizes = visit.resizes

    @property
    def _place(self) -> int:
        """Of the present leg, counted from the end of its route."""
        stroke = self.state.strokes[self.state.stroke]
        return int(stroke[LEG]) - len(self.routes[stroke[ROUTE]].legs)

    def _begin_piece(self, leg: Leg) -> None:
        state, kernel = self.state, self.kernel
        if not self.resizes or self._place != RESIZING:
            return
        # The move is exact only if its nodes do not follow the graph, so they are the leg's first.
        if margin := margin_of(kernel, self.ensemble.graph(state.ends[str(leg.parent)])):
            focus = leg.moves.focus[state.piece][:, self.ensemble.class_of]
            state.done = try_membership(
                kernel,
                self.graph,
                margin,
                (float(state.bias[CENTRE]), self.grid.stiffness),
                kernel.proposal(dragging_parts(kernel), focus**2),
                state.stream,
                int(DRAGGED * leg.moves.steps[state.piece]),
            )
            state.clock += state.done
            self.track[COUNT] = kernel.count(self.graph)

    def _tables_for(
        self, route: Route, leg: Leg, piece: int, way: int
    ) -> tuple[MovingWindow, Proposal, dict[str, int]]:
        tables, arrived = super()._tables_for(route, leg, piece, way), self.arrived
        if self.state.done == 0:
            # Which size of core is likeliest hangs on the count, so that is held from then on.
            if self._place < (RESIZING if self.resizes else CENTRING):
                arrived.shift = 0.0
            elif self._place <= CENTRING and self.is_far:
                # A count at the end of the range must not be pushed against until all is frozen.
                lack, width = self.at - int(self.track[COUNT]), self.grid.width
                arrived.shift += lack - float(np.clip(lack, -width / 2, width / 2))
            self.state.bias[CENTRE] += arrived.shift
        return tables

    def _measures(self) -> Floats:
        """Besides the usual ones: which degrees carry the motifs, how many nodes, how unevenly."""
        carried = self.kernel.involvement(self.graph).sum(axis=0)
        cores = (
            carried @ np.add(*self.ensemble.degrees),
            np.count_nonzero(carried),
            carried @ carried,
        )
        return np.append(self.observables.with_probes(self.graph), cores)

    def walk_to(
        self,
        stop: int,
        bias: MovingWindow,
        proposal: Proposal,
        counts: Counts,
        tallies: Integers,
        countdown: int = 0,
    ) -> int:
        state, arrived = self.state, self.arrived
        stroke = state.strokes[state.stroke]
        if self._place != STAY:
            arrived.tally = -1
            return super().walk_to(stop, bias, proposal, counts, tallies)
        if arrived.tally < 0:
            arrived.tally = int(draw_fraction(state.stream) * self.stride * KEPT_EVERY)
        counts = counts._replace(watched_low=self.at, watched_high=self.at)
        while state.clock < stop:
            countdown = self.stride - arrived.tally % self.stride
            left = super().walk_to(stop, bias, proposal, counts, tallies, countdown)
            arrived.tally += countdown - left
            if left == 0:
                is_kept = arrived.tally % (self.stride * KEPT_EVERY) == 0
                arrived.marks.append(np.array([stroke[REPLICA], state.piece, is_kept]))
                arrived.measures.append(self._measures())
                arrived.matchings += [state.matching.copy()] * is_kept
        return 0


class _Check:
    """Replicas with an even number take one route, and the others the other."""

    def __init__(self, arrived: list[Arrived], motifs: int, request: Request) -> None:
        marks = np.reshape([mark for each in arrived for mark in each.marks], (-1, 3)).astype(
            np.int64
        )
        rows = [row for each in arrived for row in each.measures]
        self.order = np.argsort(marks[:, 0], kind="stable")
        self.is_kept, (self.replica, half, kept) = marks[:, 2] > 0, marks[self.order].T
        self.measures = np.reshape(rows, (len(rows), motifs + 1 + PROBE_COUNT + CORE_MEASURES))[
            self.order
        ]
        self.kept, self.reasons = np.flatnonzero(kept), list[str]()
        worth = self._worth()
        self.effective, self.effective_graphs = float(worth[: motifs + 1].min()), float(worth.min())
        self.is_biased = any(self._differ(first) for first in (self.replica % 2 == 0, half == 0))
        wanted = max(request.effective, LEAST_REPLICAS // 2)
        by_each = min(len(np.unique(self.replica[self.replica % 2 == side])) for side in (0, 1))
        self.is_one_sided = by_each < LEAST_REPLICAS // 4
        self.reasons += [
            "samples differ with the route that they came by, or with the time since"
        ] * self.is_biased
        for have, want, what in (
            (
                by_each,
                LEAST_REPLICAS // 4,
                "sweeps by each route came to the count",
            ),
            (self.effective, wanted, f"effective samples were drawn at {request.at}"),
            (
                min(len(self.kept), 4 * len(np.unique(self.replica)) // 3),
                request.networks,
                "networks were drawn",
            ),
        ):
            self.reasons += [f"{int(have)} of {want} {what}"] * (have < want)
        self.progress = Progress("sampling", effective=self.effective, effective_wanted=wanted)

    def _sums(self, values: Floats) -> Floats:
        """By replica."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.replica, prepend=-1)), axis=0)

    def _worth(self) -> Floats:
        """The hits' number, times their variance over that of the replicas' sums."""
        if (replicas := len(np.unique(self.replica))) < 2:
            return np.full(self.measures.shape[1], float(replicas))
        centred = self.measures - self.measures[0]
        centred -= centred.mean(axis=0)
        own, between = (
            (centred**2).sum(axis=0),
            (self._sums(centred) ** 2).sum(axis=0) * replicas / (replicas - 1),
        )
        # What differs between no two independent replicas is as good as constant.
        worth = len(centred) * np.minimum(
            np.divide(own, between, out=np.ones(len(own)), where=between > 0), 1
        )
        return np.asarray(np.maximum(worth, replicas))

    def _differ(self, first: Flags) -> bool:
        """Whether the means of these hits and of the others differ, by the replicas' scatter."""
        from scipy.special import stdtrit

        if first.all() or not first.any():
            return False
        parts, means = np.zeros(self.measures.shape), []
        for chosen, sign in ((first, 1), (~first, -1)):
            means.append(self.measures[chosen].mean(axis=0))
            parts[chosen] = sign * (self.measures[chosen] - means[-1]) / chosen.sum()
        sums = self._sums(parts)
        error = np.sqrt((sums**2).sum(axis=0) * len(sums) / max(len(sums) - 2, 1))
        bound = stdtrit(max(len(sums) // 2 - 1, 1), 1 - DISAGREEMENT / 2) * error
        return bool((np.abs(means[0] - means[1]) > bound + 1e-9 * np.abs(means[0])).any())


class Arrivals(Stage[Visitor, Samples]):
    snapshot_kind, phase = ArrivalSnapshot, "sampling"

    def __init__(
        self,
        observables: Observables,
        settings: Settings,
        controls: Controls,
        final_state: FinalState,
        request: Request,
    ) -> None:
        super().__init__(observables.kernel.ensemble, settings, controls)
        assert final_state.sweeps is not None
        self.sweeps, self.faults, self.request = final_state.sweeps, final_state.faults, request
        self.observables = observables

    def _first_visit(self) -> Visit:
        evidence, at = (
            Evidence(self.sweeps, self.settings, precision_for(self.settings)),
            self.request.at,
        )
        estimate, grid = evidence.estimate, self.sweeps.grid
        if at not in estimate.found:
            raise not_found(self.ensemble, self.settings, (at, at), estimate.found)
        node = int(evidence.nearest[estimate.entry(at)])
        routes, is_far = evidence.best_routes(node), bool(evidence.depth[node] > FAR)
        plan = approaches(
            self.observables.kernel, self.sweeps, routes, node, SWING * grid.width * is_far
        )
        # A window spends 1 / (√(2π) width) of its time on the commonest count, or more.
        # Far out, a count also looks rare where the sweeps met it only in a window's tail.
        commonness = max(evidence.commonness[estimate.entry(at)], is_far / 4)
        share = commonness / (2.5 * grid.width)
        stay = plan.routes[-1].legs[STAY].moves.steps.sum()
        stream = stream_for(self.settings, MARGIN)
        resizes = is_far and add_resizing(self.observables.kernel, plan, stream)
        return Visit(plan, max(int(share * stay / HITS), 1), 0, is_far, resizes=resizes)

    def _generation(self, visit: Visit, counters: Counters, replicas: int) -> ArrivalSnapshot:
        plan = replace(visit.plan, generation=visit.plan.generation + 1)
        jobs = []
        for replica in range(visit.replicas, visit.replicas + replicas):
            route = plan.routes[number := 1 + replica % 2]
            jobs.append(strokes_of(number, route, replica, [len(route.legs) - 1], CARRY))
        states, rounds = dealt(self.ensemble, self.settings, plan, jobs, ARRIVALS)
        visit = replace(
            visit,
            plan=plan,
            replicas=visit.replicas + replicas,
            steps_per_round=sum(state.steps for state in states),
        )
        walkers = [VisitorState(state, Arrived()) for state in states]
        counters = replace(counters, next_check=counters.rounds + rounds)
        return ArrivalSnapshot(self.sweeps.generation, self.request, visit, counters, walkers)

    def _replicas(self, least: int) -> int:
        return 4 * -(-least // 4)

    def start(self, stored: ArrivalSnapshot | None) -> ArrivalSnapshot:
        if stored and (stored.origin, stored.request) == (self.sweeps.generation, self.request):
            legs = stored.visit.plan.routes[1].legs
            # Replicas that never centred their windows cannot be judged with those that do.
            if len(legs[CENTRING].moves.steps) == CENTRING_PIECES:
                return stored
            message = "the checkpoint's samples came by an older approach, and are drawn again"
            warnings.warn(message, InputNotice, stacklevel=1)
        replicas = self._replicas(max(LEAST_REPLICAS, self.request.networks))
        return self._generation(self._first_visit(), Counters(0), replicas)

    def set_up(self, snapshot: ArrivalSnapshot, states: dict[int, VisitorState]) -> None:
        self.visit = snapshot.visit
        self.walkers = {
            n: Visitor(self.observables, self.visit, self.request.at, each)
            for n, each in states.items()
        }

    def steps_per_round(self) -> int:
        return self.visit.steps_per_round

    def report(self, walker: Visitor, counters: Counters) -> Arrived:
        return replace(walker.arrived, matchings=[])

    def _can_afford_again(self, counters: Counters) -> bool:
        """A start that is three times as slow takes at least twice as long as all before it."""
        budget = self.controls.budget
        return (
            3 * counters.steps - counters.budget_steps <= budget.steps
            and 3 * counters.seconds - counters.budget_seconds <= budget.seconds
        )

    def check(self, reports: list[Arrived], counters: Counters, interrupted: bool) -> Decision:
        check = self.last_check = _Check(reports, len(self.observables.motifs), self.request)
        if interrupted or not check.reasons:
            return Decision(None, progress=check.progress)
        visit, replicas = self.visit, self._replicas(self.visit.replicas // 4)
        if starts_again := check.is_biased or check.is_one_sided:
            # A new start that is cut short would leave less than there is now.
            if check.is_biased and not self._can_afford_again(counters):
                check.reasons.append("slower routes would not fit in the budget")
                return Decision(None, progress=check.progress)
            stride = visit.stride * (1 if check.is_one_sided else 3)
            visit, replicas = (
                replace(copy.deepcopy(visit), stride=stride, replicas=0),
                visit.replicas,
            )
            for leg in (leg for route in visit.plan.routes[1:] for leg in route.legs):
                leg.moves.steps = 3 * leg.moves.steps
        snapshot = self._generation(visit, counters, replicas)
        return Decision(snapshot.counters.next_check, (snapshot, starts_again), check.progress)

    def follow(self, order: tuple[ArrivalSnapshot, bool]) -> None:
        snapshot, starts_again = order
        states = {number: snapshot.walkers[number] for number in self.walkers}
        for number, walker in self.walkers.items():
            states[number].arrived = Arrived() if starts_again else walker.arrived
        self.set_up(snapshot, states)

    def state_of(self, walker: Visitor) -> VisitorState:
        return VisitorState(walker.state, walker.arrived)

    def snapshot(
        self, counters: Counters, states: list[VisitorState], finished: bool
    ) -> ArrivalSnapshot:
        return ArrivalSnapshot(self.sweeps.generation, self.request, self.visit, counters, states)

    def result(self, snapshot: ArrivalSnapshot, interruption: str | None) -> Samples:
        check, motifs, ensemble = self.last_check, self.observables.motifs, self.ensemble
        graphs = [graph for each in snapshot.walkers for graph in each.arrived.matchings]
        graph_of = (np.cumsum(check.is_kept) - 1)[check.order]
        # Evenly through all kept hits, since a replica counts by its time at the count.
        wanted = min(self.request.networks, len(check.kept))
        chosen = check.kept[
            ((np.arange(wanted) + 0.5) * len(check.kept) / max(wanted, 1)).astype(np.int64)
        ]
        networks = np.array(
            [ensemble.pairs(graphs[graph_of[hit]]) for hit in chosen], dtype=np.int32
        )
        reasons = [
            *filter(None, [interruption]),
            *check.reasons,
            *(f"on the way there, {fault}" for fault in self.faults),
        ]
        first, second = self.visit.plan.routes[1:]
        if self.visit.is_far and (first.station, first.candidate) == (
            second.station,
            second.candidate,
        ):
            reasons.append("only one route has come to this count")
        return Samples(
            motif=self.settings.motif,
            motifs=motifs,
            at=self.request.at,
            hits=thinning.measures_of(check.measures, len(motifs)),
            effective=check.effective,
            effective_graphs=check.effective_graphs,
            networks=networks.reshape(wanted, ensemble.network.edge_count, 2),
            network_hits=chosen,
            networks_effective=float(len(np.unique(check.replica[chosen]))),
            records=thinning.measures_of(np.zeros((0, len(motifs) + 1)), len(motifs)),
            record_weights=np.zeros(0),
            round_trips=0,
            steps=snapshot.counters.steps,
            seconds=snapshot.counters.seconds,
            converged=not reasons,
            reasons=reasons,
            fixed=fixed_with(ensemble, self.settings.motif),
        )
