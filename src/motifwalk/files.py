"""Writing files so that a reader finds the old one or the new one, never a part."""

import os
from pathlib import Path

from motifwalk.errors import OutputError


def write_atomically(path: Path, content: bytes | memoryview, durable: bool = True) -> None:
    temporary = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as file:
            file.write(content)
            file.flush()
            if durable:
                os.fsync(file.fileno())
        temporary.replace(path)
    except OSError as error:
        if temporary.is_file():
            temporary.unlink()
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
