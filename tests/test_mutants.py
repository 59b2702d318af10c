"""The exactness tests have teeth: each of these known mistakes makes them fail."""

import shutil
from pathlib import Path

import pytest
from commands import execute, launched

import motifwalk

PACKAGE = Path(motifwalk.__file__).parent
UNIFORM = "sampling/test_exact_samples.py::test_samples_are_uniform"
# The ensembles of tests/kernel/test_exact_moves.py.
DEGREES, MUTUAL, DENSE = "directed and not undirected", "mutual", "dense-mutual"
GUIDED_RATIO = "sign * (ln_free - chain.proposal.ln_arcs)"
DELAY, NO_DELAY = "log_ratio += delay(", "delay("
HANDOVER_RATIO = "max(offered - drawn, 0) / (population(own) - drawn)"
WEIGHTED, UNWEIGHTED = "bias, count, change,", "bias, count, 0,"


DOUBLE = "double and two-hubs and not groups"


def in_move(file, right, wrong, ensembles, move):
    test = f"kernel/test_exact_moves.py -k {ensembles} and {move} and rows and Table"
    return f"kernel/moves/{file}.py", right, wrong, test


def in_kernel(file, right, wrong, cases):
    return f"kernel/{file}.py", right, wrong, f"kernel/test_exact_moves.py -k {cases} and rows"


def in_jump(right, wrong, test="kernel/test_exact_moves.py -k hub_jump and rows and Table"):
    return "kernel/moves/hub_jump.py", right, wrong, test


def in_four_nodes(file, right, wrong):
    test = "model/test_four_nodes.py::test_the_running_count_of_every_motif_stays_right"
    return f"kernel/statistics/{file}.py", right, wrong, test


