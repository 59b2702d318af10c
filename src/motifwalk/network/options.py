"""What a user can say about a file that does not say it itself."""

from dataclasses import dataclass

from motifwalk.errors import InputError

FORMATS = ("edges", "matrix")
SEPARATORS = {"space": " ", "tab": "\t", "comma": ",", "semicolon": ";"}
SAMPLE_FORMATS = {"edges": ".txt", "graphml": ".graphml"}
# The names of the flags, of the keywords of `read_network` and of the workflow's config keys.
READING_OPTIONS = ("directed", "format", "header", "separator", "encoding")

GIVE_DIRECTION = "give --directed or --undirected (in Python, directed=True or False)"
GIVE_HEADER = "give --header or --no-header (in Python, header=True or False)"
GIVE_FORMAT = "give --format edges or --format matrix (in Python, format=...)"
GIVE_EDGES = "if the first two columns are the edges, give --format edges"


@dataclass(frozen=True)
class Options:
    """None leaves the matter to the file."""

    directed: bool | None = None
    format: str | None = None
    header: bool | None = None
    separator: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (
            ("format", FORMATS),
            ("header", (True, False)),
            ("separator", tuple(SEPARATORS)),
        ):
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
