"""Writing files so that a reader finds the old one or the new one, never a part, and locks."""

import fcntl
import os
import tempfile
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from motifwalk.errors import InputError, InputNotice, OutputError

# Without locks, the holder shows that it is alive by renewing the file's time.
SECONDS_PER_RENEWAL, SECONDS_UNTIL_STALE = 10, 120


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


def _has_locks(folder: Path) -> bool:
    """Whether a file that nobody holds can be locked. No list of errno values would be whole."""
    try:
        with tempfile.NamedTemporaryFile(dir=folder, prefix=".", suffix=".lock") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _try_lock(descriptor: int, kind: int, folder: Path) -> bool | None:
    """True if the lock is taken now, False if another holds it, None if there are no locks."""
    try:
        fcntl.flock(descriptor, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        return False if _has_locks(folder) else None
    return True


@contextmanager
def _renewing(descriptor: int) -> Iterator[None]:
    def renew() -> None:
        with suppress(OSError):
            os.utime(descriptor)

    def keep_renewing() -> None:
        while not released.wait(SECONDS_PER_RENEWAL):
            renew()

    released, thread = threading.Event(), threading.Thread(target=keep_renewing, daemon=True)
    renew()
    thread.start()
    try:
        yield
    finally:
        released.set()
        thread.join()
        with suppress(OSError):
            os.utime(descriptor, (0, 0))


@contextmanager
def locked(path: Path, what: Path) -> Iterator[int]:
    """Hold a lock, which the system lets go of however the process ends. Yields its descriptor."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
    with ExitStack() as stack:
        stack.callback(os.close, descriptor)
        # `is_locked` holds the lock for an instant, and a killed run takes a moment to go.
        for _ in range(20):
            if (taken := _try_lock(descriptor, fcntl.LOCK_EX, path.parent)) is not False:
                break
            time.sleep(0.1)
        else:
            raise InputError(
                f"another run is using {what}: wait for it, or choose another output folder"
            )
        if taken is None:
            message = f"this file system has no locks: start only one run at a time in {what}"
            warnings.warn(message, InputNotice, stacklevel=1)
            stack.enter_context(_renewing(descriptor))
        yield descriptor


def is_locked(path: Path) -> bool:
    with suppress(FileNotFoundError), path.open("rb") as file:
        taken = _try_lock(file.fileno(), fcntl.LOCK_SH, path.parent)
        if taken is None:
            return time.time() - os.fstat(file.fileno()).st_mtime < SECONDS_UNTIL_STALE
        return not taken
    return False
