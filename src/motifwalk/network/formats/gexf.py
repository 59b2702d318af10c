"""GEXF. networkx refuses any odd attribute, and reads edges that are mutual by default as arcs."""

from typing import Any

from motifwalk.network.formats.source.markup import is_weight, typed
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.source.xml_stream import XmlReader, root_tag
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_DIRECTED = {"directed": True, "mutual": True, "undirected": False, None: None}


class _Reader(XmlReader):
    root, format = "gexf", "GEXF"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str | None, tuple[str, str]] = {}  # the title and the type of each
        self.for_nodes = self.has_graph = False
        self.default: str | None = None
        self.nodes: list[tuple[dict[str, str], dict[str, Any], int]] = []  # those that are open
        self.key, self.text = ("", ""), [""]

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self.open[-1]
        self.open.append(tag)
        if tag in ("edge", "node") and parent != f"{tag}s":
            raise self.out_of_place()
        if tag == "edge":
            self.start_edge(attributes)
        elif tag == "node":
            self.nodes.append((attributes, {}, self.line))
        elif tag == "attvalue" and len(self.open) > 2 and self.open[-3] == "node":
            key = attributes.get("for", attributes.get("id"))
            title, kind = self.keys.get(key) or (str(key), "string")
            self.nodes[-1][1][title] = typed(attributes.get("value", ""), kind)
        elif tag == "attributes":
            self.for_nodes = attributes.get("class") == "node"
        elif tag == "attribute" and self.for_nodes:
            id = attributes.get("id")
            self.keys[id] = self.key = attributes.get("title", str(id)), attributes.get("type", "")
        elif tag == "default" and parent == "attribute" and self.for_nodes:
            self.text = []
            self.parser.CharacterDataHandler = self.text.append
        elif tag == "graph" and parent == self.root:
            if self.has_graph:
                raise self.error("a second network starts here; save each in its own file")
            self.has_graph, self.default = True, attributes.get("defaultedgetype")

    def start_edge(self, edge: dict[str, str]) -> None:
        tail, head = self.ends_of(edge)
        kind = edge.get("type", self.default)
        if (kind := kind and kind.lower()) not in _DIRECTED:
            raise self.error(f"{shown(str(kind))} is neither directed nor undirected")
        self.graph.add_edge(tail, head, _DIRECTED[kind], self.line)
        if kind == "mutual" and tail != head:
            self.graph.add_edge(head, tail, True, self.line)
        self.graph.weights += is_weight(edge.get("weight", "1"))

    def end(self, tag: str) -> None:
        self.open.pop()
        if tag == "node":
            own, attributes, line = self.nodes.pop()
            if "label" in own:
                attributes["label"] = own["label"]
            self.graph.add_node(own.get("id"), attributes, line)
        elif tag == "default" and self.parser.CharacterDataHandler:
            self.parser.CharacterDataHandler = None
            self.graph.defaults[self.key[0]] = typed("".join(self.text), self.key[1])


def recognises(source: Source, options: Options) -> bool:
    return root_tag(source) == "gexf"


def read(source: Source, options: Options) -> RawNetwork:
    return _Reader(source).read()
