"""GraphML, GEXF and GML, through networkx."""

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from motifwalk.errors import InputError
from motifwalk.network.conversion import networkx_draft
from motifwalk.network.draft import Draft
from motifwalk.network.text import Source
from motifwalk.network.xml_survey import DIRECTION_ATTRIBUTES, survey_xml

XML_SIGNATURE = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|graphml[\s>]|gexf[\s>]|html[\s>])", re.I)
# Comments, and keys such as Creator and Version, may stand before the graph.
GML_SIGNATURE = re.compile(
    r'(?:\s*+(?:#.*+|(?!graph\b)\w++\s++(?:"[^"]*+"|\S++))){0,99}?\s*graph\s*\['
)


@contextmanager
def _parsing(source: Source, kind: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # they concern attributes
            yield
    except Exception as error:  # networkx lets through whatever a malformed value raises
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        position = re.search(r" at \((\d+), \d+\)$", cause)
        place = source.place(int(position[1])) if position else source.name
        cause = cause[: position.start()] if position else cause
        raise InputError(f"{place}: not valid {kind} ({cause})") from None


def _labelled(source: Source, graph: Any) -> Draft:
    """Where the ids are mere numbers, as igraph and Gephi write them, the names are the labels."""
    draft = networkx_draft(graph)
    ids = draft.nodes = [str(node) for node in graph]
    if len(set(ids)) < len(ids):
        raise InputError(f"{source.name}: every node needs an id of its own")
    if all(re.fullmatch(r"n?\d+", label) for label in ids):
        for key in ("name", "label"):
            names = [name for _, name in graph.nodes(data=key)]
            if len({str(name) for name in names if name is not None}) == len(ids):
                draft.nodes = [str(name) for name in names]
                return draft
        if any(data.get("name") or data.get("label") for _, data in graph.nodes(data=True)):
            source.note("the nodes' names are missing or shared in part, so their ids are used")
    return draft


def read_xml(source: Source) -> Draft:
    survey = survey_xml(source)
    if not survey.edges:
        return Draft([], [], None)
    import networkx as nx

    # networkx goes by the graph's default alone, and takes a missing one for undirected.
    attribute = DIRECTION_ATTRIBUTES[survey.format][0]
    kind = "undirected" if survey.directed is False else "directed"

    def with_default(tag: re.Match[str]) -> str:
        others = re.sub(rf"""\s{attribute}\s*=\s*("[^"]*"|'[^']*')""", "", tag[1])
        return f'<graph {attribute}="{kind}"{others}>'

    text = re.sub(r"<graph(\s[^<>]*|)>", with_default, source.text.lstrip())
    if survey.format == "graphml":
        with _parsing(source, "GraphML"):
            graph = nx.parse_graphml(text, force_multigraph=True)
    else:
        # Gephi's releases spell the namespace in more ways than networkx knows.
        namespace = 'xmlns="http://www.gexf.net/1.2draft"'
        text = re.sub(r"""xmlns=["']https?://(www\.)?gexf\.net/[^"']*["']""", namespace, text)
        with _parsing(source, "GEXF"):
            graph = nx.read_gexf(io.StringIO(text))
    if set(graph) != survey.nodes or graph.number_of_edges() < survey.edges:
        raise InputError(
            f"{source.name}: some nodes or edges are nested, out of place or share an id; "
            "export the network as one flat graph"
        )
    draft = _labelled(source, graph)
    draft.directed = survey.directed
    return draft


def read_gml(source: Source, start: int) -> Draft:
    """`start` is the position just inside the graph's bracket."""
    import networkx as nx

    # Without this key networkx refuses repeated edges, which many published files have.
    text = f"{source.text[:start]} multigraph 1 {source.text[start:]}"
    with _parsing(source, "GML"):
        graph = nx.parse_gml(text.split("\n"), label=None)
    return _labelled(source, graph)
