"""A record of how a network was read, for messages and the report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Provenance:
    """Each field is a phrase for the user, and is empty where there is nothing to say."""

    format: str = ""  # "an edge list"
    columns: str = ""  # "from column 2 ('pre') to column 1 ('post')"
    direction: str = ""  # "directed, as the file says"
    dropped: str = ""  # "3 self-loops, 12 weights"

    def __str__(self) -> str:
        columns = f", with edges {self.columns}" if self.columns else ""
        return f"read {self.format}{columns}; {self.direction}"
