"""Matrix Market files, through SciPy."""

import io
import re

import numpy as np

from motifwalk.errors import InputError
from motifwalk.network.adjacency import from_entries
from motifwalk.network.formats.source.text import Source, shown
from motifwalk.network.limits import check_size
from motifwalk.network.options import Options
from motifwalk.network.raw import RawNetwork

_SIGNATURE = re.compile(r"\s*%%?MatrixMarket\s", re.IGNORECASE)
_BANNER = re.compile(
    r"%%?matrixmarket matrix (coordinate|array) (pattern|integer|unsigned-integer|real|double) "
    r"(general|symmetric|skew-symmetric)"
)
_REAL = r"[-+]?(\d++\.?\d*+|\.\d++)([eE][-+]?\d+)?"


def _checked(source: Source) -> tuple[str, int, bool]:
    """The file in its strict form, the number of nodes, and whether it is symmetric.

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
    if size != columns:
        raise source.error(number, f"the matrix is {size} by {columns}, and must be square")
    stored = {"general": size**2, "symmetric": size * (size + 1) // 2}
    entries = declared[0] if sparse else stored.get(symmetry, size * (size - 1) // 2)
    check_size(source.place(number), size, entries)

    form = [r"\d+ \d+"] * sparse + [_REAL] * (field != "pattern")
    entry, strict = re.compile(" ".join(form), re.ASCII), io.StringIO()
    field = field if field == "pattern" else "real"
    strict.write(f"%%MatrixMarket matrix {layout} {field} {symmetry}\n{line}\n")
    size_line, found = number, 0
    for number, line in lines:
        if not entry.fullmatch(line):
            raise source.error(number, f"expected an entry of the matrix, found {shown(line)}")
        if sparse and not all(len(end) < 20 and 0 < int(end) <= size for end in line.split()[:2]):
            raise source.error(number, f"{shown(line)} is outside the rows 1 to {size}")
        strict.write(line.replace(" +", " ").lstrip("+") + "\n")
        found += 1
    if found != entries:
        raise source.error(size_line, f"it declares {entries} entries but has {found}")
    if not found:
        raise InputError(f"{source.name}: there are no edges in the file")
    return strict.getvalue(), size, symmetry == "symmetric"


def recognises(source: Source) -> bool:
    return bool(_SIGNATURE.match(source.text))


def read(source: Source, options: Options) -> RawNetwork:
    directed = options.directed
    text, size, symmetric = _checked(source)
    from scipy.io import mmread
    from scipy.sparse import coo_array

    try:
        matrix = coo_array(mmread(io.BytesIO(text.encode())))
    except (ValueError, OverflowError) as error:
        raise InputError(f"{source.name}: not a valid Matrix Market file ({error})") from None
    raw = from_entries(
        [str(number) for number in range(1, size + 1)],
        np.column_stack([matrix.row, matrix.col]),
        matrix.data,
        False if symmetric and directed is None else directed,
    )
    if symmetric:
        raw.directed = False
    return raw
