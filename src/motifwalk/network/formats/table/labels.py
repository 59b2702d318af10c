"""Labels stay text. These checks point out those that were probably not meant as they stand."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from decimal import MAX_EMAX, MAX_PREC, Context, Decimal

from motifwalk.network.formats.source.text import shown

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d{1,3})?", re.ASCII)
_EXACT = Context(MAX_PREC, Emax=MAX_EMAX)
ARROWS = ("->", "<-", "--", "-->", "<->", "→")
MISSING = ("NA", "N/A", "#N/A", "NaN", "nan", "NULL", "null", "None", "<NA>", "-", "?")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def _essence(label: str) -> str:
    label = unicodedata.normalize("NFKC", label).replace("\u200b", "").replace("\ufeff", "")
    label = " ".join(label.casefold().split()).strip("'.,;")
    return str(Decimal(label.replace(",", ".")).normalize(_EXACT)) if is_number(label) else label


def doubts(labels: Collection[str]) -> Iterator[str]:
    words = [label for label in labels if not label.isdigit()]
    if missing := [label for label in MISSING if label in labels]:
        yield f"{shown(missing[0])} was read as a node, not as a missing value"
    elif words and 4 * len(words) <= len(labels) - 1 and len(words) <= 5:
        yield f"all labels are whole numbers except {', '.join(map(shown, words))}"
    if broken := [label for label in words if "\n" in label]:
        yield f"the label {shown(broken[0])} runs over several lines; is a quote astray?"
    if not words and not any(label[0] == "0" != label for label in labels):
        return
    first: dict[str, str] = {}
    for label in labels:
        if (twin := first.setdefault(_essence(label), label)) != label:
            yield f"labels that look alike, such as {twin!a} and {label!a}, are different nodes"
            return
