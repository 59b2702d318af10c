"""The edge lists that motifwalk writes. They say what they are, so nothing in them is guessed.

They follow KONECT's form. A label that is not a plain word is a JSON string, and a node without
edges has a comment of its own, which other programs pass over.
"""

import json
import re
from array import array
from collections.abc import Iterable, Sequence

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.graph import Graph
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_SIGNATURE = re.compile(r"% (a?sym) unweighted\n% motifwalk edge list\n")
_ISOLATED = "% isolated node "
_LABEL = re.compile(r'"(?:[^"\\]|\\.)*+"|\S+')


def label_texts(network: Graph) -> list[str]:
    """The labels as a file will hold them."""
    texts: dict[str, object] = {}
    for label in network.nodes:
        if (text := str(label)) in texts:
            raise InputError(
                f"the labels {texts[text]!r} and {label!r} would be one node in a file; rename one"
            )
        texts[text] = label
    return list(texts)


def _written(label: str) -> str:
    if label.isprintable() and re.fullmatch(r'[^\s"#%][^\s"]*', label):
        return label
    return json.dumps(label, ensure_ascii=not label.isprintable())


def edge_list_text(network: Graph, comments: Iterable[str] = ()) -> str:
    """The network in a form that `read_network` reads back with every label and node."""
    labels = [_written(text) for text in label_texts(network)]
    degree = np.bincount(network.pairs.ravel(), minlength=network.node_count)
    lines = [
        "% asym unweighted" if network.directed else "% sym unweighted",
        "% motifwalk edge list",
        *(f"% {text}" for text in comments),
        *(_ISOLATED + labels[node] for node in np.flatnonzero(degree == 0)),
        *(f"{labels[tail]} {labels[head]}" for tail, head in network.pairs.tolist()),
    ]
    return "\n".join([*lines, ""])


def _labels(text: str) -> Sequence[str]:
    if '"' not in text:
        return text.split()
    try:
        return [json.loads(word) if word[0] == '"' else word for word in _LABEL.findall(text)]
    except ValueError:
        return ()


def recognises(source: Source) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    index: dict[str, int] = {}
    ends = array("i")
    for number, line in source.lines():
        isolated = line.startswith(_ISOLATED)
        if not isolated and line.lstrip()[:1] in "%#":
            continue
        labels = _labels(line.removeprefix(_ISOLATED))
        if len(labels) != 2 - isolated:
            expected = "one node label" if isolated else "two node labels"
            raise source.error(number, f"expected {expected}, found {shown(line)}")
        positions = [index.setdefault(label, len(index)) for label in labels]
        if not isolated:
            ends.extend(positions)
    return RawNetwork(list(index), ends, source.text.startswith("% asym"))
