"""GML, through networkx."""

import re

from motifwalk.network.formats.source.markup import labelled, parsing
from motifwalk.network.formats.source.text import Source
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

# Comments, and keys such as Creator and Version, may stand before the graph.
_SIGNATURE = re.compile(
    r'(?:\s*+(?:#.*+|(?!graph\b)\w++\s++(?:"[^"]*+"|\S++))){0,99}?\s*graph\s*\['
)


def recognises(source: Source) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    import networkx as nx

    start = next(_SIGNATURE.finditer(source.text)).end()
    # Without this key networkx refuses repeated edges, which many published files have.
    text = f"{source.text[:start]} multigraph 1 {source.text[start:]}"
    with parsing(source, "GML"):
        graph = nx.parse_gml(text.split("\n"), label=None)
    return labelled(source, graph)
