"""Writing files so that a reader finds the old one or the new one, never a part, and locks."""

import errno
import fcntl
import os
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from motifwalk.errors import InputError, InputNotice, OutputError


def write_atomically(
    path: Path, *pieces: bytes | memoryview, durable: bool = True, keep_old_as: Path | None = None
) -> None:
    temporary = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with temporary.open("wb") as file:
            file.writelines(pieces)
            file.flush()
            if durable:
                os.fsync(file.fileno())
        if keep_old_as:
            path.replace(keep_old_as)
        temporary.replace(path)
    except OSError as error:
        with suppress(OSError):
            temporary.unlink()
        raise OutputError(f"cannot write {path}: {error.strerror}") from None


@contextmanager
def locked(path: Path, what: Path) -> Iterator[int]:
    """Hold a lock, which the system lets go of however the process ends. Yields its descriptor."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
    try:
        # `is_locked` holds the lock for an instant, and a killed run takes a moment to go.
        for _ in range(20):
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                time.sleep(0.1)
            except OSError as error:
                if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                    raise
                message = f"this file system has no locks: start only one run at a time in {what}"
                warnings.warn(message, InputNotice, stacklevel=1)
                break
        else:
            raise InputError(
                f"another run is using {what}: wait for it, or choose another output folder"
            )
        yield descriptor
    finally:
        os.close(descriptor)


def is_locked(path: Path) -> bool:
    with suppress(FileNotFoundError), path.open("rb") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except OSError as error:
            return isinstance(error, BlockingIOError)
    return False
