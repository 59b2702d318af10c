"""What a user can say about a file that does not say it itself."""

import csv
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from motifwalk.errors import InputError

FORMATS = ("edges", "matrix", "incidence", "sif", "metis")
SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";", "bar": "|"}
SAMPLE_FORMATS = {"edges": ".txt", "graphml": ".graphml"}


@dataclass(frozen=True)
class Declaration:
    """An option is one of its choices, or text if it has a metavar, or else true or false."""

    help: str
    choices: tuple[str, ...] = ()
    metavar: str | None = None
    opposite: str | None = None  # the flag for false, if that is not --no-NAME

    @property
    def schema(self) -> dict[str, object]:
        """Its entry in the JSON schema of the workflow's config."""
        if self.choices:
            return {"enum": [*self.choices, None]}
        if self.metavar:
            kinds = ["string", *["array"] * ("," in self.metavar), "null"]
            return {"type": kinds, "minLength": 1}
        return {"type": ["boolean", "null"]}


# By the name of the flag, of the keyword of `read_network` and of the workflow's config key.
DECLARATIONS = {
    "directed": Declaration("needed unless the file says which", opposite="undirected"),
    "format": Declaration("what kind of table the file is", FORMATS),
    "header": Declaration("whether the first row names the columns"),
    "separator": Declaration("what stands between the columns", tuple(SEPARATORS)),
    "encoding": Declaration("the text's encoding, such as cp1251", metavar="NAME"),
    "columns": Declaration("the edge's columns, by heading or by number from 1", metavar="FROM,TO"),
    "bipartite": Declaration("the two columns are two sides, which every random network keeps"),
}
READING_OPTIONS = tuple(DECLARATIONS)

GIVE_DIRECTION = "give --directed or --undirected (in Python, directed=True or False)"
GIVE_HEADER = "give --header or --no-header (in Python, header=True or False)"
GIVE_FORMAT = "give --format edges or --format matrix (in Python, format=...)"
GIVE_EDGES = "if the first two columns are the edges, give --format edges"
GIVE_INCIDENCE = "if its rows and columns are two kinds of node, give --format incidence"
GIVE_COLUMNS = "give --columns FROM,TO by heading or by number (in Python, columns=...)"

Columns = str | Sequence[Hashable]


@dataclass(frozen=True)
class Options:
    """None leaves the matter to the file."""

    directed: bool | None = None
    format: str | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None
    columns: Columns | None = None
    bipartite: bool | None = None

    def __post_init__(self) -> None:
        for name in ("directed", "bipartite"):
            # NumPy's truth values are no bools, and the commands start without NumPy.
            if type(value := getattr(self, name)).__name__ not in ("NoneType", "bool"):
                raise InputError(f"{name} must be True, False or None, not {value!r}")
        named = {name: each.choices for name, each in DECLARATIONS.items() if each.choices}
        for name, choices in (*named.items(), ("header", (True, False))):
            if (value := getattr(self, name)) not in (None, *choices):
                allowed = ", ".join(map(repr, choices))
                raise InputError(f"{name} must be {allowed} or None, not {value!r}")
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(
                    f"unknown encoding {self.encoding!r}: give a name such as cp1251 or utf-16"
                ) from None
        if self.columns is not None:
            two_columns(self.columns)


def two_columns(columns: Columns) -> tuple[Hashable, Hashable]:
    """FROM and TO, out of a pair or of text that is a line of CSV."""
    try:
        if isinstance(columns, str):
            cells = next(csv.reader([columns], skipinitialspace=True))
            columns = [cell.strip() for cell in cells]
        tail, head = columns
        if tail != head and "" not in {tail, head}:
            return tail, head
    except (TypeError, ValueError, csv.Error):
        pass
    raise InputError(
        f"columns must be two different headings or numbers, as in FROM,TO, not {columns!r}"
    )
