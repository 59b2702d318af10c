"""GraphML and GEXF, through networkx."""

import io
import re

from motifwalk.errors import InputError
from motifwalk.network.formats.source.markup import labelled, parsing
from motifwalk.network.formats.source.text import Source
from motifwalk.network.formats.source.xml_outline import DIRECTION_ATTRIBUTES, outline_of
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_SIGNATURE = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|graphml[\s>]|gexf[\s>]|html[\s>])", re.I)


def recognises(source: Source) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    outline = outline_of(source)
    if not outline.edges:
        return RawNetwork([], [], None)
    import networkx as nx

    # networkx goes by the graph's default alone, and takes a missing one for undirected.
    attribute = DIRECTION_ATTRIBUTES[outline.format][0]
    kind = "undirected" if outline.directed is False else "directed"

    def with_default(tag: re.Match[str]) -> str:
        others = re.sub(rf"""\s{attribute}\s*=\s*("[^"]*"|'[^']*')""", "", tag[1])
        return f'<graph {attribute}="{kind}"{others}>'

    text = re.sub(r"<graph(\s[^<>]*|)>", with_default, source.text.lstrip())
    if outline.format == "graphml":
        with parsing(source, "GraphML"):
            graph = nx.parse_graphml(text, force_multigraph=True)
    else:
        # Gephi's releases spell the namespace in more ways than networkx knows.
        namespace = 'xmlns="http://www.gexf.net/1.2draft"'
        text = re.sub(r"""xmlns=["']https?://(www\.)?gexf\.net/[^"']*["']""", namespace, text)
        with parsing(source, "GEXF"):
            graph = nx.read_gexf(io.StringIO(text))
    if set(graph) != outline.nodes or graph.number_of_edges() < outline.edges:
        raise InputError(
            f"{source.name}: some nodes or edges are nested, out of place or share an id; "
            "export the network as one flat graph"
        )
    raw = labelled(source, graph)
    raw.directed = outline.directed
    return raw
