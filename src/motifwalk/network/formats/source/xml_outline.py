"""A first pass over GraphML or GEXF, for what networkx would expand, skip or guess in silence."""

from dataclasses import dataclass, field
from xml.parsers import expat

from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.limits import check_size

# The attributes that give the direction: of the graph's edges, and of one edge.
DIRECTION_ATTRIBUTES = {"graphml": ("edgedefault", "directed"), "gexf": ("defaultedgetype", "type")}
_DIRECTED = {"directed": True, "true": True, "mutual": True, "undirected": False, "false": False}


@dataclass
class Outline:
    format: str = ""
    nodes: set[str] = field(default_factory=set)
    edges: int = 0
    directed: bool | None = None


class _Outliner:
    def __init__(self, source: Source, skipped_lines: int) -> None:
        self.source, self.skipped_lines, self.outline = source, skipped_lines, Outline()
        self.open: list[str] = []
        self.default: str | None = None
        self.has_graph = False
        self.ends: dict[str, int] = {}  # the line where each is first used
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = lambda _: self.open.pop()
        self.parser.StartDoctypeDeclHandler = self.doctype

    @property
    def line(self) -> int:
        return self.parser.CurrentLineNumber + self.skipped_lines

    def error(self, cause: str) -> Exception:
        return self.source.error(self.line, cause)

    def doctype(self, _: str, __: str | None, ___: str | None, has_declarations: bool) -> None:
        if has_declarations:
            raise self.error("XML entities can expand without limit; remove the DOCTYPE")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        outline, parent = self.outline, self.open[-1] if self.open else None
        self.open.append(tag)
        if parent is None:
            if tag not in DIRECTION_ATTRIBUTES:
                raise self.error(f"this is {shown(tag)} markup, and neither GraphML nor GEXF")
            outline.format = tag
        elif tag == "graph" and parent == outline.format:
            if self.has_graph:
                raise self.error("a second network starts here; save each in its own file")
            self.has_graph = True
            self.default = attributes.get(DIRECTION_ATTRIBUTES[outline.format][0])
        elif tag == "hyperedge":
            raise self.error("a hyperedge is not a pair of nodes")
        elif tag == "node":
            label = attributes.get("id")
            if label is None or label in outline.nodes:
                raise self.error("every node needs an id of its own")
            outline.nodes.add(label)
        elif tag == "edge":
            self.edge(attributes)

    def edge(self, attributes: dict[str, str]) -> None:
        outline = self.outline
        for end in ("source", "target"):
            if end not in attributes:
                raise self.error(f"the edge has no {end}")
            self.ends.setdefault(attributes[end], self.line)
        kind = attributes.get(DIRECTION_ATTRIBUTES[outline.format][1], self.default)
        if kind is not None and kind not in _DIRECTED:
            raise self.error(f"{shown(kind)} is neither directed nor undirected")
        directed = None if kind is None else _DIRECTED[kind]
        if outline.edges and directed != outline.directed:
            raise self.error("directed and undirected edges are mixed; export them as one kind")
        outline.directed, outline.edges = directed, outline.edges + 1


def outline_of(source: Source) -> Outline:
    text = source.text.lstrip()
    outliner = _Outliner(source, source.line_at(len(source.text) - len(text)) - 1)
    try:
        outliner.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise outliner.error(f"broken XML ({expat.ErrorString(error.code)})") from None
    outline = outliner.outline
    check_size(source.name, len(outline.nodes), outline.edges)
    for label, line in outliner.ends.items():
        if label not in outline.nodes:
            raise source.error(line, f"the edge ends at {shown(label)}, which is not a node")
    return outline