OF_LEAVES = "kernel/test_hub_jump.py -k exact"
MISTAKES = {
    "errors from the blocks alone, however few the arrivals": (
        "analysis/density.py",
        "if histograms.arrivals is not None:",
        "if False:",
        "analysis/test_convergence.py::test_a_few_arrivals_give_no_small_error",
    ),
    "hub jump: an arc that is turned round drawn one way": in_jump("makings * ways", "makings"),
    "hub jump: a made edge's stub still free": in_jump("free + 1 - making", "free + 1", OF_LEAVES),
    "hub jump: as many peers there as back": in_jump(
        "forth *= _peers_near(proposal, rank, _BEFORE, after",
        "forth *= _peers_near(proposal, rank, _AFTER, before",
        OF_LEAVES,
    ),
    "hub jump: the way back under the old count's weights": in_jump(
        "rank, count + change, before", "rank, count, before", OF_LEAVES
    ),
    "hub jump: no field": in_jump(
        "pull += field_change(chain.bias, corners)",
        "pass",
        "kernel/test_exact_moves.py -k hub_jump and rows",
    ),
    "sweeps: a window too narrow for the edge between two hubs": (
        "sampling/sweeps/pilot.py",
        "(1 / 3), null.longest_jump)",
        "(1 / 3), 0)",
        "sampling/test_long_jumps.py::test_sweeps",
    ),
    "soft windows too narrow for the edge between two hubs": (
        "sampling/windows/tuning.py",
        "trip, last.longest_jump)",
        "trip)",
        "sampling/test_long_jumps.py::test_many_soft_windows_leave_room_for_the_jump",
    ),
    "sweeps: a count has only its nearest node's error": (
        "sampling/sweeps/visits.py",
        "np.maximum(pooled, error[nearest])",
        "error[nearest]",
        "sampling/sweeps/test_evidence.py",
    ),
    "sweeps: a poorer family leads, since its route is the narrower": (
        "sampling/sweeps/evidence.py",
        "tolerance, min(value, float(middle)))",
        "tolerance)",
        "sampling/sweeps/test_evidence.py",
    ),
    "sweeps: a poorer family fills the counts that the likeliest skipped": (
        "sampling/sweeps/visits.py",
        "np.where(is_poorer, likeliest, chosen)",
        "chosen",
        "sampling/sweeps/test_evidence.py",
    ),
    "sweeps: a replica that is carried takes another path": (
        "sampling/sweeps/sweeper.py",
        "if record or self.streams else 1",
        "if record else 1",
        "sampling/sweeps/test_jobs.py::test_walkers_that_share_a_replica_measure_what_one_would",
    ),
    "looking ahead: the words come from the copy that runs ahead": (
        "kernel/moves/look_ahead.py",
        "_seed_step(streams, _WALKERS)",
        "_seed_step(streams, _AHEAD)",
        "kernel/test_look_ahead.py",
    ),
    "4-node motif: a link between near nodes counted from both": in_four_nodes(
        "near_nodes", "linked[kind, kind] = link[kind, kind]", "pass"
    ),
    "4-node motif: a node placed twice": in_four_nodes("placements", " - tables[way + OWN]", ""),
    "4-node motif: a triangle taken for paths": in_four_nodes(
        "partial_subgraphs", " - 3 * shared", ""
    ),
    "held counts: a guided swap's first test not undone": in_kernel(
        "statistics/held",
        "int(back * (_distance(self, back) - self.state[DISTANCE]) - self.state[GUIDED])",
        "0",
        "directed-sparse and 030T and 120C and guided",
    ),
    "held counts: an excursion that was undone counts as made": (
        "kernel/statistics/held.py",
        "if earlier == place:",
        "if True:",
        "sampling/test_held.py::test_an_excursion_that_is_undone_leaves_the_distance_as_it_was",
    ),
    "all triads held: a coordinate left out": (
        "kernel/statistics/held_coordinates.py",
        "mutual[:, [0, 3, 1, 2]]",
        "mutual[:, [0, 3, 1]]",
        "sampling/test_held.py::test_no_two_censuses_are_at_the_distance_0",
    ),
    "bipartite: sides not kept": (
        "kernel/nulls/bipartite.py",
        "return network.bipartite and",
        "return False and",
        "kernel/test_groups.py::test_the_density_is_that_of_the_enumeration",
    ),
    "groups: cycles through three groups reversed": (
        "kernel/nulls/groups.py",
        "(a == b) | (b == c) | (c == a)",
        "True",
        "kernel/test_groups.py::test_the_samples_are_uniform[directed-groups-030T]",
    ),
    "group excursion: the weight left out": in_kernel(
        "moves/group_moves",
        "count, change, pull)",
        "count, 0, pull)",
        "undirected-groups and excursion and triangle",
    ),
    "uniform swap: the weights upside down": in_move(
        "move", "= log_ratio_of(", "= -log_ratio_of(", "undirected", "uniform"
    ),
    "early draw: it reads the graph": (
        "kernel/moves/guided_swap.py",
        "return first + pick, ~v, rest",
        "return ~int(graph.neighbour[first + pick]), ~v, rest",
        "kernel/test_walk.py",
    ),
    "open triad: the degrees left out of the sum over all nodes": (
        "kernel/statistics/triad_tables.py",
        " + by_code[:, None] + by_code",
        "",
        "kernel/test_exact_moves.py::test_a_move_keeps_the_exact_distribution"
        "[directed-sparse/021C/uniform_swap/rows/Table]",
    ),
    "focused swap: no ratio": in_move(
        "plain_swap", "float(back), float(forth)", "1.0, 1.0", "undirected", "focused"
    ),
    "guided swap: no ratio": in_move(
        "guided_swap", GUIDED_RATIO, "0.0 * ln_free", "undirected", "guided"
    ),
    "guided swap: tied stubs counted as free": in_move(
        "guided_swap",
        "(ln_free - chain",
        "(0.0 * ln_free + ln[out_range(graph, tail)[1]] + ln[in_range(graph, head)[1]] - chain",
        DEGREES,
        "guided",
    ),
    "guided swap: the first test not undone": in_move(
        "guided_swap", DELAY, NO_DELAY, "undirected", "guided"
    ),
    "guided swap: no drift": in_move(
        "guided_swap", "statistic.drift(swap_code, breaking)", "0", DEGREES, "guided"
    ),
    "birth: one order of a triangle, not six": in_move(
        "birth_or_death", "6.0 * (listed", "1.0 * (listed", "undirected", "birth"
    ),
    "birth: the length of the list left out": in_move(
        "birth_or_death", "6.0 * (listed + 1 - dying)", "6.0", "undirected", "birth"
    ),
    "mutual focused swap: no ratio": in_move(
        "link_swap",
        "back, forth = focused_chances",
        "_, _ = focused_chances",
        MUTUAL,
        "focused",
    ),
    "mutual uniform swap: the weights upside down": in_move(
        "link_swap",
        "log_ratio = log_ratio_of(",
        "log_ratio = -log_ratio_of(",
        MUTUAL,
        "uniform",
    ),
    "mutual guided swap: no ratio": in_move(
        "link_swap",
        "float(select(breaking > 0, arcs, makings)), float(select(breaking > 0, makings, arcs))",
        "1.0, 1.0",
        MUTUAL,
        "guided",
    ),
    "mutual guided swap: no coin": in_move("link_swap", "= 2 * free", "= free", MUTUAL, "guided"),
    "mutual guided swap: too few free stubs for a bound on making": in_move(
        "link_swap", "min(of_sort, degree - tied)", "max(of_sort - tied, 0)", MUTUAL, "guided"
    ),
    "mutual guided swap: too many free stubs for a bound on breaking": in_move(
        "link_swap", "max(of_sort - tied, 1)", "of_sort", MUTUAL, "guided"
    ),
    "mutual guided swap: one word for both tests": in_move(
        "link_swap", "word = next_word(stream)", "pass", MUTUAL, "guided"
    ),
    "mutual guided swap: a stub of either sort": in_move(
        "link_swap", "head, sort, stream)", "head, -1, stream)", MUTUAL, "guided"
    ),
    "mutual guided swap: arcs of either sort": in_move(
        "link_swap",
        "select(mutual > 0, mutual_arcs, arc_count(chain.graph) - mutual_arcs)",
        "arc_count(chain.graph)",
        MUTUAL,
        "guided",
    ),
    "mutual guided swap: the first test not undone": in_move(
        "link_swap", DELAY, NO_DELAY, MUTUAL, "guided"
    ),
    "link exchange: no ratio": in_move(
        "link_exchange", "chances[0], chances[1]", "1.0, 1.0", DENSE, "focused"
    ),
    "link exchange: no weights": in_move("link_exchange", WEIGHTED, UNWEIGHTED, DENSE, "uniform"),
    "link exchange: the field of its last swap alone": in_kernel(
        "moves/link_exchange", "pull += ", "pull = ", f"{DENSE} and uniform and MovingWindow"
    ),
    "excursion: no weights": in_move("excursion", WEIGHTED, UNWEIGHTED, MUTUAL, "excursion"),
    "excursion: a pull that is no ratio of weights": in_move(
        "excursion",
        "max(further - max(astray, 2), 0)",
        "(3 * (further > astray) * (u & 1))",
        MUTUAL,
        "excursion",
    ),
    "field: left out of a guided swap's way back": (
        "kernel/moves/guided_swap.py",
        "(whole_pull, -pull)",
        "(whole_pull, 0.0)",
        "kernel/test_exact_moves.py -k undirected and guided and MovingWindow",
    ),
    "field: left out of a mutual guided swap's way back": (
        "kernel/moves/link_swap.py",
        "(whole_pull, -pull)",
        "(whole_pull, 0.0)",
        "kernel/test_exact_moves.py -k mutual and guided and MovingWindow",
    ),
    "role exchange by the field: no ratio": in_kernel(
        "moves/role_exchange",
        "pull), ratio * hastings, 1.0",
        "pull), ratio, 1.0",
        "undirected and by_the_field and role",
    ),
    "role exchange: other arcs are tied on the way back": in_kernel(
        "moves/role_exchange", "+ place], least) != (", "+ place], 1) != (", "diamonds and role"
    ),
    "double swap: one swap's ratio": in_kernel(
        "moves/double_swap", "* second_hastings", "* second_hastings / 4", DOUBLE
    ),
    "double swap: no delay": in_kernel("moves/double_swap", DELAY, NO_DELAY, DOUBLE),
    "double swap: no field on the way back": in_kernel(
        "moves/double_swap",
        "(whole_pull, -pull)",
        "(whole_pull, pull)",
        "double_pair and sparse and Moving",
    ),
    "path reversal: no ratio": in_kernel(
        "moves/path_reversal", "pull), back, forth,", "pull), 1.0, 1.0,", "directed and path"
    ),
    "sweeps: a window that waits does not catch up": (
        "sampling/sweeps/sweeper.py",
        "bias.centre_step * span / max(length, 1)",
        "bias.centre_step * bool(span)",
        "sampling/sweeps/test_exact_sweeps.py::test_a_window_that_waits_for_births_and_deaths",
    ),
    "ranks: left out of a cycle reversal": in_kernel(
        "moves/cycle_reversal",
        "cycle_field_change(chain.bias, cycle)",
        "0.0",
        "directed-sparse and cycle and MovingWindow",
    ),
    "ranks: no field on the returning arcs of mutual pairs": in_kernel(
        "biases/bias",
        "field_change(bias, (x, y, u, v))",
        "0.0",
        "mutual and uniform and MovingWindow",
    ),
    "ranks: work for the arcs against them": (
        "kernel/biases/moving_window.py",
        "inside += (one ^ other < 2) & rises",
        "inside += (one ^ other < 2) & (rises | (self.strength_step > 0))",
        "sampling/sweeps/test_exact_sweeps.py::test_the_work_through_each_field_gives_the_exact_answer",
    ),
    "sweeps: no work for the anchors": (
        "kernel/biases/moving_window.py",
        " + self.anchor_step * anchored",
        " + max(self.anchor_step, 0) * anchored",
        "sampling/sweeps/test_exact_sweeps.py::test_the_work_through_each_field_gives_the_exact_answer",
    ),
    "sweeps: the steps at each centre not weighted": (
        "analysis/brackets.py",
        " - value[nodes]",
        " - value[nodes] / 2",
        "sampling/sweeps/test_exact_sweeps.py::test_the_density_from_sweeps",
    ),
    "sweeps: one family's visits weighed by another's value": (
        "analysis/brackets.py",
        "(curve.source == route) | np.isnan(value)",
        "True",
        "analysis/test_brackets.py",
    ),
    "sweeps: a stalled route's counts taken as they are": (
        "sampling/sweeps/visits.py",
        "lack > brackets.LEAST_LEAD",
        "lack > np.inf",
        "sampling/sweeps/test_evidence.py",
    ),
    "sweeps: the narrowest route leads, whatever its family": (
        "analysis/brackets.py",
        "error + self.is_overtaken",
        "error + 0 * self.is_overtaken",
        "analysis/test_brackets.py",
    ),
    "sweeps: visits of both directions simply added": (
        "analysis/brackets.py",
        "-np.log(np.cosh(width / 2))",
        "0 * width",
        "analysis/test_brackets.py",
    ),
    "sweeps: no block larger than a clique": (
        "sampling/sweeps/blocks.py",
        "_nested(degrees[: 2 * clique])",
        "_nested(degrees[:clique])",
        "sampling/sweeps/test_blocks.py",
    ),
    "membership: drags stand too easily": (
        "sampling/draw/membership.py",
        "< -generator.exponential()",
        "< -9 * generator.exponential()",
        "sampling/test_exact_membership.py -k exact and undirected",
    ),
    "membership: the node's window not moved for the way back": in_kernel(
        "biases/node_window", " - earlier", "", "undirected and field and NodeWindow"
    ),
    "first arrivals": (
        "sampling/windows/recorder.py",
        "            if left == 0:\n",
        "            if left == 0:\n"
        "                while self.count == self.at:\n"
        "                    self.step_until(state.clock + 1)\n"
        "                self.step_until(state.clock + 10**9, 1)\n",
        UNIFORM,
    ),
    "the density's records taken for samples at another count": (
        "sampling/draw/beginning.py",
        "and request.at == self.kernel",
        "and -1 != self.kernel",
        "sampling/test_shared_walk.py::test_networks_and_other_counts_are_drawn_afresh",
    ),
    "no cycle reversal": (
        "kernel/moves/cycle_reversal.py",
        "    if cycle[0] < 0 or",
        "    if cycle[0] < 99 or",
        "sampling/test_exact_samples.py::test_both_graphs_of_the_anchored_cycle_appear",
    ),
    "exchanges always accepted": (
        "sampling/windows/exchange.py",
        "= chance < math.exp(",
        "= 0 < math.exp(",
        "sampling/test_exact_exchange.py",
    ),
}
# These moves serve both nulls.
for null, ensembles in (("degrees", DEGREES), ("mutual", MUTUAL)):
    hubs = "two-hubs and " + ("mutual" if null == "mutual" else "not mutual")
    MISTAKES |= {
        f"{null} cycle reversal: no weights": in_move(
            "cycle_reversal", WEIGHTED, UNWEIGHTED, ensembles, "cycle"
        ),
        f"{null} handover: no ratio": in_move(
            "handover", HANDOVER_RATIO, "offered > drawn", hubs, "handover"
        ),
        f"{null} role exchange: no ratio": in_move(
            "role_exchange", "ratio * hastings", "hastings", ensembles, "role"
        ),
        f"{null} role exchange: no check of the way back": in_move(
            "role_exchange",
            "                stands = False\n",
            "                pass\n",
            ensembles,
            "role",
        ),
        f"{null} birth: a mutual neighbour drawn once": in_move(
            "birth_or_death", "(1 + (p == 3)) * (1 + (q == 3))", "1", ensembles, "birth"
        ),
        f"{null} birth: no free stubs": in_move(
            "birth_or_death",
            "proposal.stub_pairs * free",
            "proposal.stub_pairs * 2",
            ensembles,
            "birth",
        ),
    }
