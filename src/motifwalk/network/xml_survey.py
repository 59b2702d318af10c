"""A first pass over GraphML or GEXF, for what networkx would expand, skip or guess in silence."""

from dataclasses import dataclass, field
from xml.parsers import expat

from motifwalk.network.limits import check_size
from motifwalk.network.text import Source, shown

# The attributes that give the direction: of the graph's edges, and of one edge.
DIRECTION_ATTRIBUTES = {"graphml": ("edgedefault", "directed"), "gexf": ("defaultedgetype", "type")}
_DIRECTED = {"directed": True, "true": True, "mutual": True, "undirected": False, "false": False}


@dataclass
class Survey:
    format: str = ""
    nodes: set[str] = field(default_factory=set)
    edges: int = 0
    directed: bool | None = None


class _Surveyor:
    def __init__(self, source: Source, skipped_lines: int) -> None:
        self.source, self.skipped_lines, self.survey = source, skipped_lines, Survey()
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
        survey, parent = self.survey, self.open[-1] if self.open else None
        self.open.append(tag)
        if parent is None:
            if tag not in DIRECTION_ATTRIBUTES:
                raise self.error(f"this is {shown(tag)} markup, and neither GraphML nor GEXF")
            survey.format = tag
        elif tag == "graph" and parent == survey.format:
            if self.has_graph:
                raise self.error("a second network starts here; save each in its own file")
            self.has_graph = True
            self.default = attributes.get(DIRECTION_ATTRIBUTES[survey.format][0])
        elif tag == "hyperedge":
            raise self.error("a hyperedge is not a pair of nodes")
        elif tag == "node":
            label = attributes.get("id")
            if label is None or label in survey.nodes:
                raise self.error("every node needs an id of its own")
            survey.nodes.add(label)
        elif tag == "edge":
            self.edge(attributes)

    def edge(self, attributes: dict[str, str]) -> None:
        survey = self.survey
        for end in ("source", "target"):
            if end not in attributes:
                raise self.error(f"the edge has no {end}")
            self.ends.setdefault(attributes[end], self.line)
        kind = attributes.get(DIRECTION_ATTRIBUTES[survey.format][1], self.default)
        if kind is not None and kind not in _DIRECTED:
            raise self.error(f"{shown(kind)} is neither directed nor undirected")
        directed = None if kind is None else _DIRECTED[kind]
        if survey.edges and directed != survey.directed:
            raise self.error("directed and undirected edges are mixed; export them as one kind")
        survey.directed, survey.edges = directed, survey.edges + 1


def survey_xml(source: Source) -> Survey:
    text = source.text.lstrip()
    surveyor = _Surveyor(source, source.line_at(len(source.text) - len(text)) - 1)
    try:
        surveyor.parser.Parse(text, True)
    except expat.ExpatError as error:
        raise surveyor.error(f"broken XML ({expat.ErrorString(error.code)})") from None
    survey = surveyor.survey
    check_size(source.name, len(survey.nodes), survey.edges)
    for label, line in surveyor.ends.items():
        if label not in survey.nodes:
            raise source.error(line, f"the edge ends at {shown(label)}, which is not a node")
    return survey
