"""Networks as files that read back with the same labels, nodes and edges."""

import io
import re
from collections.abc import Sequence
from pathlib import Path

from motifwalk.errors import InputError
from motifwalk.network.formats.own_list import edge_list_text, label_texts
from motifwalk.network.formats.source.text import shown
from motifwalk.network.graph import Graph
from motifwalk.network.libraries import to_networkx
from motifwalk.support.files import write_atomically

_OTHER_FORMATS = (".csv", ".tsv", ".gml", ".gexf", ".net", ".mtx", ".gz", ".bz2", ".xz", ".zip")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def check_writable(network: Graph, format: str) -> None:
    for label in label_texts(network):
        if format == "graphml" and _NOT_IN_XML.search(label):
            raise InputError(
                f"GraphML cannot hold the label {shown(label)}; write edge lists instead"
            )


def network_bytes(network: Graph, format: str, comments: Sequence[str] = ()) -> bytes:
    if format == "edges":
        return edge_list_text(network, comments).encode()
    import networkx as nx

    check_writable(network, format)
    labels = label_texts(network)
    # Ids must all differ. Readers take the names for labels where the ids are mere numbers.
    shared = len(set(labels)) < len(labels)
    graph = to_networkx(
        Graph(
            [f"n{node}" for node in range(len(labels))] if shared else labels,
            network.pairs,
            network.directed,
            sides=network.sides,
            attributes=[{"name": label} for label in labels] if shared else (),
        )
    )
    if comments:
        graph.graph["description"] = "\n".join(comments)
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream)
    return stream.getvalue()


def write_network(network: Graph, path: Path) -> None:
    suffix = path.suffix.lower()
    if suffix in _OTHER_FORMATS:
        raise InputError(f"{path}: {suffix} is not written; end the name in .txt or .graphml")
    write_atomically(path, network_bytes(network, "graphml" if suffix == ".graphml" else "edges"))