QUICK = (
    "guided swap: no ratio",
    "birth: one order of a triangle, not six",
    "mutual guided swap: no coin",
    "exchanges always accepted",
)


@pytest.mark.parametrize("mistake", MISTAKES)
def test_the_mistake_can_still_be_made(mistake):
    file, right, *_ = MISTAKES[mistake]
    assert (PACKAGE / file).read_text().count(right) == 1


@pytest.mark.mutant
@pytest.mark.parametrize(
    "mistake",
    [pytest.param(each, marks=[pytest.mark.long] * (each not in QUICK)) for each in MISTAKES],
)
def test_the_mistake_is_caught(mistake, tmp_path):
    file, right, wrong, test = MISTAKES[mistake]
    copy = tmp_path / "motifwalk"
    shutil.copytree(PACKAGE, copy, ignore=shutil.ignore_patterns("__pycache__"))
    (copy / file).write_text((copy / file).read_text().replace(right, wrong))
    name, _, selection = test.partition(" -k ")
    words = ["-qx", "--tb=line", "-m", "", "-k", selection, Path(__file__).parent / name]
    output = execute(
        launched(1, "-m", "pytest", *words), 1, env={"PYTHONPATH": str(tmp_path)}
    ).stdout
    print(output)
    # A mistake that only keeps the code from compiling would show nothing.
    signs = ["the distribution has changed"] if selection else ["assert", "NotConvergedWarning"]
    assert any(sign in output for sign in signs)
