"""The bytes of a file, out of any compression and archive. Nothing is extracted to the disk."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from motifwalk.errors import InputError
from motifwalk.network import limits

MOST_LAYERS = 4
MOST_MEMBERS = 10_000
_DAMAGE = (
    OSError, EOFError, ValueError, RuntimeError, OverflowError, MemoryError,
    zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile,
)  # fmt: skip
_ZIP_STARTS = (b"PK\3\4", b"PK\5\6")
_BOUNDED_METHODS = {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}
_TABLES = re.compile(r"nodes\.(csv|tsv)"), re.compile(r"edges\.(csv|tsv)")


class Contents(NamedTuple):
    data: bytes
    name: str
    node_table: bytes | None = None


def _bounded(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(1 << 20):
        whole.write(piece)
        if whole.tell() > limits.MAX_BYTES:
            raise limits.too_many_bytes(name)
    return whole.getvalue()


def _network_among(members: list[str], name: str) -> str:
    """KONECT's edge list, or else the only file that is not a by-product of packing."""
    files = {member: PurePosixPath(member).name.lower() for member in members}
    found = [member for member, base in files.items() if base.startswith("out.")] or [
        member for member, base in files.items() if not base.startswith((".", "readme", "licen"))
    ]
    if len(found) != 1 or members.count(found[0]) > 1:
        listing = ", ".join(found[:4]) + ", ..." * (len(found) > 4)
        raise InputError(
            f"{name}: the archive does not hold exactly one network ({listing or 'no files'}); "
            "unpack it and name the file"
        )
    return found[0]


def _from_archive(members: list[str], extract: Callable[[str], bytes], name: str) -> Contents:
    nodes, edges = (
        [member for member in members if table.fullmatch(PurePosixPath(member).name.lower())]
        for table in _TABLES
    )
    if len(nodes) == len(edges) == 1:
        return Contents(extract(edges[0]), edges[0], extract(nodes[0]))
    member = _network_among(members, name)
    return Contents(extract(member), member)


def _from_tar(data: bytes, name: str) -> Contents:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        members = []
        for number, entry in enumerate(archive):
            if number == MOST_MEMBERS:
                raise InputError(f"{name}: the archive has over {MOST_MEMBERS:,} members")
            if entry.isfile():
                members.append(entry.name)
        return _from_archive(
            members,
            lambda member: _bounded(archive.extractfile(member) or io.BytesIO(), name),
            name,
        )


def _from_zip(data: bytes, name: str) -> Contents | None:
    """None for a workbook or for NumPy's arrays, which their own libraries open."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:

        def check(entries: list[zipfile.ZipInfo]) -> None:
            # zipfile stops at the declared size, but expands other methods without any bound.
            if sum(entry.file_size for entry in entries) > limits.MAX_BYTES:
                raise limits.too_many_bytes(name)
            if {entry.compress_type for entry in entries} - _BOUNDED_METHODS:
                raise InputError(
                    f"{name}: this kind of zip compression is not read; unpack it first"
                )

        def extract(member: str) -> bytes:
            check([archive.getinfo(member)])
            with archive.open(member) as stream:
                return _bounded(stream, name)

        members = [member for member in archive.namelist() if not member.endswith("/")]
        if "xl/workbook.xml" in members or (members and all(m.endswith(".npy") for m in members)):
            check(archive.infolist())
            return None
        if {"[Content_Types].xml", "content.xml"} & set(members):
            raise InputError(
                f"{name}: of office documents only .xlsx is read; save the sheet as that or as CSV"
            )
        return _from_archive(members, extract, name)


def zip_members(data: bytes) -> list[str]:
    """For the contents that `unpack` gave, which are a sound zip archive or none."""
    if not data.startswith(_ZIP_STARTS):
        return []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return archive.namelist()


def _without_layer(data: bytes, name: str, inner: str) -> Contents | None:
    expand: Callable[[IO[bytes]], io.BufferedIOBase]
    if data.startswith(b"\x1f\x8b"):
        expand = gzip.open
    elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        expand = bz2.open
    elif data.startswith(b"\xfd7zXZ\0"):
        expand = lzma.open
    elif data[257:265] in (b"ustar\x0000", b"ustar  \0"):
        return _from_tar(data, name)
    elif data.startswith(_ZIP_STARTS):
        return _from_zip(data, name)
    else:
        return None
    with expand(io.BytesIO(data)) as stream:
        return Contents(_bounded(stream, name), re.sub(r"(?i)\.(gz|bz2|xz)$", "", inner))


def unpack(name: str) -> Contents:
    """The innermost contents. Layers are known by their bytes."""
    try:
        with open(name, "rb") as file:
            if os.fstat(file.fileno()).st_size > limits.MAX_BYTES:
                raise limits.too_many_bytes(name)
            contents = Contents(_bounded(file, name), name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    for _ in range(MOST_LAYERS):
        try:
            within = _without_layer(contents.data, name, contents.name)
        except InputError:
            raise
        except _DAMAGE as error:
            cause = " ".join(str(error).split())
            raise InputError(f"{name}: cannot unpack it; is it cut short? ({cause})") from None
        if within is None:
            return contents
        contents = within._replace(node_table=within.node_table or contents.node_table)
    raise InputError(f"{name}: it is packed too many times over; unpack it first")
