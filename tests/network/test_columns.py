"""Which two columns are the edge: it is read right, or the message asks."""

import random
import re
import warnings
from contextlib import suppress
from itertools import product

import networkx as nx
import pytest
from commands import motifwalk
from made_tables import made_table
from network_files import from_networkx, random_graph, read, read_with_notices

import motifwalk as mw

LABELS = {"numbers": lambda n: str(100 + 7 * n), "words": lambda n: f"Zo{'aeiouyklmnrs'[n]}ë"}
CASES = [str, str.upper, str.lower]


def table(graph, headings, form, mark=","):
    """{0} and {1} are the ends, {n} counts rows, {t} is a time, {w} a weight and {k} a kind."""
    chance = random.Random(1)
    lines = [headings] * bool(headings) + [
        form.format(
            *edge, n=n, t=31000 + 20 * (n // 2), w=chance.randint(1, 9), k=chance.choice("PQR")
        )
        for n, edge in enumerate(graph.edges, start=1)
    ]
    return "\n".join(lines).replace(",", mark) + "\n"


@pytest.mark.parametrize(
    ("headings", "form"),
    [
        ("postsynaptic,presynaptic,count", "{1},{0},{w}"),
        ("post_neuron,pre_neuron", "{1},{0}"),
        ("Target Gene,Source Gene", "{1},{0}"),
        ("targetGene,sourceGene,score", "{1},{0},0.{w}"),
        ("gene_target,gene_source", "{1},{0}"),
        ("Target Protein,Source Gene", "{1},{0}"),
        ("Source Node,Target Node,Weight", "{0},{1},{w}"),
        ("to_user_id,time,from_user_id", "{1},{t},{0}"),
        ("Targets,Sources", "{1},{0}"),
        ("targetaccession,sourceaccession,n", "{1},{0},{w}"),
        ("cited,citing", "{1},{0}"),
        ("Target gene,Transcription_factor,effect", "{1},{0},{k}"),
        ("#Target,Source", "{1},{0}"),
        ("# a note\n# to,from,weight\n#", "{1},{0},{w}"),
        ("A-survey of-genes\n\n#Target,Source", "{1},{0}"),
        ("% Columns: dst,src", "{1},{0},{w}"),
        ("#,source,target", "{n},{0},{1}"),
        ("# time,from,to", "{t},{0},{1}"),
        ("t,i,j", "{t},{0},{1}"),
        ("time,weight,from,to", "{t},{w},{0},{1}"),
        ("year,boss,worker", "200{w},{0},{1}"),
        ("id,pre_x,post_x,pre_root_id,post_root_id", "{n},{w},{w},{0},{1}"),
        ("pre_type,post_type,pre_id,post_id", "{k},{k},{0},{1}"),
        ("source_name,source_id,target_id,target_name", "{0},9{n},8{n},{1}"),
        ("#Pair,InteractorA,InteractorB,AliasA,AliasB", "{t},{0},{1},-,-"),
        ("#node1,node2,node1_string_id,node2_string_id,a,b,c,d", "{0},{1},9.{0},9.{1},0,0,0,0"),
        ("1)regulatorName,2)function,3)regulatedName", "{0},{k},{1}"),
        ("source,target,from,to", "{0},{1},{w},{w}"),
        ("Gene1,Gene2,Source", "{0},{1},{k}"),
    ],
)
def test_headings_name_the_columns(tmp_path, headings, form):
    for labels in LABELS.values():
        graph = random_graph(True, labels)
        for mark, case in zip(",\t; |", CASES * 2, strict=False):
            try:
                network = read(tmp_path / "net.txt", table(graph, case(headings), form, mark))
            except mw.InputError as error:
                # Between spaces, a heading of two words may be beyond telling.
                if mark != " " or not re.search("--columns|--header", str(error)):
                    raise
            else:
                assert network == from_networkx(graph), (mark, case(headings))


@pytest.mark.parametrize("labels", LABELS)
@pytest.mark.parametrize(
    ("headings", "form", "columns"),
    [
        ("", "{t},{0},{1}", "2,3"),
        ("", "{n},{0},{1}", "2,3"),
        ("", "{t},{t},{0},{1}", "3,4"),
        ("# Directed graph", "{t},{0},{1}", "2,3"),
        ("", "e{n}x,{0},{1},{w}", "2,3"),
        ("", "2020-01-0{w},{0},{1}", "2,3"),
        ("", "0.{w},{0},{1}", "2,3"),
        ("", "{w},{0},{1},1", "2,3"),
        ("", "{n}{w},{t},{0},{1}", "3,4"),
        ("", "{0},0.{w},{1}", "1,3"),
        ("", "{0},{w},{1}", "1,3"),
        ("", "{0},{k},{1}", "1,3"),
        ("number,boss,worker", "{n},{0},{1}", "Boss,WORKER"),
        ("# number,boss,worker", "{n},{0},{1}", "boss,worker"),
        ("TF,Target,Source", "{0},{1},{k}", "TF,Target"),
        ("Compound,Target,Source", "{0},{1},{k}", "1,Target"),
        ("Target,Compound,Score", "{1},{0},{w}", "2,1"),
        ("regulatorId,regulatedId,regulatorGene,regulatedName", "R{0},G{1},{0},{1}", None),
    ],
)
def test_a_doubt_asks_for_the_columns(tmp_path, labels, headings, form, columns):
    graph = random_graph(True, LABELS[labels])
    if columns is None:  # the ids of regulators and of genes are two sets
        headings, form, columns = "id,function," + headings, "{n},{k}," + form, "5,6"
    with pytest.raises(mw.InputError, match=r"net.csv, line 1: .*--columns|line 2: .*--columns"):
        read(tmp_path / "net.csv", table(graph, headings, form))
    assert read(tmp_path / "net.csv", columns=columns) == from_networkx(graph)


@pytest.mark.parametrize("seed", range(4))
def test_a_time_or_id_among_numbered_nodes_is_never_taken_for_one(tmp_path, seed):
    chance = random.Random(seed)
    for _ in range(25):
        nodes = chance.choice([15, 30, 80])
        edges = list(nx.gnm_random_graph(nodes, 4 * nodes, chance, directed=True).edges)
        chance.shuffle(edges)
        firsts = sorted(chance.randrange(chance.choice([4, 3 * nodes, 10**6])) for _ in edges)
        text = "".join(f"{first} {u} {v}\n" for first, (u, v) in zip(firsts, edges, strict=True))
        with pytest.raises(mw.InputError, match="--columns"):
            read(tmp_path / "net.txt", text)
        # Behind the ends, the same column is no reason to ask.
        text = "".join(f"{u} {v} {first}\n" for first, (u, v) in zip(firsts, edges, strict=True))
        assert read(tmp_path / "net.txt", text).edges == [(str(u), str(v)) for u, v in edges]


def written(rows, mark=" "):
    return "".join(mark.join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("nodes", [6, 12, 40])
def test_columns_behind_the_edge_are_no_reason_to_ask(tmp_path, nodes):
    chance = random.Random(nodes)
    for _ in range(100):
        rows, _, kinds = made_table(chance, "behind", nodes)
        network = read(tmp_path / "net.txt", written(rows), header=False)
        assert set(network.edges) == {(u, v) for u, v, *_ in rows if u != v}, kinds


@pytest.mark.parametrize("layout", ["in front", "between"])
def test_columns_before_the_second_end_are_a_reason_to_ask(tmp_path, layout):
    """Only whole numbers that could be nodes may pass, and they seldom do."""
    chance, passed = random.Random(1), []
    for _ in range(100):
        rows, _, kinds = made_table(chance, layout, 40)
        try:
            read(tmp_path / "net.txt", written(rows), header=False)
        except mw.InputError as error:
            assert "--columns" in str(error), kinds  # noqa: PT017
        else:
            passed.append(kinds)
    assert len(passed) <= 10
    # Signs, times and fractions can pass only beside nodes that are written as they are.
    odd = {"signed", "negative", "tens", "from 2001", "ten digits", "sections"}
    plain = {further for _, labels, _, further, *_ in passed if labels not in odd}
    assert not {"signs", "fractions", "kinds", "dates", "seconds", "ticks"} & plain, passed


@pytest.mark.parametrize(
    "text",
    [
        "2 0 1\n3 0 4\n4 0 2\n1 0 4\n",
        "4 1 1\n3 1 2\n5 1 3\n2 1 4\n",
        "-3 -1 gi\n-2 -1 pd\n-4 -1 pp\n-6 -1 pp\n-5 -1 pp\n",
    ],
)
def test_a_small_star_is_read_with_a_notice_of_the_doubt(tmp_path, text):
    network, notices = read_with_notices(tmp_path / "net.txt", text)
    assert network.edges == [tuple(line.split()[:2]) for line in text.splitlines()]
    assert "check the columns" in notices
    assert not read_with_notices(tmp_path / "net.txt", columns=(1, 2))[1].count("check the")


def test_few_tables_with_a_column_in_front_pass_without_a_word_of_doubt(tmp_path):
    chance, doubted = random.Random(2), {"behind": [], "in front": []}
    for layout, said in doubted.items():
        for _ in range(150):
            rows = made_table(chance, layout, 8)[0]
            with suppress(mw.InputError):
                notices = read_with_notices(tmp_path / "net.txt", written(rows), header=False)[1]
                said.append("check the columns" in notices)
    assert doubted["in front"].count(False) <= 12
    assert doubted["in front"].count(True) >= 5
    assert doubted["behind"].count(True) <= 5


@pytest.mark.parametrize(("tails", "heads", "size"), [(3, 9, 20), (6, 22, 50), (20, 60, 140)])
def test_two_sides_numbered_in_turn_are_the_edge(tmp_path, tails, heads, size):
    chance = random.Random(size)
    pairs = list(product(range(1, tails + 1), range(tails + 1, tails + heads + 1)))
    for mark in " \t,;":
        edges = chance.sample(pairs, size)
        weights = [chance.randint(1, tails + heads) for _ in edges]
        ids = chance.sample(range(1, size + 1), size)
        for further in ([weights], [ids], [[1] * size, ids]):
            rows = zip(*zip(*edges, strict=True), *further, strict=True)
            network, notices = read_with_notices(tmp_path / "net.txt", written(rows, mark))
            assert network.edges == [(str(u), str(v)) for u, v in edges]
            assert "from column 1 to column 2" in notices


@pytest.mark.parametrize("front", ["rank", "weight"])
def test_small_numbers_in_front_of_later_nodes_are_no_side(tmp_path, front):
    """Each node from 4 on cites three earlier ones, so 1 to 3 are never a tail."""
    chance = random.Random(2)
    rows = [
        (rank if front == "rank" else chance.randint(1, 3), tail, head)
        for tail in range(4, 30)
        for rank, head in enumerate(chance.sample(range(1, tail), 3), start=1)
    ]
    with pytest.raises(mw.InputError, match=r"columns 2,3 .*--columns"):
        read(tmp_path / "net.txt", written(rows))


@pytest.mark.parametrize("form", ["{0} {1} {f} {g}", "{0} {1} {w} 0", "{0} {1} 0 0"])
def test_zeros_behind_the_edges_make_no_matrix(tmp_path, form):
    chance = random.Random(3)
    edges = list(nx.gnm_random_graph(20, 100, chance, directed=True).edges)
    lines = [
        form.format(*edge, f=int(n % 3 == 0), g=n % 2, w=chance.randint(1, 5)) + "\n"
        for n, edge in enumerate(edges)
    ]
    network, notices = read_with_notices(tmp_path / "net.txt", "".join(lines))
    assert network.edges == [(str(u), str(v)) for u, v in edges]
    assert "from column 1 to column 2" in notices


def test_zeros_behind_edges_with_a_number_in_front_still_ask(tmp_path):
    chance = random.Random(3)
    edges = nx.gnm_random_graph(20, 100, chance, directed=True).edges
    with pytest.raises(mw.InputError, match="--columns"):
        read(tmp_path / "net.txt", written((chance.randrange(20), *edge, 0, 0) for edge in edges))


@pytest.mark.parametrize(
    "top", ["# edges from source to target", "# a to b", "# time stamped edges", "#107 100"]
)
def test_prose_is_no_heading(tmp_path, top):
    graph = random_graph(True, LABELS["numbers"])
    assert read(tmp_path / "net.txt", table(graph, top, "{0} {1} {w}")) == from_networkx(graph)


def test_labels_that_look_like_headings_stay_an_edge(tmp_path):
    assert read(tmp_path / "net.txt", "AB2 AB1\nAB1 AB3\nAB3 AB2\n").edges[0] == ("AB2", "AB1")
    with pytest.raises(mw.InputError, match="--no-header"):
        read(tmp_path / "net.csv", "node1,node2\nnode3,node4\nnode4,node5\n")


def test_rows_that_r_numbered_without_a_heading(tmp_path):
    for labels in LABELS.values():
        graph = random_graph(True, labels)
        try:
            network = read(tmp_path / "net.txt", table(graph, "from to", "{n} {0} {1}"))
        except mw.InputError:
            network = read(tmp_path / "net.txt", columns=(2, 3))
        assert network == from_networkx(graph)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("bos,worker", "no column is headed 'bos' .did you mean boss"),
        ("0,1", "numbered from 1 to 3"),
        ("1,4", "numbered from 1 to 3"),
        ("1,boss", "both ends"),
        ("boss", "two different headings"),
        (3, "two different headings"),
    ],
)
def test_bad_columns(tmp_path, columns, message):
    with pytest.raises(mw.InputError, match=message):
        read(tmp_path / "net.csv", "boss,worker,pay\na,b,1\nb,c,2\n", columns=columns)


def test_python_is_told_only_of_a_choice(tmp_path):
    (path := tmp_path / "net.csv").write_text("source,target\na,b\nb,c\n")
    with warnings.catch_warnings(action="error"):
        plain = mw.read_network(path, True)
    assert plain.provenance.columns == "from column 1 ('source') to column 2 ('target')"
    network, notices = read_with_notices(path, "target,source,w\na,b,1\nb,b,1\n")
    assert "from column 2 ('source') to column 1 ('target'); directed, as given" in notices
    assert network.provenance.dropped == "1 self-loops, 2 lines' further columns"


def test_a_command_says_what_it_took(tmp_path):
    (path := tmp_path / "net.txt").write_text("1 2\n2 3\n")
    done = motifwalk("count", path, "--columns", "2,1", "--bipartite", "--json")
    assert "from column 2 to column 1; undirected, as it has two sides" in done.stderr
    assert '"nodes": 4, "edges": 2, "directed": false, "bipartite": true' in done.stdout
