import pytest
from truth import data_file

import motifwalk as mw


def read(tmp_path, content, directed=True):
    path = tmp_path / "net.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return mw.read_network(path, directed)


def test_labels_stay_text_and_comments_are_skipped(tmp_path):
    network = read(tmp_path, "\ufeff% note\r\n\r\n007\t7 # why\r\n  # more\r\n7   Zoë\r\n")
    assert network.edges == [("007", "7"), ("7", "Zoë")]


@pytest.mark.parametrize(
    ("header", "directed"),
    [
        ("% asym unweighted", True),
        ("% sym unweighted", False),
        ("# Directed graph: x", True),
        ("# Undirected graph", False),
    ],
)
def test_a_header_says_the_kind(tmp_path, header, directed):
    assert read(tmp_path, f"{header}\na b\n", None).directed is directed
    assert read(tmp_path, f"{header}\na b\n", not directed).directed is not directed


def test_what_is_dropped_is_counted(tmp_path):
    with pytest.warns(
        mw.InputNotice, match="1 self-loops, 2 repeated edges, 1 lines' further columns"
    ):
        network = read(tmp_path, "a b\nb a\na b 3\nc c\n", directed=False)
    assert (network.edges, network.nodes) == ([("a", "b")], ("a", "b", "c"))


@pytest.mark.parametrize(
    ("content", "directed", "message"),
    [
        ("a b\n\nc\n", True, r"net.txt, line 3: expected two"),
        ("a,b\n", True, r"net.txt, line 1: expected two"),
        ("Source Target\na b\n", True, r"net.txt, line 1: .*header"),
        (b"a b\n\xff\xfe c\n", True, r"net.txt, line 2: .*UTF-8"),
        ("% nothing\n", True, r"net.txt: .*no edges"),
        ("a b\n", None, r"net.txt: .*--directed or --undirected"),
    ],
)
def test_bad_files_name_the_cause(tmp_path, content, directed, message):
    with pytest.raises(mw.InputError, match=message):
        read(tmp_path, content, directed)


@pytest.mark.parametrize("edges", [[(1, 1)], [(1, 2), (2, 1)], [(1, 2, 3)], ["ab"], [([], 2)]])
def test_bad_edges_are_refused(edges):
    with pytest.raises(mw.InputError):
        mw.Network.from_edges(edges, directed=False)


def test_the_papers_networks():
    physicians = mw.read_network(data_file("networks/physicians.txt"))
    assert list(mw.count(physicians).values()) == [
        833,
        1832,
        1445,
        1115,
        628,
        157,
        264,
        14,
        132,
        83,
        72,
        88,
        19,
    ]
    assert mw.count(mw.read_network(data_file("networks/email.txt"), directed=False)) == {
        "triangle": 5343
    }
