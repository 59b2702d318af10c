"""GraphML. networkx holds the whole document in memory, and refuses any odd attribute."""

from typing import Any

from motifwalk.network.formats.source.markup import is_weight, typed
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.formats.source.xml_stream import XmlReader, root_tag
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_DIRECTED: dict[str | None, bool | None] = {
    None: None,
    **dict.fromkeys(("directed", "true", "1"), True),
    **dict.fromkeys(("undirected", "false", "0"), False),
}
_YED_SHAPES = ("GenericNode", "ShapeNode", "SVGNode", "ImageNode")


class _Reader(XmlReader):
    root, format = "graphml", "GraphML"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.keys: dict[str | None, tuple[str, str]] = {}  # the name and the type of each
        self.key: dict[str, str] = {}  # the last that was declared
        self.weight_keys: set[str | None] = set()
        self.defaults: list[str | None] = []  # the direction of each open graph
        self.nodes: list[tuple[dict[str, Any], bool]] = []  # those open, and if they are groups
        self.has_graph = self.weighted = False
        # Inside a <data> or a <default>: its depth, its key, and the text being gathered.
        self.depth, self.data_key = 0, ("", "")
        self.text: list[str] | None = None

    def direction(self, word: str | None) -> bool | None:
        try:
            return _DIRECTED[word and word.lower()]
        except KeyError:
            raise self.error(f"{shown(str(word))} is neither directed nor undirected") from None

    def gather(self) -> None:
        self.text = []
        self.parser.CharacterDataHandler = self.text.append

    def gathered(self) -> str | None:
        text, self.text, self.parser.CharacterDataHandler = self.text, None, None
        return None if text is None else "".join(text)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        parent = self.open[-1]
        self.open.append(tag)
        if self.depth:
            self.start_inside_data(tag, parent)
        elif tag == "edge":
            if parent != "graph":
                raise self.out_of_place()
            directed = self.direction(attributes.get("directed", self.defaults[-1]))
            self.graph.add_edge(*self.ends_of(attributes), directed, self.line)
            self.weighted = False
        elif tag == "data":
            key, self.depth = attributes.get("key"), len(self.open)
            if parent == "node" or (parent == "edge" and key in self.weight_keys):
                self.data_key = self.keys.get(key) or (str(key), "string")
                self.gather()
        elif tag == "node":
            if parent != "graph":
                raise self.out_of_place()
            self.nodes.append(({}, attributes.get("yfiles.foldertype") == "group"))
            self.graph.add_node(attributes.get("id"), self.nodes[-1][0], self.line)
        elif tag == "graph":
            self.start_graph(parent, attributes.get("edgedefault"))
        elif tag == "key":
            self.key, id = attributes, attributes.get("id")
            name = attributes.get("yfiles.type") or attributes.get("attr.name") or str(id)
            self.keys[id] = self.data_key = name, attributes.get("attr.type", "string")
            if name in ("weight", "value"):
                self.weight_keys.add(id)
        elif tag == "default" and parent == "key":
            self.depth = len(self.open)
            if self.key.get("for", "all") in ("node", "all"):
                self.gather()
        elif tag == "hyperedge":
            raise self.error("a hyperedge is not a pair of nodes")

    def start_graph(self, parent: str, default: str | None) -> None:
        if parent == self.root:
            if self.has_graph:
                raise self.error("a second network starts here; save each in its own file")
            self.has_graph = True
        elif parent != "node" or not self.nodes[-1][1]:  # yEd's groups are only a drawing aid
            raise self.out_of_place()
        self.defaults.append(self.defaults[0] if self.defaults else default)

    def start_inside_data(self, tag: str, parent: str) -> None:
        """Markup is no value, but yEd keeps a node's label there."""
        if (text := self.gathered()) and self.data_key[1] == "yed":
            self.keep(text, "node")
        on_node = self.open[self.depth - 2] == "node" and len(self.open) == self.depth + 2
        if on_node and tag.endswith(":NodeLabel") and parent.endswith(_YED_SHAPES):
            if self.data_key[1] != "yed":
                self.gather()
            self.data_key = "label", "yed"

    def end(self, tag: str) -> None:
        if self.depth:
            if self.text is not None:
                self.keep(self.gathered() or "", self.open[self.depth - 2])
            if len(self.open) == self.depth:
                self.depth = 0
        elif tag == "node":
            self.nodes.pop()
        elif tag == "graph":
            self.defaults.pop()
        self.open.pop()

    def keep(self, text: str, owner: str) -> None:
        name, kind = self.data_key
        if owner == "edge":
            if not self.weighted and is_weight(text):
                self.graph.weights, self.weighted = self.graph.weights + 1, True
        elif text or kind != "yed":
            attributes = self.nodes[-1][0] if owner == "node" else self.graph.defaults
            attributes[name] = typed(text, kind)


def recognises(source: Source, options: Options) -> bool:
    """Any XML, so that what is neither this nor GEXF is refused by name."""
    return root_tag(source) is not None


def read(source: Source, options: Options) -> RawNetwork:
    return _Reader(source).read()
