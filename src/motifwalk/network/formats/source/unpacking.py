"""The bytes of a file, out of any compression and archive. Nothing is extracted to the disk."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import IO

from motifwalk.errors import InputError
from motifwalk.network import limits

MOST_LAYERS = 4
MOST_MEMBERS = 10_000
_DAMAGE = (
    OSError, EOFError, ValueError, RuntimeError, OverflowError, MemoryError,
    zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile,
)  # fmt: skip
_SPREADSHEET = "this is a spreadsheet; save the sheet as CSV"


def _bounded(stream: IO[bytes] | io.BufferedIOBase, name: str) -> bytes:
    whole = io.BytesIO()
    while piece := stream.read(1 << 20):
        whole.write(piece)
        if whole.tell() > limits.MAX_BYTES:
            raise InputError(
                f"{name}: the contents are beyond the limit of {limits.MAX_BYTES >> 20} MiB"
            )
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


def _from_tar(data: bytes, name: str) -> tuple[bytes, str]:
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
        members = []
        for number, entry in enumerate(archive):
            if number == MOST_MEMBERS:
                raise InputError(f"{name}: the archive has over {MOST_MEMBERS:,} members")
            if entry.isfile():
                members.append(entry.name)
        member = _network_among(members, name)
        return _bounded(archive.extractfile(member) or io.BytesIO(), name), member


def _from_zip(data: bytes, name: str) -> tuple[bytes, str]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = [member for member in archive.namelist() if not member.endswith("/")]
        if {"[Content_Types].xml", "content.xml"} & set(members):
            raise InputError(f"{name}: {_SPREADSHEET}")
        member = _network_among(members, name)
        # zipfile expands the other methods without any bound.
        if archive.getinfo(member).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name}: this kind of zip compression is not read; unpack it first")
        with archive.open(member) as stream:
            return _bounded(stream, name), member


def _without_layer(data: bytes, name: str, inner: str) -> tuple[bytes, str] | None:
    expand: Callable[[IO[bytes]], io.BufferedIOBase]
    if data.startswith(b"\x1f\x8b"):
        expand = gzip.open
    elif re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
        expand = bz2.open
    elif data.startswith(b"\xfd7zXZ\0"):
        expand = lzma.open
    elif data[257:265] in (b"ustar\x0000", b"ustar  \0"):
        return _from_tar(data, name)
    elif data.startswith((b"PK\3\4", b"PK\5\6")):
        return _from_zip(data, name)
    elif data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name}: {_SPREADSHEET}")
    else:
        return None
    with expand(io.BytesIO(data)) as stream:
        return _bounded(stream, name), re.sub(r"\.(gz|bz2|xz)$", "", inner)


def unpack(name: str) -> tuple[bytes, str]:
    """The innermost contents, and the suffix of their name. Layers are known by their bytes."""
    try:
        with open(name, "rb") as file:
            data, inner = _bounded(file, name), name
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None
    for _ in range(MOST_LAYERS):
        try:
            within = _without_layer(data, name, inner)
        except InputError:
            raise
        except _DAMAGE as error:
            cause = " ".join(str(error).split())
            raise InputError(f"{name}: cannot unpack it; is it cut short? ({cause})") from None
        if within is None:
            return data, PurePosixPath(inner).suffix.lower()
        data, inner = within
    raise InputError(f"{name}: it is packed too many times over; unpack it first")
