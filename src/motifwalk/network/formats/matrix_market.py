"""Matrix Market files, through SciPy."""

import io
import re
from dataclasses import replace

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.adjacency import from_unnamed, numbers
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.limits import check_size
from motifwalk.network.options import GIVE_INCIDENCE, Options
from motifwalk.network.raw import RawNetwork

_SIGNATURE = re.compile(r"\s*%%?MatrixMarket\s", re.IGNORECASE)
_BANNER = re.compile(
    r"%%?matrixmarket matrix (coordinate|array) (pattern|integer|unsigned-integer|real|double) "
    r"(general|symmetric|skew-symmetric)"
)
_REAL = r"[-+]?(\d++\.?\d*+|\.\d++)([eE][-+]?\d+)?"


def _checked(source: Source, two_sided: bool) -> tuple[str, bool]:
    """The file in its strict form, and whether it is symmetric.

    SciPy allocates whatever size is declared, and reads the start of a malformed number.
    """
    lines = ((number, " ".join(line.split())) for number, line in source.lines() if line.strip())
    number, line = next(lines)
    banner = _BANNER.fullmatch(line.lower())
    if not banner or banner.group(1, 2) == ("array", "pattern"):
        raise source.error(number, "only real, integer and pattern matrices are networks")
    layout, field, symmetry = banner.groups()
    sparse = layout == "coordinate"
    lines = (numbered for numbered in lines if numbered[1][0] != "%")
    number, line = next(lines, (number, ""))
    if not re.fullmatch(r"\d{1,99}" + r" \d{1,99}" * (1 + sparse), line, re.ASCII):
        raise source.error(number, f"expected the size of the matrix, found {shown(line)}")
    size, columns, *declared = map(int, line.split())
    if size != columns and not (two_sided and symmetry == "general"):
        raise source.error(
            number, f"the matrix is {size} by {columns}, and not square; {GIVE_INCIDENCE}"
        )
    stored = {"general": size * columns, "symmetric": size * (size + 1) // 2}
    entries = declared[0] if sparse else stored.get(symmetry, size * (size - 1) // 2)
    check_size(source.place(number), max(size, columns), entries)

    form = [r"\d+ \d+"] * sparse + [_REAL] * (field != "pattern")
    entry, strict = re.compile(" ".join(form), re.ASCII), io.StringIO()
    field = field if field == "pattern" else "real"
    strict.write(f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{line}\n")
    size_line, found = number, 0
    for number, line in lines:
        if not entry.fullmatch(line):
            raise source.error(number, f"expected an entry of the matrix, found {shown(line)}")
        ends = zip(line.split(), (size, columns), strict=False)
        if sparse and not all(len(end) < 20 and 0 < int(end) <= last for end, last in ends):
            raise source.error(number, f"{shown(line)} is outside the {size} by {columns} matrix")
        strict.write(line.replace(" +", " ").lstrip("+") + "\n")
        found += 1
    if found != entries:
        raise source.error(size_line, f"it declares {entries} entries but has {found}")
    if not found:
        raise InputError(f"{source.name}: there are no edges in the file")
    return strict.getvalue(), symmetry == "symmetric"


def recognises(source: Source, options: Options) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    text, symmetric = _checked(source, options.format == "incidence" or bool(options.bipartite))
    from scipy.io import mmread
    from scipy.sparse import coo_array

    try:
        matrix = coo_array(mmread(io.BytesIO(text.encode())))
    except (ValueError, OverflowError) as error:
        raise InputError(f"{source.name}: not a valid Matrix Market file ({error})") from None
    if symmetric and options.directed is None:
        options = replace(options, directed=False)
    entries = np.column_stack([matrix.row, matrix.col]), matrix.data
    raw = from_unnamed(entries, numbers(matrix.shape[0]), numbers(matrix.shape[1]), options)
    if symmetric:
        raw.directed, raw.why_directed = False, "as it declares"
    raw.format += " in Matrix Market's format"
    return raw
